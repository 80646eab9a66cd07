import { basename } from 'node:path';
import { driftWarnings } from '../../core/forecast/drift.js';
import { mismatchOf } from '../../core/forecast/match.js';

import { type Ensemble, selectVectors } from '../../core/model/ensemble.js';
import { historyEnd } from '../../core/model/observations.js';
import { isoDate } from '../../core/model/time.js';
import { packageVersion } from '../../core/package.js';
import { headlineOf } from '../../core/results/headline.js';
import type { Results, Summary } from '../../core/results/summary.js';
import { diagnose } from '../../core/trust/diagnose.js';
import type { Findings } from '../../workflows/types.js';
import type { OpenStudy } from '../study/open-study.js';
import type { LoadedCase } from './case.js';
import type { Posterior } from './posterior.js';
import type { Update } from './updates.js';

/** Gathers what the steps found into what the result files are written from. */
export function gatherResults(
  study: OpenStudy,
  loaded: LoadedCase,
  posterior: Posterior,
  { prior, backTest, drift }: Findings,
  place: { number: number; earlier: readonly Update[] },
): Results {
  const { settings } = study;
  const { ensemble, observations, account, seconds } = posterior;
  const used = { ...loaded, observations };
  const meanMismatch = (of: Ensemble): number =>
    mismatchOf(of, used).reduce((sum, value) => sum + value, 0) / of.members.length;
  const { isShown } = loaded;
  const shown = (of: Ensemble): Ensemble => selectVectors(of, ({ name }) => isShown(name));
  const diagnoses = diagnose(used, ensemble, { validation: account.validation, backTest: backTest?.result });

  const summary: Summary = {
    formatVersion: 1,
    name: settings.name ?? '',
    method: settings.inversion.method,
    members: { used: loaded.prior.members.length, excluded: loaded.excludedMembers },
    observations: {
      used: observations.length,
      excluded: [...loaded.excludedObservations, ...posterior.excluded],
    },
    mismatch: { prior: meanMismatch(loaded.prior), posterior: meanMismatch(ensemble) },
    warnings: [...driftWarnings(drift), ...diagnoses, ...posterior.warnings, ...loaded.warnings],
    seconds: {
      prior: prior.seconds,
      inversion: seconds.inversion,
      validation: seconds.validation + (backTest?.seconds ?? 0),
      report: 0,
    },
    ...account,
    start: isoDate(ensemble.start),
    historyEnd: isoDate(historyEnd(observations)),
    headline: headlineOf(loaded.prior, ensemble, observations),
    units: Object.fromEntries(
      ensemble.vectors.flatMap(({ name, unit }) => (unit && isShown(name) ? [[name, unit]] : [])),
    ),
    backTest: backTest?.result,
    drift,
    update: place.number,
    createdAt: new Date().toISOString(),
    earlier: place.earlier.map(({ number, summary: { createdAt, historyEnd, headline } }) => ({
      number,
      createdAt,
      historyEnd,
      headline,
    })),
    settings,
    inputs: { [basename(study.file)]: study.hash, ...loaded.inputs },
    version: packageVersion,
  };
  return {
    summary,
    prior: shown(loaded.prior),
    posterior: shown(ensemble),
    observations,
    wells: loaded.wells,
  };
}
