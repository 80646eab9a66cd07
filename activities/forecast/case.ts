import { resolve } from 'node:path';
import type { Case } from '../../core/forecast/case.js';
import { missingPositions } from '../../core/forecast/positions.js';
import { unmatchedPatterns, vectorsToShow } from '../../core/forecast/selection.js';
import { withTotals } from '../../core/forecast/totals.js';
import { defaultBackend } from '../../core/linalg/backend.js';
import type { ExcludedObservation } from '../../core/model/observations.js';
import type { ExcludedMember } from '../../core/model/prior.js';
import { alignHistory } from '../../core/observations/align.js';
import type { History } from '../../core/observations/read-history.js';
import { packageVersion } from '../../core/package.js';
import { InputError, type Warning } from '../../core/problems.js';
import type { InversionSettings } from '../../core/study/inversion-settings.js';
import { findOutliers } from '../../core/trust/outliers.js';
import { keyOf } from '../store/hash.js';
import type { OpenStudy } from '../study/open-study.js';

/** A study's prior and history, aligned, with the account of what was left out. */
export interface LoadedCase extends Case {
  /** Whether the results hold a vector, or it only serves to build totals. */
  isShown: (vector: string) => boolean;
  excludedMembers: ExcludedMember[];
  excludedObservations: ExcludedObservation[];
  warnings: Warning[];
  inputs: Record<string, string>;
}

export async function loadCase(study: OpenStudy, priorKey: string): Promise<LoadedCase> {
  const { settings } = study;
  const stored = await study.priors.get(priorKey);
  const history = await study.store.shelf<History>('history').get(study.history ?? '');
  const aligned = alignHistory(history, stored, settings);
  const totals = withTotals(stored.ensemble);

  const { observations, wells } = aligned;
  const observed = [...new Set(observations.map(({ vector }) => vector))];
  const isShown = vectorsToShow({ patterns: settings.vectors, observed });
  const unplaced = missingPositions(stored.ensemble, [...wells.keys()], settings, isShown);
  const file = typeof settings.wells === 'string' ? resolve(study.folder, settings.wells) : study.file;
  if (unplaced.length > 0) throw new InputError(unplaced.map((problem) => ({ file, ...problem })));

  return {
    prior: totals.ensemble,
    observations,
    isShown,
    wells,
    correlationDays: settings.observations.correlation?.days,
    excludedMembers: stored.excluded,
    excludedObservations: aligned.excluded,
    warnings: [
      ...stored.warnings,
      ...unmatchedPatterns(settings.vectors, stored.available),
      ...aligned.warnings,
      ...totals.warnings,
    ],
    inputs: { ...stored.inputs, ...history.inputs, ...study.grid },
  };
}

/** The observations that a named method uses: it keeps outliers, unless the study asks otherwise. */
export function withoutOutliers(
  given: Case,
  { outliers }: InversionSettings,
): ReturnType<typeof findOutliers> {
  return outliers === 'drop'
    ? findOutliers(given)
    : { observations: [...given.observations], excluded: [], warnings: [] };
}

/** The key of all that decides a forecast. Saving a file again, or adding rows after `until`, does not change it. */
export function forecastKey({ settings, grid }: OpenStudy, priorKey: string, loaded: LoadedCase): string {
  const { observations, excludedObservations, wells } = loaded;
  return keyOf(
    packageVersion,
    defaultBackend().name,
    settings,
    grid,
    priorKey,
    observations,
    excludedObservations,
    wells,
  );
}
