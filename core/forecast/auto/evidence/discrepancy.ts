// The model discrepancy δ of a quantity, on its scale and with t in years since its well began:
//
//     δ(t) = level·U(t) + slope·∫V + the jumps so far + scatter
//
// U is a random walk and V a standard normal slope, both of which slowly forget. The scatter is independent from month to month.

import { DAY, type Instant, YEAR } from '../../../base/time.js';
import { addScaled, dot, type Matrix, rowOf, zeros } from '../../../math/matrix.js';
import { sumOf, varianceOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import type { Model } from '../model.js';
import type { QuantityKind } from '../layout/quantities.js';
import type { MeasuredSeries, SeriesSubject } from './series.js';

export interface DiscrepancySizes {
  /** The standard deviation of the level's change in a year. */
  readonly level: number;
  /** The standard deviation of the slope, which is per year. */
  readonly slope: number;
  /** The standard deviation of a month's mean about the level, beyond the error of its measurement. */
  readonly scatter: number;
}

export const SIZES = {
  level: [0, 0.015, 0.04, 0.08, 0.16, 0.3, 0.55],
  slope: [0, 0.02, 0.06, 0.15],
  scatter: [0, 0.08, 0.2, 0.45],
} as const;

/** The sizes that a discrepancy may have. The first is none. */
export const SIZE_GRID: readonly DiscrepancySizes[] = SIZES.level.flatMap((level) =>
  SIZES.slope.flatMap((slope) => SIZES.scatter.map((scatter) => ({ level, slope, scatter }))),
);

/** The root mean square of the sizes, by their chances. */
export function typicalSizes(chances: readonly number[]): DiscrepancySizes {
  const of = (key: keyof DiscrepancySizes): number =>
    Math.sqrt(sumOf(SIZE_GRID.map((sizes, k) => chances[k] * sizes[key] ** 2)));
  return { level: of('level'), slope: of('slope'), scatter: of('scatter') };
}

export function chancesOfSeries(
  { name, quantity }: SeriesSubject,
  { discrepancy }: Pick<Model, 'discrepancy'>,
): readonly number[] {
  const learnt = discrepancy[quantity.kind];
  return learnt?.chances[name] ?? learnt?.unmeasured ?? SIZE_GRID.map((_, k) => Number(k === 0));
}

/** The years over which a walk forgets by e. A gas-oil ratio swings and comes back. */
export function memoryOf(kind: QuantityKind, constants: AutoConstants): number {
  return constants.memory[kind === 'gasOilRatio' ? kind : 'level'];
}

/** The standard deviation of the change of δ over so many years. */
export function walkSpread(
  { level, slope }: Omit<DiscrepancySizes, 'scatter'>,
  years: number,
  kind: QuantityKind,
  constants: AutoConstants,
): number {
  const [ofLevel, ofSlope] = [memoryOf(kind, constants), constants.memory.slope];
  return Math.sqrt(
    Math.max(
      0,
      (-(level ** 2) * ofLevel * Math.expm1((-2 * years) / ofLevel)) / 2 +
        2 * (slope * ofSlope) ** 2 * (years / ofSlope + Math.expm1(-years / ofSlope)),
    ),
  );
}

/** A well differs from its members from its first day, by as much as its level walks in so many years. */
export const HEAD_START = 1;

/** The standard deviation of what a jump adds to δ at a moment. The water that a workover shuts off comes back. */
export function jumpAt(
  moment: Instant,
  jump: Instant,
  kind: QuantityKind,
  { jumps, memory }: AutoConstants,
): number {
  return moment > jump
    ? jumps.size * (kind === 'oilShare' ? Math.exp((jump - moment) / YEAR / memory.workover) : 1)
    : 0;
}

/** The covariances of δ at two sets of moments: for a `level` of 1, for a `slope` of 1, and of the jumps. */
export type WalkKernels = Record<'level' | 'slope' | 'jumps', Matrix>;

export function kernelsOf(
  { start, hasHeadStart, jumps, quantity }: SeriesSubject,
  rows: readonly Instant[],
  columns: readonly Instant[],
  constants: AutoConstants,
): WalkKernels {
  const memory = memoryOf(quantity.kind, constants);
  const [ofRows, ofColumns] = [rows, columns].map((moments) =>
    moments.map((moment) => {
      const years = (moment - start) / YEAR;
      return {
        years,
        level: Math.exp(-(years + (hasHeadStart ? HEAD_START : 0)) / memory),
        slope: Math.exp(-years / constants.memory.slope),
        jumps: Float64Array.from(jumps, (jump) => jumpAt(moment, jump, quantity.kind, constants)),
      };
    }),
  );
  const [level, slope, ofJumps] = [0, 1, 2].map(() => zeros(rows.length, columns.length));
  ofRows.forEach((a, i) =>
    ofColumns.forEach((b, k) => {
      if (a.years <= 0 || b.years <= 0) return;
      const [early, late, cell] =
        a.years < b.years ? [a, b, i * columns.length + k] : [b, a, i * columns.length + k];
      level.data[cell] = (memory / 2) * (late.level / early.level - a.level * b.level);
      slope.data[cell] =
        constants.memory.slope ** 2 *
        ((2 * early.years) / constants.memory.slope - 1 + a.slope + b.slope - late.slope / early.slope);
      ofJumps.data[cell] = dot(a.jumps, b.jumps);
    }),
  );
  return { level, slope, jumps: ofJumps };
}

/** Keeps the equations well conditioned, however small an error is. As a share of the members' variance, and on any scale. */
const [LEAST_SHARE, LEAST_VARIANCE] = [1e-10, 1e-12];

/** Ce of a series' points. */
export function errorCovariance({ points, members }: MeasuredSeries, correlationDays = 0): Matrix {
  const errors = points.map(({ variance }, i) =>
    Math.sqrt(variance + LEAST_SHARE * varianceOf(rowOf(members, i)) + LEAST_VARIANCE),
  );
  return decaying(errors, points, correlationDays * DAY);
}

/**
 * What a linear mix of the members cannot follow. It is `damping` times their spread, and it changes slowly: the static
 * part of a hybrid covariance. Without it, a long history would pin the members down by bends that they do not have.
 * With a `memory` in days it also grows with a point's age, so that the point's weight falls by e over that time.
 */
export function unspannedCovariance(
  { points, members }: MeasuredSeries,
  damping: number,
  range: number,
  memory = Infinity,
): Matrix {
  const deviations = points.map(({ variance, moment }, i) => {
    const [spread, age] = [varianceOf(rowOf(members, i)), (points.at(-1)!.moment - moment) / DAY];
    return spread > 1e-12
      ? Math.sqrt(damping ** 2 * spread + variance * Math.expm1(Math.min(10, age / memory)))
      : 0;
  });
  return decaying(deviations, points, range);
}

/** The time over which that part is correlated: a share of the series' length. */
export function unspannedRange({ points }: MeasuredSeries, share = 0.1): number {
  return share * (points.at(-1)!.moment - points[0].moment);
}

/** A covariance of points whose correlation falls by e over `range`. */
export function decaying(
  deviations: readonly number[],
  points: MeasuredSeries['points'],
  range: number,
): Matrix {
  const covariance = zeros(points.length, points.length);
  points.forEach((a, i) =>
    points.forEach((b, k) => {
      if (i === k || range > 0)
        covariance.data[i * points.length + k] =
          deviations[i] * deviations[k] * (i === k ? 1 : Math.exp(-Math.abs(a.moment - b.moment) / range));
    }),
  );
  return covariance;
}

/** Gives `base` + C_δ of a series' points, for any sizes. */
export function withDiscrepancy(
  series: MeasuredSeries,
  base: Matrix,
  constants: AutoConstants,
): (sizes: DiscrepancySizes) => Matrix {
  const moments = series.points.map(({ moment }) => moment);
  const kernels = kernelsOf(series, moments, moments, constants);
  addScaled(kernels.jumps.data, 1, base.data);
  return ({ level, slope, scatter }) => {
    const data = kernels.jumps.data.slice();
    addScaled(data, level ** 2, kernels.level.data);
    addScaled(data, slope ** 2, kernels.slope.data);
    series.points.forEach(({ months }, i) => (data[i * (moments.length + 1)] += scatter ** 2 / months));
    return { ...base, data };
  };
}
