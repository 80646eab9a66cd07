import { InputError } from '../base/errors.js';
import type { Floats, Matrix } from '../math/matrix.js';
import { normalLevels } from '../math/normal.js';
import { hashLabels, scramble } from '../math/random.js';
import type { Likelihood } from './likelihood.js';

/** Writes independent standard normal numbers, a row for each of the likelihood's observations from `first` on. */
export type Noise = (step: number, first: number, into: Matrix<Floats>) => void;

/**
 * Noise that depends on the seed, the step, the observed row and the member, and on nothing else.
 *
 * A large inversion needs some fifty million of these numbers. So each is a look-up among 4,096 quantiles, whose
 * mean and variance are exact: those two moments are all that the update relies on.
 */
export function seededNoise(seed: number, { rows }: Likelihood): Noise {
  const levels = normalLevels();
  const seen = new Map<number, number>();
  const repeats = rows.map((row) => {
    const earlier = seen.get(row) ?? 0;
    seen.set(row, earlier + 1);
    return earlier;
  });
  const hashes: ReturnType<typeof hashLabels>[] = [];
  return (step, first, { rows: count, columns, data }) => {
    const [a, b, c, d] = (hashes[step] ??= hashLabels([seed, 'observation noise', step]));
    for (let i = 0; i < count; i++) {
      const start = scramble(scramble(a ^ rows[first + i]) + (b ^ repeats[first + i]));
      const salt = scramble(scramble(c ^ rows[first + i]) + (d ^ repeats[first + i]));
      fillRow(data.subarray(i * columns, (i + 1) * columns), levels, start, salt);
    }
  };
}

/** Hashes a counter, so that no number waits for the one before. One hash serves two members. */
function fillRow(row: Floats, levels: Float64Array, start: number, salt: number): void {
  for (let j = 0, counter = start; j < row.length; j += 2) {
    counter = (counter + 0x9e3779b9) | 0;
    const word = scramble(Math.imul(counter ^ salt, 0x2c1b3c6d));
    row[j] = levels[word >>> 20];
    if (j + 1 < row.length) row[j + 1] = levels[word & (levels.length - 1)];
  }
}

/** The caller's own noise: for each step, observations by members, in the order of the problem. */
export function givenNoise(steps: readonly Matrix[], { order }: Likelihood): Noise {
  return (step, first, { rows, columns, data }) => {
    const given = steps.at(step);
    if (given?.rows !== order.length || given.columns !== columns) {
      throw new InputError(
        `options.noise[${step}] must be a matrix of ${order.length} × ${columns}. Give one for each assimilation.`,
      );
    }
    for (let i = 0; i < rows; i++) {
      const from = order[first + i] * columns;
      data.set(given.data.subarray(from, from + columns), i * columns);
    }
  };
}
