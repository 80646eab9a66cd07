import type { Case } from '../forecast/case.js';
import type { Ensemble } from '../model/ensemble.js';
import { byVector, type ExcludedObservation, type Observation } from '../model/observations.js';
import { isoDate } from '../model/time.js';
import { listSome, type Warning } from '../problems.js';
import { findShutIns, findSpikes, type Stray } from './strays.js';

export interface Outliers {
  /** The other observations. */
  observations: Observation[];
  excluded: ExcludedObservation[];
  /** Says that they were set aside. */
  warnings: Warning[];
}

/** Finds typing errors, and shut-ins that the prior does not simulate. */
export function findOutliers({ prior, observations }: Pick<Case, 'prior' | 'observations'>): Outliers {
  const strays = [...byVector(observations).values()].flatMap((series) => straysOf(series, prior));
  const gone = new Set(strays.map(({ observation }) => observation));
  const excluded = strays.map(({ observation: { vector, date, value }, level }) => ({
    vector,
    date: isoDate(date),
    reason: `an outlier: ${rounded(value)}, where the readings around it are near ${rounded(level)}`,
  }));
  const message =
    `${describeOutliers(excluded)} Set aside: check for a typing error, or a shut-in that the prior does not ` +
    'simulate. To use every reading, set inversion.outliers to keep.';
  return {
    observations: observations.filter((observation) => !gone.has(observation)),
    excluded,
    warnings: excluded.length > 0 ? [{ code: 'outliers', message }] : [],
  };
}

export function describeOutliers(excluded: readonly ExcludedObservation[]): string {
  const subject =
    excluded.length === 1 ? 'One observation is an outlier' : `${excluded.length} observations are outliers`;
  return `${subject}, far from the readings before and after: ${listSome(excluded.map(({ vector, date }) => `${vector} on ${date}`))}.`;
}

/** Looks again after each find, since one outlier can hide its neighbour. */
function straysOf(series: readonly Observation[], prior: Ensemble): Stray[] {
  const isRate = prior.vectors.some(({ name, kind }) => name === series[0].vector && kind === 'rate');
  const found = isRate ? findShutIns(series, prior) : [];
  for (let known = -1; found.length > known;) {
    known = found.length;
    const gone = new Set(found.map(({ observation }) => observation));
    found.push(
      ...findSpikes(
        series.filter((one) => !gone.has(one)),
        prior,
      ),
    );
  }
  return found.sort((a, b) => a.observation.date - b.observation.date);
}

function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
