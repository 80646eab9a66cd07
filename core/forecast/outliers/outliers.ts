import type { Warning } from '../../base/errors.js';
import { toDigits } from '../../base/figures.js';
import { isoDate } from '../../base/time.js';
import { listSome } from '../../base/wording.js';
import type { Ensemble } from '../../model/ensemble.js';
import { byVector, type ExcludedObservation, type Observation } from '../../model/observations.js';
import type { InversionSettings } from '../../study/inversion-settings.js';
import type { ForecastCase } from '../case.js';
import { findShutIns, findSpikes, type Outlier, showsNoFlow } from './spikes-and-shut-ins.js';

export interface ScreenedObservations {
  /** The other observations. */
  observations: Observation[];
  excluded: ExcludedObservation[];
  /** Says that they were set aside. */
  warnings: Warning[];
}

/** The observations that one of the paper's methods uses. They keep outliers, unless the study says otherwise. */
export function screenOutliers(
  forecastCase: ForecastCase,
  settings: InversionSettings,
): ScreenedObservations {
  return dropsOutliers(settings)
    ? findOutliers(forecastCase)
    : { observations: [...forecastCase.observations], excluded: [], warnings: [] };
}

export function dropsOutliers({ method, outliers }: InversionSettings): boolean {
  return outliers === undefined ? method === 'auto' : outliers === 'drop';
}

/** Finds typing errors, and shut-ins that the prior does not simulate. */
export function findOutliers({
  prior,
  observations,
}: Pick<ForecastCase, 'prior' | 'observations'>): ScreenedObservations {
  const outliers = [...byVector(observations)].flatMap(([, series]) => outliersOf(series, prior));
  const gone = new Set(outliers.map(({ observation }) => observation));
  const excluded = outliers.map(excludedOutlier);
  return {
    observations: observations.filter((observation) => !gone.has(observation)),
    excluded,
    warnings: outlierWarnings(excluded),
  };
}

export function excludedOutlier({
  observation: { vector, date, value },
  level,
}: Outlier): ExcludedObservation {
  const reason = `an outlier: ${toDigits(value, 4)}, where the readings around it are near ${toDigits(level, 4)}`;
  return { vector, date: isoDate(date), reason };
}

export function outlierWarnings(excluded: readonly ExcludedObservation[]): Warning[] {
  const message =
    `${describeOutliers(excluded)} Set aside: check for a typing error, or a shut-in that the prior does not ` +
    'simulate. To use every reading, set inversion.outliers to keep.';
  return excluded.length > 0 ? [{ code: 'outliers', message }] : [];
}

export function describeOutliers(excluded: readonly ExcludedObservation[]): string {
  const subject =
    excluded.length === 1 ? 'One observation is an outlier' : `${excluded.length} observations are outliers`;
  return `${subject}, far from the readings before and after: ${listSome(excluded.map(({ vector, date }) => `${vector} on ${date}`))}.`;
}

function outliersOf(series: readonly Observation[], prior: Ensemble): Outlier[] {
  const isRate = prior.vectors.some(({ name, kind }) => name === series[0].vector && kind === 'rate');
  const shutIns = isRate ? findShutIns(series, prior) : [];
  // A well that is shut today is no outlier, however short the stop has been.
  const flowed = isRate ? series.slice(0, series.findLastIndex((one) => !showsNoFlow(one)) + 1) : series;
  const gone = new Set(shutIns.map(({ observation }) => observation));
  const spikes = spikesOf(
    flowed.filter((one) => !gone.has(one)),
    prior,
  );
  return [...shutIns, ...spikes].sort((a, b) => a.observation.date - b.observation.date);
}

/** Looks again after each find, since one outlier can hide its neighbour. */
export function spikesOf(series: readonly Observation[], prior: Ensemble): Outlier[] {
  const found = findSpikes(series, prior);
  const gone = new Set(found.map(({ observation }) => observation));
  return found.length > 0
    ? [
        ...found,
        ...spikesOf(
          series.filter((one) => !gone.has(one)),
          prior,
        ),
      ]
    : [];
}
