import { mkdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { filesIn, partialName } from '../../core/base/files.js';
import { hashFile } from '../../core/base/hash.js';
import { packageVersion } from '../../core/base/package.js';
import { isoDate } from '../../core/base/time.js';
import { decisionsOf } from '../../core/decisions/decisions.js';
import type { ConditionedScenarios } from '../../core/decisions/scenarios.js';
import { meanMismatch } from '../../core/forecast/residuals.js';
import { historyForChecks } from '../../core/forecast/auto/for-checks.js';
import { dropsOutliers } from '../../core/forecast/outliers/outliers.js';
import { median } from '../../core/math/statistics.js';
import { type Ensemble, selectVectors } from '../../core/model/ensemble.js';
import { historyEnd } from '../../core/model/observations.js';
import { shrinkWarnings } from '../../core/results/changes.js';
import { headlineOf } from '../../core/results/headline.js';
import type { Results, Summary } from '../../core/results/summary.js';
import { diagnose } from '../../core/validation/checks/diagnose.js';
import { driftWarnings } from '../../core/validation/drift.js';
import type { ForecastResult, Publish, StepResults, StudyRef } from '../../workflows/contracts.js';
import { loadCase, type LoadedCase } from '../forecast/case.js';
import { scenarioResults, scenariosKey } from '../forecast/decisions.js';
import { type Posterior, posteriors } from '../forecast/invert.js';
import { openStudy } from '../store/open-study.js';
import {
  listUpdates,
  nextNumber,
  publishedOf,
  reportKey,
  type Update,
  updateFolder,
  type UpdateManifest,
  writeManifest,
} from '../store/updates.js';
import { changesSince } from './explain.js';
import { reasonsToHold } from './hold.js';
import { conclude, type PreparedUpdate } from './publish.js';
import type { Publisher } from './result.js';
import { writeMatchedParameters, writeResults } from './write-files.js';

/** Writes the forecast's files, as the study's next update or as a trial, unless another run has got there first. */
export async function reportForecast(
  { root, reportUrl }: Publisher,
  ref: StudyRef,
  steps: StepResults,
  publish: Publish,
): Promise<ForecastResult> {
  const study = await openStudy(root, ref);
  const candidate = {
    study,
    ref,
    key: reportKey(study, steps.posterior.key, steps.scenarios),
    publish,
    reportUrl,
  };
  let result = await conclude(candidate);
  // The files name their number and the update before them, so they are written again if the series moves meanwhile.
  while (!result) {
    const number = await nextNumber(study.file);
    const folder = partialName(
      publish === false ? join(study.store.trials(study.file), 'trial') : updateFolder(study.file, number),
    );
    try {
      result = await conclude(
        candidate,
        await prepareUpdate(await loadCase(root, ref, steps.prior), ref, steps, { folder, number }),
      );
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
  return result;
}

/** Enough for the trend of a report. */
const MOST_EARLIER = 120;

async function prepareUpdate(
  loaded: LoadedCase,
  { run }: StudyRef,
  steps: StepResults,
  { folder, number }: Pick<Update, 'folder' | 'number'>,
): Promise<PreparedUpdate> {
  const { study, observations } = loaded;
  const posterior = await posteriors(study).get(steps.posterior.key);
  const published = publishedOf(await listUpdates(study.file));
  const official = published.at(-1);
  const scenarios = steps.scenarios && (await scenarioResults(study).get(scenariosKey(steps)));
  const results = gatherResults(loaded, { ...posterior, scenarios }, steps, {
    number,
    earlier: published.slice(-MOST_EARLIER),
  });
  if (official) {
    results.summary.changes = await changesSince(official, loaded, steps, results);
    // A trial with an earlier `until` has less history on purpose.
    if (run) results.summary.warnings.unshift(...shrinkWarnings(results.summary.changes));
  }

  await mkdir(folder, { recursive: true });
  if (posterior.design) await writeMatchedParameters(study, posterior.design, folder);
  const summary = await writeResults(folder, results);
  const held = run?.scheduleId === undefined ? [] : reasonsToHold(summary, official?.summary, study.updates);
  const dates = [...new Set(observations.map(({ date }) => date))].sort((a, b) => a - b).slice(-13);
  const manifest: UpdateManifest = {
    formatVersion: 1,
    key: steps.posterior.key,
    report: reportKey(study, steps.posterior.key, steps.scenarios),
    prior: steps.prior.key,
    scenarios: steps.scenarios,
    observedUntil: Object.fromEntries(observations.map(({ vector, date }) => [vector, date])),
    files: {},
    spacing: median(dates.slice(1).map((date, i) => date - dates[i])) || undefined,
    run,
    study: study.key,
    history: study.history,
    kept: study.kept,
    wells: typeof study.settings.wells === 'object' ? Object.fromEntries(loaded.wells) : undefined,
    held: held.length > 0 ? held : undefined,
  };
  for (const name of await filesIn(folder)) manifest.files[name] = await hashFile(join(folder, name));
  await writeManifest({ folder, manifest });
  return { number, folder, summary, manifest, baseline: official?.number };
}

/** Gathers what the steps found into what the result files are written from. */
function gatherResults(
  loaded: LoadedCase,
  posterior: Posterior & { scenarios?: ConditionedScenarios },
  { prior, backTest, drift }: StepResults,
  place: { number: number; earlier: readonly Update[] },
): Results {
  const { study } = loaded;
  const { settings } = study;
  const { ensemble, observations, account, seconds } = posterior;
  const used = { ...loaded, observations };
  // A volume that the update set aside as an outlier was produced all the same.
  const today = historyEnd(observations);
  const usedKeys = new Set(observations.map(({ vector, date }) => `${date} ${vector}`));
  const booked = loaded.observations.filter(
    ({ vector, date, from }) => usedKeys.has(`${date} ${vector}`) || (from !== undefined && date <= today),
  );
  const { isShown } = loaded;
  const shown = (of: Ensemble): Ensemble => selectVectors(of, ({ name }) => isShown(name));
  const isScreened = dropsOutliers(settings.inversion);
  const compared = posterior.model
    ? historyForChecks(used, posterior.model, !isScreened)
    : { matched: observations, outliers: isScreened ? [] : undefined };
  const { matched } = compared;
  const meanMismatchOf = (of: Ensemble): number => meanMismatch(of, { ...used, observations: matched });
  const diagnoses = diagnose(used, ensemble, { ...account, ...compared, backTest: backTest?.result });

  const { decisions, byMember } = decisionsOf({ ...used, booked }, ensemble, posterior.scenarios, settings);

  const summary: Summary = {
    formatVersion: 1,
    name: settings.name ?? '',
    method: settings.inversion.method,
    members: { used: loaded.prior.members.length, excluded: loaded.excludedMembers },
    observations: {
      used: observations.length,
      excluded: [...loaded.excludedObservations, ...posterior.excluded],
    },
    mismatch: { prior: meanMismatchOf(loaded.prior), posterior: meanMismatchOf(ensemble) },
    warnings: [
      ...driftWarnings(drift),
      ...diagnoses,
      ...posterior.warnings,
      ...loaded.warnings,
      ...(posterior.scenarios?.warnings ?? []),
    ],
    seconds: {
      prior: prior.seconds,
      inversion: seconds.inversion,
      validation: seconds.validation + (backTest?.seconds ?? 0),
      report: 0,
    },
    ...account,
    start: isoDate(ensemble.start),
    historyEnd: isoDate(historyEnd(observations)),
    headline: headlineOf(loaded.prior, ensemble, booked, loaded.unsimulated),
    ...decisions,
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
    matched,
    readings: loaded.observations.filter(({ date }) => date <= today),
    wells: loaded.wells,
    byMember,
  };
}
