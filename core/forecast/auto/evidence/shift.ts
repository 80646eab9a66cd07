import { firstAtOrAfter, type Instant } from '../../../base/time.js';
import { addScaled, type Matrix, rowOf } from '../../../math/matrix.js';
import { indexVectors } from '../../../model/ensemble.js';
import { holdsBackwards } from '../../../model/vector.js';
import { changeRates, sourceOf } from '../derive.js';
import type { ModelledSeries } from './evidence.js';
import type { Curves, VectorLayout } from '../layout/layout.js';
import { meanOf } from '../../../math/statistics.js';
import { ALL_BUT_SHUT } from '../layout/quantities.js';
import { valuesOf } from './series.js';

/** The history less each member, on the series' scale: points by members. A shut member has nothing to be corrected. */
export function residualsIn(curves: Curves, series: ModelledSeries, layout: VectorLayout): Matrix {
  const { points, quantity } = series;
  const residuals = valuesOf(series, sourceOf(curves, layout), layout);
  const isRate = quantity.kind === 'throughput' || layout.wellOfFlow.has(series.name);
  points.forEach(({ value }, i) => {
    const [row, observed] = [rowOf(residuals, i), quantity.toScale(value, 0)];
    const least = ALL_BUT_SHUT * meanOf(row);
    for (let j = 0; j < row.length; j++) {
      const residual = isRate && row[j] < least ? 0 : observed - quantity.toScale(row[j], 0);
      row[j] = Number.isFinite(residual) ? residual : 0;
    }
  });
  return residuals;
}

/** Moves a series' quantity by so much at each report, in place. */
export function shiftSeries(
  curves: Curves,
  { quantity }: ModelledSeries,
  layout: VectorLayout,
  by: Matrix,
): void {
  changeRates(quantity.vectors, curves, layout, (own) => quantity.shift(own, by));
}

/** The moment that each report stands for: the middle of its period for a rate, and its date for a pressure. */
export function reportMoments({ quantity }: ModelledSeries, { prior }: VectorLayout): readonly Instant[] {
  const { start, dates, vectors } = prior;
  const { kind } = vectors[indexVectors(prior).get(quantity.vectors[0])!];
  return holdsBackwards(kind) ? dates.map((date, t) => (date + (dates[t - 1] ?? start)) / 2) : dates;
}

/** Adds a factor times the rows of `curves`, read off at a moment between their `moments`. Beyond those, the nearest holds. */
export function addInterpolated(
  into: Float64Array,
  factor: number,
  curves: Matrix,
  moments: readonly Instant[],
  moment: Instant,
): void {
  const next = Math.min(firstAtOrAfter(moments, moment), moments.length - 1);
  const share =
    next > 0 ? Math.min(1, (moment - moments[next - 1]) / (moments[next] - moments[next - 1])) : 1;
  addScaled(into, factor * share, rowOf(curves, next));
  if (share < 1) addScaled(into, factor * (1 - share), rowOf(curves, next - 1));
}
