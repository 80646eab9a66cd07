import { mismatch } from '../inversion/mismatch.js';
import { type Ensemble, indexVectors } from '../model/ensemble.js';
import { predict } from '../model/observations.js';
import { DAY } from '../model/time.js';
import type { Case } from './case.js';

/** Each member's normalized mismatch with the history, measured on the ensemble as users get it. */
export function mismatchOf(
  ensemble: Ensemble,
  { observations, correlationDays }: Omit<Case, 'prior' | 'wells'>,
): Float64Array {
  const positions = indexVectors(ensemble);
  const days = Float64Array.from(observations, ({ date }) => (date - ensemble.start) / DAY);
  const nowhere = new Float64Array(observations.length).fill(NaN);
  const series = Int32Array.from(observations, ({ vector }) => positions.get(vector) ?? -1);
  const observed = {
    rows: Int32Array.from(observations.keys()),
    values: Float64Array.from(observations, ({ value }) => value),
    errors: Float64Array.from(observations, ({ error }) => error),
    correlationDays,
  };
  return mismatch(predict(ensemble, observations), {
    observed,
    layout: { series, days, x: nowhere, y: nowhere },
  });
}
