import { byVector, type Observation } from '../model/observations.js';
import { inferErrorModel } from '../trust/error-model.js';
import { median } from '../trust/statistics.js';

const NEIGHBOURS = 2;
/** How far, in errors, the level may lie from the reading. So a real step or spike stays one. */
const FURTHEST = 2;
/** Files round their errors. */
const SAME = 0.01;

/**
 * Each observation with its noise smoothed away, for working out its weight. A weight that followed the reading's
 * own noise would favour high or low readings. That biases all wells alike, by a percent or two, which is much
 * of the uncertainty of a field total.
 */
export function levelsOf(observations: readonly Observation[]): Observation[] {
  const model = inferErrorModel(observations);
  const levels = new Map<Observation, Observation>();
  for (const series of byVector(observations).values()) {
    const isFromReading = (one: Observation): boolean =>
      Math.abs(model.errorOf(one, one.value) - one.error) <= SAME * one.error;
    const errorsFollowReadings = series.every(isFromReading);
    series.forEach((one, i) => {
      const near = series.slice(Math.max(0, i - NEIGHBOURS), i + NEIGHBOURS + 1).map(({ value }) => value);
      const reach = FURTHEST * one.error;
      const value = Math.min(Math.max(median(near), one.value - reach), one.value + reach);
      levels.set(one, { ...one, value, error: errorsFollowReadings ? model.errorOf(one, value) : one.error });
    });
  }
  return observations.map((one) => levels.get(one) ?? one);
}
