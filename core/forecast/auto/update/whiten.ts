import { Cholesky } from '../../../math/cholesky.js';
import { concatenate, copyOf, type Matrix, rowOf, sumMatrices } from '../../../math/matrix.js';
import { meanOf } from '../../../math/statistics.js';
import {
  chancesOfSeries,
  errorCovariance,
  typicalSizes,
  unspannedCovariance,
  unspannedRange,
  withDiscrepancy,
} from '../evidence/discrepancy.js';
import { Draws } from '../../../math/draws.js';
import type { Evidence, ModelledSeries } from '../evidence/evidence.js';
import type { Model } from '../model.js';
import type { AnalysisMode, WhitenedData } from './gains.js';

/** How an analysis weighs the history: the `damping` and `memory` of a pin. */
export interface Weighing {
  readonly damping: number;
  readonly memory: number | 'all';
}

/** A series with the covariance C = Ce + C_δ + C_unspanned of its points about a member. */
export interface WeighedSeries {
  readonly series: ModelledSeries;
  readonly covariance: Cholesky;
  /** Ce + C_δ. */
  readonly real: Matrix;
  /** Each member's draw of the errors and the discrepancy: points by members. */
  readonly noise: Matrix;
}

export function weighSeries(
  { series: all, correlationDays }: Evidence,
  model: Pick<Model, 'discrepancy' | 'constants'>,
  { damping, memory }: Weighing,
  seed: number,
): WeighedSeries[] {
  return all
    .filter(({ points }) => points.length > 0)
    .map((series) => {
      const sizes = typicalSizes(chancesOfSeries(series, model));
      const real = withDiscrepancy(series, errorCovariance(series, correlationDays), model.constants)(sizes);
      const unspanned = unspannedCovariance(
        series,
        damping,
        unspannedRange(series),
        memory === 'all' ? Infinity : memory,
      );
      const noise = new Cholesky(copyOf(real)).colour(
        Draws.of(seed, series.members.columns).normals(series.points.length, 'noise', series.name),
      );
      for (let i = 0; i < noise.rows; i++) centre(rowOf(noise, i));
      return { series, covariance: new Cholesky(sumMatrices([real, unspanned])), real, noise };
    });
}

/** S and Q of some series, one below the other. */
export function whiten(weighed: readonly WeighedSeries[], members: number, mode: AnalysisMode): WhitenedData {
  const parts = weighed.map(({ series, covariance, noise }) => {
    const [anomalies, innovations] = [copyOf(series.members), copyOf(noise)];
    series.points.forEach(({ observed }, i) => {
      const [row, innovation] = [rowOf(anomalies, i), rowOf(innovations, i)];
      if (mode === 'held-out') for (let j = 0; j < members; j++) innovation[j] += observed - row[j];
      toAnomalies(row);
    });
    return [covariance.whiten(anomalies).data, covariance.whiten(innovations).data];
  });
  const [anomalies, innovations] = [0, 1].map((k) => {
    const data = concatenate(parts.map((part) => part[k]));
    return { rows: data.length / members, columns: members, data };
  });
  return { anomalies, innovations };
}

function centre(values: Float64Array): void {
  const mean = meanOf(values);
  for (let j = 0; j < values.length; j++) values[j] -= mean;
}

/** A row of ΔD, in place. */
export function toAnomalies(values: Float64Array): void {
  const [mean, scale] = [meanOf(values), 1 / Math.sqrt(values.length - 1)];
  for (let j = 0; j < values.length; j++) values[j] = (values[j] - mean) * scale;
}
