import { varianceOf } from '../inversion/anomalies.js';
import { rowOf } from '../linalg/matrix.js';
import type { Draft } from './draft.js';

/** Wells that hit a limit pass the rest of their share on to the others, so many times. */
const PASSES = 3;

/** Moves the parts to add up to `sums` at one date. The least certain move most, and a shut well not at all. */
export function distribute(sums: Float64Array, draft: Draft, parts: readonly number[], t: number): void {
  const rows = parts.map((part) => rowOf(draft.curves(part), t));
  const variances = Float64Array.from(rows, varianceOf);
  const lows = Float64Array.from(parts, (part) => draft.limits(part).low[t]);
  const highs = Float64Array.from(parts, (part) => draft.limits(part).high[t]);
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
