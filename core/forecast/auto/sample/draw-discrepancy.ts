import { firstAtOrAfter, type Instant, YEAR } from '../../../base/time.js';
import { Cholesky } from '../../../math/cholesky.js';
import type { Draws } from '../../../math/draws.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { addScaled, copyOf, type Matrix, rowOf, zeros } from '../../../math/matrix.js';
import { drawFrom } from '../../../math/statistics.js';
import {
  chancesOfSeries,
  type DiscrepancySizes,
  errorCovariance,
  HEAD_START,
  jumpAt,
  kernelsOf,
  memoryOf,
  SIZE_GRID,
  walkSpread,
  withDiscrepancy,
} from '../evidence/discrepancy.js';
import type { Evidence, ModelledSeries } from '../evidence/evidence.js';
import { MONTHS_PER_YEAR } from '../evidence/series.js';
import { addInterpolated, reportMoments, residualsIn } from '../evidence/shift.js';
import type { Curves } from '../layout/layout.js';
import type { Model } from '../model.js';

const PARTS = ['level', 'slope', 'jumps'] as const;

/** One lot decides for all of a member's wells whether their sizes are large, and whether it is just as simulated. */
export function sizeLots(draws: Draws): Float64Array {
  return draws.uniforms(1, 'sizes').data;
}

/**
 * Gives each member's discrepancy at every report, or nothing if none has any. A member draws its sizes by their chances,
 * and a free walk δ̃. That is corrected to the part r of the history which the member leaves unexplained:
 *
 *     δ = δ̃ + C_δ·(C_δ + Ce)⁻¹·(r − δ̃ − ẽ)
 *
 * where ẽ is a draw of errors and scatter. So it carries today's offset on, and widens with time.
 */
export function discrepancyDrawer(
  series: ModelledSeries,
  { layout, correlationDays }: Evidence,
  model: Model,
): (curves: Curves, draws: Draws) => Matrix | undefined {
  const { points, name, jumps } = series;
  const [chances, moments] = [
    Float64Array.from(chancesOfSeries(series, model)),
    reportMoments(series, layout),
  ];
  if (jumps.length === 0 && chances[0] > 1 - 1e-4) return () => undefined;
  const errors = errorCovariance(series, correlationDays);
  const [ofErrors, covarianceFor] = [
    new Cholesky(copyOf(errors)),
    withDiscrepancy(series, errors, model.constants),
  ];
  const kernels = kernelsOf(
    series,
    moments,
    points.map(({ moment }) => moment),
    model.constants,
  );
  const factors = new Map<DiscrepancySizes, Cholesky>();

  return (curves, draws) => {
    const sizes = Array.from(sizeLots(draws), (lot) => SIZE_GRID[drawFrom(chances, lot)]);
    if (jumps.length === 0 && sizes.every((own) => own === SIZE_GRID[0])) return undefined;
    const walk =
      series.walk === 'own'
        ? freeWalk(series, sizes, moments, model, draws)
        : zeros(moments.length, sizes.length);
    if (points.length > 0) {
      const [residuals, scatter] = [
        residualsIn(curves, series, layout),
        draws.normals(points.length, 'past scatter', name),
      ];
      addScaled(residuals.data, -1, ofErrors.colour(draws.normals(points.length, 'errors', name)).data);
      points.forEach(({ moment }, i) => addInterpolated(rowOf(residuals, i), -1, walk, moments, moment));

      const [weights, column] = [
        PARTS.map(() => zeros(sizes.length, points.length)),
        new Float64Array(points.length),
      ];
      sizes.forEach((own, j) => {
        if (own === SIZE_GRID[0] && jumps.length === 0) return;
        if (!factors.has(own)) factors.set(own, new Cholesky(covarianceFor(own)));
        for (let i = 0, cell = j; i < column.length; i++, cell += sizes.length)
          column[i] = residuals.data[cell] - (own.scatter / Math.sqrt(points[i].months)) * scatter.data[cell];
        const solved = factors.get(own)!.solve(column);
        [own.level ** 2, own.slope ** 2, 1].forEach((variance, k) =>
          addScaled(rowOf(weights[k], j), variance, solved),
        );
      });
      PARTS.forEach((part, k) =>
        defaultBackend().multiply(kernels[part], weights[k], {
          transposeB: true,
          into: walk,
          accumulate: true,
        }),
      );
    }
    if (series.walk === 'own') addFuture(walk, series, sizes, moments, model, draws);
    return walk;
  };
}

function freeWalk(
  series: ModelledSeries,
  sizes: readonly DiscrepancySizes[],
  moments: readonly Instant[],
  { constants, discrepancy }: Model,
  draws: Draws,
): Matrix {
  const { name, start, hasHeadStart, jumps, quantity, well } = series;
  const [memory, members] = [memoryOf(quantity.kind, constants), sizes.length];
  const [steps, turns] = ['level', 'slope'].map((part) =>
    draws.partlyShared(moments.length + 1, constants.common, `${part} ${quantity.kind}`, name),
  );
  const leaps = draws.normals(jumps.length, 'jumps', name);
  const { mean = 0, deviation = 0 } = (well?.role === 'P' && discrepancy[quantity.kind]?.trend) || {};
  const trends = draws
    .normals(1, 'trend', quantity.kind)
    .data.map((lot, j) => (sizes[j] === SIZE_GRID[0] ? 0 : mean + deviation * lot));
  const [ofLevel, ofSlope] = [
    Float64Array.from(sizes, (own) => own.level),
    Float64Array.from(sizes, (own) => own.slope / 2),
  ];

  const [walk, level, rest, slope] = [
    zeros(moments.length, members),
    new Float64Array(members),
    new Float64Array(members),
    rowOf(turns, moments.length),
  ];
  for (
    let t = firstAtOrAfter(moments, start + 1), before = start;
    t < moments.length;
    before = moments[t++]
  ) {
    const [step, row, ofStep, ofTurn] = [
      (moments[t] - before) / YEAR,
      rowOf(walk, t),
      rowOf(steps, t),
      rowOf(turns, t),
    ];
    const kept = Math.exp(-(step + (before === start && hasHeadStart ? HEAD_START : 0)) / memory);
    const keptSlope = Math.exp(-step / constants.memory.slope);
    const [spread, turn] = [Math.sqrt((memory / 2) * (1 - kept ** 2)), Math.sqrt(1 - keptSlope ** 2)];
    for (let j = 0; j < members; j++) {
      const next = keptSlope * slope[j] + turn * ofTurn[j];
      level[j] = kept * level[j] + spread * ofStep[j];
      rest[j] += step * (ofSlope[j] * (slope[j] + next) + trends[j]);
      slope[j] = next;
      row[j] = ofLevel[j] * level[j] + rest[j];
    }
    jumps.forEach((jump, k) =>
      addScaled(row, jumpAt(moments[t], jump, quantity.kind, constants), rowOf(leaps, k)),
    );
  }
  return walk;
}

/** The scatter of the months to come, and a drift: a walk on the logarithm raises a rate's mean, which is no growth. */
function addFuture(
  walk: Matrix,
  { name, start, quantity }: ModelledSeries,
  sizes: readonly DiscrepancySizes[],
  moments: readonly Instant[],
  { today, constants }: Model,
  draws: Draws,
): void {
  const [from, drift] = [Math.max(today, start), quantity.kind === 'pressure' ? 0 : constants.drift];
  const future = firstAtOrAfter(moments, from + 1);
  const lots = draws.normals(moments.length - future, 'scatter', name);
  for (let t = future; t < moments.length; t++) {
    const perMonth =
      1 / Math.sqrt(Math.max(1, (MONTHS_PER_YEAR * (moments[t] - (moments[t - 1] ?? from))) / YEAR));
    const [ofLevel, ofSlope] = [1, 0].map(
      (level) =>
        drift *
        walkSpread({ level, slope: 1 - level }, (moments[t] - from) / YEAR, quantity.kind, constants) ** 2,
    );
    const [row, own] = [rowOf(walk, t), rowOf(lots, t - future)];
    for (let j = 0; j < row.length; j++) {
      const { level, slope, scatter } = sizes[j];
      row[j] += scatter * perMonth * own[j] - ofLevel * level * level - ofSlope * slope * slope;
    }
  }
}
