import { Cholesky } from '../../../math/cholesky.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { addScaled, clamp, type Matrix, rowOf, sumMatrices, zeros } from '../../../math/matrix.js';
import { median, robustScale, rowMeans } from '../../../math/statistics.js';
import { chancesOfSeries, decaying, unspannedCovariance, unspannedRange } from '../evidence/discrepancy.js';
import { addInterpolated, reportMoments, residualsIn, shiftSeries } from '../evidence/shift.js';
import type { Curves, VectorLayout } from '../layout/layout.js';
import { rateQuantity } from '../layout/quantities.js';
import type { Model } from '../model.js';
import type { WeighedSeries } from './whiten.js';

/** On the series' scale, within the history and beyond it. A larger miss is that of a trickle, and no measure of a flow. */
const [MOST_SHIFT, MOST_BEYOND] = [3, 1.5];
/** A reading whose variance is larger says next to nothing, and a series of such readings has nothing to be matched. */
const MOST_VARIANCE = 0.1;

/**
 * Matches a series' history where the update could not or would not, by C_left·(C_left + Ce + C_δ)⁻¹ of what each member
 * still misses. C_left is C_unspanned, plus what all members miss beyond chance, as far as no discrepancy will take that
 * up. The shift joins the history to the forecast. It fades after the last reading, unless the miss was large.
 */
export function matchSeries(
  curves: Curves,
  { series, real, noise }: WeighedSeries,
  layout: VectorLayout,
  model: Model,
): void {
  if (median(series.points.map(({ variance }) => variance)) > MOST_VARIANCE) return;
  // A total moves with its rate, and by the same share as long as the shift is smooth.
  const rate = series.name.replace(/^(\w{3})T/, '$1R');
  if (series.walk === 'none' && (rate === series.name || !layout.wellOfFlow.has(rate))) return;
  const shifted = series.walk === 'none' ? { ...series, quantity: rateQuantity([rate]) } : series;

  const residuals = residualsIn(curves, series, layout);
  const [{ points }, range] = [series, unspannedRange(series)];
  const variances = points.map((_, i) => real.data[i * (points.length + 1)]);
  // What the wells' own series leave over are readings of next to nothing, whose misses on the logarithm mean little.
  const isLeftOver = series.walk !== 'own' && layout.wellOfFlow.has(series.name);
  const excess = isLeftOver ? 0 : chancesOfSeries(series, model)[0] * excessMisfit(residuals, variances);
  const left = sumMatrices([
    unspannedCovariance(series, model.choice.pin.damping, range),
    decaying(
      variances.map((variance) => Math.sqrt(excess * Math.min(variance, MOST_VARIANCE))),
      points,
      range,
    ),
  ]);
  addScaled(residuals.data, 1, noise.data);
  const atPoints = defaultBackend().multiply(
    left,
    new Cholesky(sumMatrices([left, real])).solveEach(residuals),
  );

  // Beside a very exact reading, the regression would carry a miss to the next one many times over.
  variances.forEach((variance, i) => {
    const [row, missed] = [rowOf(atPoints, i), rowOf(residuals, i)];
    for (let j = 0; j < row.length; j++) {
      const most = Math.min(MOST_SHIFT, Math.abs(missed[j]) + 2 * Math.sqrt(variance));
      row[j] = Math.max(-most, Math.min(most, row[j]));
    }
  });

  const times = points.map(({ moment }) => moment);
  const [moments, lasting] = [reportMoments(shifted, layout), (excess / (1 + excess)) ** 2];
  const shifts = zeros(moments.length, atPoints.columns);
  moments.forEach((moment, t) => {
    const beyond = Math.max(times[0] - moment, moment - times.at(-1)!);
    const share = beyond > 0 ? lasting + (1 - lasting) * Math.exp(-((beyond / range) ** 2)) : 1;
    addInterpolated(rowOf(shifts, t), share, atPoints, times, moment);
    if (beyond > 0) clamp(rowOf(shifts, t), -MOST_BEYOND, MOST_BEYOND);
  });
  shiftSeries(curves, shifted, layout, shifts);
}

/** By how many times their variance the members' mean misses the readings beyond chance. A few wild ones have no say. */
function excessMisfit(residuals: Matrix, variances: readonly number[]): number {
  const misfit = robustScale([...rowMeans(residuals)].map((mean, i) => mean / Math.sqrt(variances[i]))) ** 2;
  return Math.max(0, misfit - 1 - 4 * Math.sqrt(2 / variances.length));
}
