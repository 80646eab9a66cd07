import { meanOf, varianceOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import { analyseGlobally } from './analysis.js';
import type { Draft } from './draft.js';
import { clip, type Limits, limitsOf } from './limits.js';
import type { Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { remainingOf, streamCurves, streamsOf } from './streams.js';

/** Wells that hit a limit pass the rest of their share on to the others, so many times. */
const PASSES = 3;
/** Forecasts that disagree by more than this can cover come from a prior that misses the history. */
const WIDEST = 2;

/**
 * Wells that are analysed one by one lose the balance between them: where injection is fixed, the field's water
 * is known far better than any well's. So the field is forecast once more, as a whole. The two forecasts are
 * mixed, and the wells are moved to add up to the mix.
 */
export function reconcile(scene: Scene, recipe: Recipe, draft: Draft): void {
  const { values, from } = draft;
  const streams = streamsOf(scene);
  const wholes = streams.map((stream) => streamCurves(scene, stream, scene.problem.prior));
  const limits = wholes.map((whole) => limitsOf(whole, { low: -Infinity, high: Infinity }));
  const ahead = wholes.map((whole) => rowRange(whole, from, whole.rows - from));
  analyseGlobally(scene, recipe, 'held-out', ahead);

  streams.forEach((stream, k) => {
    const [whole, summed] = [wholes[k], streamCurves(scene, stream, values)];
    const { share, widening } = pool(remainingOf(scene, whole).data, remainingOf(scene, summed).data);
    for (let t = from; t < whole.rows; t++) mix(rowOf(whole, t), rowOf(summed, t), share, widening);
    clip(whole, limits[k]);
    const parts = stream.parts.map((part) => ({ curves: draft.curves(part), limits: draft.limits(part) }));
    for (let t = from; t < whole.rows; t++) distribute(rowOf(whole, t), parts, t);
  });
}

/**
 * How to mix two forecasts of one total: the share of `a`, and the factor on the mix's spread. Held-out members'
 * scatter is forecast error, so the narrower one counts for more, and for nearly all if it is much narrower.
 */
function pool(a: Float64Array, b: Float64Array): { share: number; widening: number } {
  const [ofA, ofB] = [varianceOf(a), varianceOf(b)];
  if (!(ofA > 0 && ofB > 0)) return { share: 0, widening: 1 };
  const share = 1 / (1 + (ofA / ofB) ** 2);
  // Their biases do not show in the scatter. So mixing earns no narrower band, and disagreeing earns a wider one.
  const spread = share * Math.sqrt(ofA) + (1 - share) * Math.sqrt(ofB);
  const variance = spread ** 2 + share * (1 - share) * (meanOf(a) - meanOf(b)) ** 2;
  const mixed = varianceOf(a.map((value, j) => share * value + (1 - share) * b[j]));
  // The same members picked the recipes and the share: allow for one standard error of their spread.
  const luck = 1 + 1 / Math.sqrt(2 * a.length);
  return { share, widening: Math.min(WIDEST, luck * Math.sqrt(variance / mixed)) };
}

function mix(into: Float64Array, other: Float64Array, share: number, widening: number): void {
  for (let j = 0; j < into.length; j++) into[j] = share * into[j] + (1 - share) * other[j];
  const mean = meanOf(into);
  for (let j = 0; j < into.length; j++) into[j] = mean + widening * (into[j] - mean);
}

/** Moves the parts to add up to `sums` at one date. The least certain move most, and a shut well not at all. */
function distribute(
  sums: Float64Array,
  parts: readonly { curves: Matrix; limits: Limits }[],
  t: number,
): void {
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
