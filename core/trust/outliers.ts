import type { Case } from '../forecast/case.js';
import { meanOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import { type ExcludedObservation, type Observation, predict } from '../model/observations.js';
import { isoDate } from '../model/time.js';
import { listSome, type Warning } from '../problems.js';
import { noiseScale } from './residuals.js';
import { groupBy, median } from './statistics.js';

export interface Outliers {
  /** The other observations. */
  observations: Observation[];
  excluded: ExcludedObservation[];
  /** Says that they were set aside. */
  warnings: Warning[];
}

/** The median of so many readings ignores a bad stretch of up to four. */
const WINDOW = 9;
const LEAST_READINGS = 5;
/** Normal noise goes this far once in five hundred million readings. */
const LIMIT = 6;
/** A reading that is given a larger error than its neighbours must also be this far out by its own. */
const OWN_LIMIT = 4.5;
/** The field may have an event a little earlier or later than any member, and up to twice as strong. */
const SHIFT = 2;
const STRENGTH = 2;

/**
 * Finds readings that stand out from their neighbours in time by more than noise can explain, and by more than
 * the members' own curves do there. So a start-up peak or a shut-in that the prior simulates is no outlier.
 */
export function findOutliers({ prior, observations }: Pick<Case, 'prior' | 'observations'>): Outliers {
  const usual = new Map<Observation, number>();
  for (const series of groupBy(observations, ({ vector }) => vector).values()) {
    if (series.length < LEAST_READINGS) continue;
    for (const [i, level] of outliersOf(series, prior)) usual.set(series[i], level);
  }
  const excluded = [...usual].map(([{ vector, date, value }, level]) => ({
    vector,
    date: isoDate(date),
    reason: `an outlier: ${rounded(value)}, where the readings around it are near ${rounded(level)}`,
  }));
  const message =
    `${describeOutliers(excluded)} Set aside: check for a typing error, or a shut-in that the prior does not ` +
    'simulate. To use every reading, set inversion.outliers to keep.';
  return {
    observations: observations.filter((observation) => !usual.has(observation)),
    excluded,
    warnings: excluded.length > 0 ? [{ code: 'outliers', message }] : [],
  };
}

export function describeOutliers(excluded: readonly ExcludedObservation[]): string {
  const subject =
    excluded.length === 1 ? 'One observation is an outlier' : `${excluded.length} observations are outliers`;
  return `${subject}, far from the readings before and after: ${listSome(excluded.map(({ vector, date }) => `${vector} on ${date}`))}.`;
}

/** Each outlier's position, with the level around it. */
function outliersOf(series: readonly Observation[], prior: Ensemble): [number, number][] {
  const around = (values: readonly number[]): number[] =>
    values.map((_, i) => median(values.slice(...windowAt(i, values.length))));
  const levels = around(series.map(({ value }) => value));
  const trend = levels.map((_, i) => meanOf(Float64Array.from(levels.slice(...windowAt(i, levels.length)))));
  const errors = around(series.map(({ error }) => error));
  // Where the errors are too small throughout, the readings' own scatter is the yardstick.
  const noise = noiseScale(series.map(({ value }, i) => (value - trend[i]) / errors[i]));

  let members: Matrix | undefined;
  return series.flatMap(({ value, error }, i): [number, number][] => {
    const jump = value - levels[i];
    const excess = Math.abs(jump) - noise * Math.max(LIMIT * errors[i], OWN_LIMIT * error);
    if (excess <= 0) return [];
    members ??= predict(prior, series);
    const { absolute, relative } = largestJump(members, i, Math.sign(jump), errors[i]);
    const size = Math.max(Math.abs(value), Math.abs(levels[i])) + errors[i];
    return excess > STRENGTH * Math.min(absolute, relative * size) ? [[i, levels[i]]] : [];
  });
}

function windowAt(i: number, length: number): [number, number] {
  const first = Math.max(0, Math.min(i - (WINDOW - 1) / 2, length - WINDOW));
  return [first, Math.min(length, first + WINDOW)];
}

/** The furthest that any member stands out in one direction near a reading: as it is, and beside its level. */
function largestJump(
  members: Matrix,
  at: number,
  direction: number,
  error: number,
): { absolute: number; relative: number } {
  let [absolute, relative] = [0, 0];
  for (let i = Math.max(0, at - SHIFT); i <= Math.min(members.rows - 1, at + SHIFT); i++) {
    const [first, end] = windowAt(i, members.rows);
    const window = new Float64Array(end - first);
    rowOf(members, i).forEach((value, j) => {
      const level = median(window.map((_, k) => members.data[(first + k) * members.columns + j]));
      const jump = direction * (value - level);
      absolute = Math.max(absolute, jump);
      relative = Math.max(relative, jump / (Math.max(Math.abs(value), Math.abs(level)) + error));
    });
  }
  return { absolute, relative };
}

function rounded(value: number): number {
  return Number(value.toPrecision(4));
}
