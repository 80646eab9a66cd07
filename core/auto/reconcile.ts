import { meanOf, varianceOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import { analyseGlobally } from './analysis.js';
import { clip, type Limits, limitsOf } from './limits.js';
import type { Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { remainingOf, streamCurves, streamsOf } from './streams.js';

/** One vector's dates by members, and what they must stay within. */
export interface Bounded {
  readonly curves: Matrix;
  readonly limits: Limits;
}

/** Wells that hit a limit pass the rest of their share on to the others, so many times. */
const PASSES = 3;

/**
 * Wells that are analysed one by one lose the balance between them: where injection is fixed, the field's water
 * is known far better than any well's. So the field is forecast once more, as a whole. The two forecasts are
 * mixed, and the wells are moved to add up to the mix, from the date `from` on.
 */
export function reconcile(
  scene: Scene,
  recipe: Recipe,
  wells: { values: Matrix; from: number; of(vector: number): Bounded },
): void {
  const { values, from } = wells;
  const streams = streamsOf(scene);
  const wholes = streams.map((stream) => streamCurves(scene, stream, scene.problem.prior));
  const limits = wholes.map((whole) => limitsOf(whole, { low: -Infinity, high: Infinity }));
  const ahead = wholes.map((whole) => rowRange(whole, from, whole.rows - from));
  analyseGlobally(scene, recipe, 'held-out', ahead);

  // The mix was picked on the members whose scatter it shows: allow for one standard error of that scatter.
  const widening = 1 + 1 / Math.sqrt(2 * values.columns);
  streams.forEach((stream, k) => {
    const [whole, summed] = [wholes[k], streamCurves(scene, stream, values)];
    const share = bestShare(remainingOf(scene, whole).data, remainingOf(scene, summed).data);
    for (let t = from; t < whole.rows; t++) mix(rowOf(whole, t), rowOf(summed, t), share, widening);
    clip(whole, limits[k]);
    const parts = stream.parts.map((part) => wells.of(part));
    for (let t = from; t < whole.rows; t++) distribute(rowOf(whole, t), parts, t);
  });
}

/** The share of `a` in the mix with `b` that scatters least. Held-out members' scatter is forecast error. */
function bestShare(a: Float64Array, b: Float64Array): number {
  const apart = varianceOf(a.map((value, j) => value - b[j]));
  if (!(apart > 0)) return 0;
  return Math.min(1, Math.max(0, (varianceOf(b) - varianceOf(a) + apart) / (2 * apart)));
}

function mix(into: Float64Array, other: Float64Array, share: number, widening: number): void {
  for (let j = 0; j < into.length; j++) into[j] = share * into[j] + (1 - share) * other[j];
  const mean = meanOf(into);
  for (let j = 0; j < into.length; j++) into[j] = mean + widening * (into[j] - mean);
}

/** Moves the parts to add up to `sums` at one date. The least certain move most, and a shut well not at all. */
function distribute(sums: Float64Array, parts: readonly Bounded[], t: number): void {
  const rows = parts.map(({ curves }) => rowOf(curves, t));
  const variances = Float64Array.from(rows, varianceOf);
  const lows = Float64Array.from(parts, ({ limits }) => limits.low[t]);
  const highs = Float64Array.from(parts, ({ limits }) => limits.high[t]);
  for (let j = 0; j < sums.length; j++) {
    let gap = sums[j];
    for (const row of rows) gap -= row[j];
    const stops = gap > 0 ? highs : lows;
    for (let pass = 0, stopped = true; stopped && pass < PASSES; pass++) {
      let free = 0;
      for (let k = 0; k < rows.length; k++) if (rows[k][j] !== stops[k]) free += variances[k];
      if (free === 0) break;
      const step = gap / free;
      stopped = false;
      for (let k = 0; k < rows.length; k++) {
        const before = rows[k][j];
        if (before === stops[k]) continue;
        const after = Math.min(Math.max(before + step * variances[k], lows[k]), highs[k]);
        stopped ||= after === stops[k];
        gap -= after - before;
        rows[k][j] = after;
      }
    }
  }
}
