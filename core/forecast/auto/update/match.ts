import { Cholesky } from '../../../math/cholesky.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { addScaled, type Matrix, rowOf, sumMatrices, zeros } from '../../../math/matrix.js';
import { meanOf, rowMeans } from '../../../math/statistics.js';
import { chancesOfSeries, decaying, unspannedCovariance, unspannedRange } from '../evidence/discrepancy.js';
import { addInterpolated, reportMoments, residualsIn, shiftSeries } from '../evidence/shift.js';
import type { Curves, VectorLayout } from '../layout/layout.js';
import { rateQuantity } from '../layout/quantities.js';
import type { Model } from '../model.js';
import type { WeighedSeries } from './whiten.js';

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
  // A total moves with its rate, and by the same share as long as the shift is smooth.
  const rate = series.name.replace(/^(\w{3})T/, '$1R');
  if (series.walk === 'none' && (rate === series.name || !layout.wellOfFlow.has(rate))) return;
  const shifted = series.walk === 'none' ? { ...series, quantity: rateQuantity([rate]) } : series;

  const residuals = residualsIn(curves, series, layout);
  const [{ points }, range] = [series, unspannedRange(series)];
  const variances = points.map((_, i) => real.data[i * (points.length + 1)]);
  const excess = chancesOfSeries(series, model)[0] * excessMisfit(residuals, variances);
  const left = sumMatrices([
    unspannedCovariance(series, model.choice.pin.damping, range),
    decaying(
      variances.map((variance) => Math.sqrt(excess * variance)),
      points,
      range,
    ),
  ]);
  addScaled(residuals.data, 1, noise.data);
  const atPoints = defaultBackend().multiply(
    left,
    new Cholesky(sumMatrices([left, real])).solveEach(residuals),
  );

  const times = points.map(({ moment }) => moment);
  const [moments, lasting] = [reportMoments(shifted, layout), (excess / (1 + excess)) ** 2];
  const shifts = zeros(moments.length, atPoints.columns);
  moments.forEach((moment, t) => {
    const beyond = Math.max(times[0] - moment, moment - times.at(-1)!);
    const share = beyond > 0 ? lasting + (1 - lasting) * Math.exp(-((beyond / range) ** 2)) : 1;
    addInterpolated(rowOf(shifts, t), share, atPoints, times, moment);
  });
  shiftSeries(curves, shifted, layout, shifts);
}

/** By how many times their variance the members' mean misses the readings beyond chance. */
function excessMisfit(residuals: Matrix, variances: readonly number[]): number {
  const misfit = meanOf(rowMeans(residuals).map((mean, i) => mean ** 2 / variances[i]));
  return Math.max(0, misfit - 1 - 3 * Math.sqrt(2 / variances.length));
}
