import { meanOf, varianceOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf, rowRange, zeros } from '../linalg/matrix.js';
import type { Recipe } from './recipe.js';
import type { Scene, Stretch } from './scene.js';
import { compress, compressAll } from './transform.js';

/**
 * Which gain moves a member, and towards what.
 * - `in-sample`: the gain of all members, towards the history. This matches it best.
 * - `held-out`: the gain of the other members, towards the history. The scatter is then a real forecast error.
 * - `as-truth`: the member is replaced by what the others forecast from its own noisy history.
 */
export type Mode = 'in-sample' | 'held-out' | 'as-truth';

/** What one place's observations say, in units of their errors: observations by members. */
export interface Signal {
  /** S = Ce^(−1/2)·ΔD_h. */
  readonly anomalies: Matrix;
  /** Q = Ce^(−1/2)·(d_obs + e − D_h), or the noise alone where members are truths. */
  readonly innovations: Matrix;
}

/** Keeps the equations well conditioned, however small an error is. */
const LEAST_DAMPING = 1e-5;

export function signalOf(scene: Scene, place: number, recipe: Recipe, mode: Mode): Signal {
  const stretches = scene.stretches[place];
  const rows = stretches.reduce((sum, { count }) => sum + count, 0);
  const members = scene.problem.prior.columns;
  const [anomalies, innovations] = [zeros(rows, members), zeros(rows, members)];
  let row = 0;
  for (const stretch of stretches) {
    const [misfits, noise] = [anomalies, innovations].map((all) => rowRange(all, row, stretch.count));
    writeMisfits(scene, stretch, scene.knee(stretch.vector, recipe), misfits);
    scene.noise(0, stretch.first, noise);
    for (let i = 0; i < stretch.count; i++) {
      const age = scene.history.end - scene.likelihood.days[stretch.first + i];
      const misfit = rowOf(misfits, i);
      finishRow(misfit, rowOf(noise, i), weightOf(misfit, age, recipe), mode);
    }
    row += stretch.count;
  }
  return { anomalies, innovations };
}

/** Each member's distance from the observations, transformed and whitened. */
function writeMisfits(
  { likelihood, levels, problem }: Scene,
  { first }: Stretch,
  knee: number,
  into: Matrix,
): void {
  for (let i = 0; i < into.rows; i++) {
    const { value, error } = levels[first + i];
    const level = Math.max(0, value);
    const width = (compress(level + error, knee) - compress(level - error, knee)) / 2;
    // Rounding swallows an error that is minute beside its value.
    const scale = 1 / (width > 0 ? width : error);
    const observed = compress(likelihood.values[first + i], knee);
    const row = rowOf(into, i);
    compressAll(rowOf(problem.prior, likelihood.rows[first + i]), knee, row);
    for (let j = 0; j < row.length; j++) row[j] = (row[j] - observed) * scale;
  }
  likelihood.whiten(into, first);
}

function weightOf(misfit: Float64Array, age: number, { damping, memory }: Recipe): number {
  const recency = memory === 'all' ? 1 : Math.exp(-age / memory);
  return Math.sqrt(recency / (1 + Math.max(damping, LEAST_DAMPING) ** 2 * varianceOf(misfit)));
}

/** Turns a row of misfits into anomalies, and a row of noise into innovations. */
function finishRow(misfit: Float64Array, noise: Float64Array, weight: number, mode: Mode): void {
  const [centre, drift] = [meanOf(misfit), meanOf(noise)];
  const scale = weight / Math.sqrt(misfit.length - 1);
  const pull = mode === 'as-truth' ? 0 : 1;
  for (let j = 0; j < misfit.length; j++) {
    noise[j] = (noise[j] - drift - pull * misfit[j]) * weight;
    misfit[j] = (misfit[j] - centre) * scale;
  }
}
