import { type Matrix, reshape, rowOf, zeros } from '../linalg/matrix.js';
import { Likelihood } from './likelihood.js';
import type { Problem } from './problem.js';

/**
 * Each member's normalized mismatch, rᵀ·Ce⁻¹·r / (2·observations). About 0.5 is ideal, and over 5 is a poor match.
 *
 * @param predicted Observations by members, in the order of `problem.observed`.
 */
export function mismatch(predicted: Matrix, problem: Pick<Problem, 'observed' | 'layout'>): Float64Array {
  const likelihood = new Likelihood(problem);
  const { order, values, errors } = likelihood;
  if (predicted.rows !== likelihood.count) {
    throw new RangeError(
      `There are ${likelihood.count} observations, but ${predicted.rows} rows of predictions.`,
    );
  }
  const members = predicted.columns;
  const sums = new Float64Array(members);
  const scratch = zeros(likelihood.largestBlock, members);
  for (const { first, count } of likelihood.blocks) {
    const residuals = reshape(scratch, count, members);
    for (let i = first; i < first + count; i++) {
      const [from, to] = [rowOf(predicted, order[i]), rowOf(residuals, i - first)];
      for (let j = 0; j < members; j++) to[j] = (values[i] - from[j]) / errors[i];
    }
    likelihood.whiten(residuals, first);
    for (let i = 0; i < count; i++) {
      const row = rowOf(residuals, i);
      for (let j = 0; j < members; j++) sums[j] += row[j] * row[j];
    }
  }
  return sums.map((sum) => sum / (2 * Math.max(1, likelihood.count)));
}
