import type { Draws } from '../../../math/draws.js';
import { rowOf, zeros } from '../../../math/matrix.js';
import { meanSquare, median, robustScale, rowMeans } from '../../../math/statistics.js';
import { chancesOfSeries } from '../evidence/discrepancy.js';
import type { Evidence } from '../evidence/evidence.js';
import { residualsIn, shiftSeries } from '../evidence/shift.js';
import type { Curves } from '../layout/layout.js';
import type { Model } from '../model.js';

/**
 * The scatter of past months was really produced, and the readings tell it. It says nothing of the future, so it is added
 * last, in place. In history mode the members have it from their deck.
 */
export function addPastScatter(
  curves: Curves,
  { series, layout }: Evidence,
  model: Model,
  draws: Draws,
): void {
  for (const one of model.operation.historyMode ? [] : series) {
    const chances = chancesOfSeries(one, model);
    if (one.walk !== 'own' || one.points.length === 0 || chances[0] > 0.5) continue;
    const residuals = residualsIn(curves, one, layout);
    const misses = [...rowMeans(residuals)];
    // What changes from one reading to the next could be noise whose error is given too small, and that must show.
    const noise = robustScale(misses.slice(1).map((miss, i) => (miss - misses[i]) / Math.SQRT2)) || 0;
    if (noise > 2 * Math.sqrt(median(one.points.map(({ variance }) => variance)))) continue;
    const spread = meanSquare([...residuals.data]);
    const errors = draws.normals(one.points.length, 'errors of the scatter', one.name);
    const shifts = zeros(layout.prior.dates.length, residuals.columns);
    one.points.forEach(({ variance, weights: [{ first, weights }] }, i) => {
      const gain = Math.max(0, 1 - variance / spread);
      const shift = rowOf(residuals, i).map(
        (miss, j) => gain * (miss + Math.sqrt(variance) * rowOf(errors, i)[j]),
      );
      weights.forEach((weight, n) => {
        if (weight > 0 && layout.prior.dates[first + n] <= model.today) rowOf(shifts, first + n).set(shift);
      });
    });
    shiftSeries(curves, one, layout, shifts);
  }
}
