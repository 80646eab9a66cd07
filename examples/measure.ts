import { rowOf } from '../core/linalg/matrix.js';
import type { Run } from '../core/model/ensemble.js';
import { isoDate } from '../core/model/time.js';
import { createRandom } from '../core/random/random.js';

const RELATIVE_ERROR = 0.1;

/**
 * A table of observations: every well rate of a run that plays the truth, with noise of 10%.
 * `leastError` keeps a rate near zero from counting as exact.
 */
export function measure(truth: Run, leastError: number, seed: number): string {
  const rows = truth.vectors.flatMap(({ name, kind }, v) => {
    if (kind !== 'rate' || !name.startsWith('W')) return [];
    const random = createRandom(seed, 'noise', name);
    return Array.from(rowOf(truth.values, v), (rate, t) => {
      const error = Math.max(RELATIVE_ERROR * rate, leastError);
      const value = rate + error * random.normal();
      return `${name},${isoDate(truth.dates[t])},${value.toFixed(1)},${error.toFixed(1)}\n`;
    });
  });
  return `VECTOR,DATE,VALUE,ERROR\n${rows.join('')}`;
}
