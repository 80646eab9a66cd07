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
 * still misses. This joins the history to the forecast, and fades after the last reading.
 */
export function matchHistory(curves: Curves, weighed: WeighedSeries, layout: VectorLayout, model: Model): void {
  const { series, real, noise } = weighed;
  // A total moves with its rate, and by the same share as long as the shift is smooth.
  const rate = series.name.replace(/^(\w{3})T/, '$1R');
  if (series.walk === 'none' && (rate === series.name || !layout.wellOfFlow.has(rate))) return;
  const shifted = series.walk === 'none' ? { ...series, quantity: rateQuantity([rate]) } : series;

  const residuals = residualsIn(curves, series, layout);
  const left = leftCovariance(weighed, residuals, model);
  addScaled(residuals.data, 1, noise.data);
  const atPoints = defaultBackend().multiply(left, new Cholesky(sumMatrices([left, real])).solveEach(residuals));

  const times = series.points.map(({ moment }) => moment);
  const [moments, range] = [reportMoments(shifted, layout), unspannedRange(series)];
  const shifts = zeros(moments.length, atPoints.columns);
  moments.forEach((moment, t) => {
    const beyond = Math.max(times[0] - moment, moment - times.at(-1)!);
    addInterpolated(rowOf(shifts, t), beyond > 0 ? Math.exp(-beyond / range) : 1, atPoints, times, moment);
  });
  shiftSeries(curves, shifted, layout, shifts);
}

/** C_unspanned, plus what all members miss beyond chance, as far as no discrepancy will take that up. */
function leftCovariance({ series, real }: WeighedSeries, residuals: Matrix, model: Model): Matrix {
  const [{ points }, range] = [series, unspannedRange(series)];
  const variances = points.map((_, i) => real.data[i * (points.length + 1)]);
  const misfit = meanOf(rowMeans(residuals).map((mean, i) => mean ** 2 / variances[i]));
  const excess = chancesOfSeries(series, model)[0] * Math.max(0, misfit - 1 - Math.sqrt(2 / points.length));
  return sumMatrices([
    unspannedCovariance(series, model.choice.pin.damping, range),
    decaying(variances.map((variance) => Math.sqrt(excess * variance)), points, range),
  ]);
}
