// What the deck imposes on the producers, whatever their discrepancy and their stops.

import { type Matrix, rowOf, sumMatrices } from '../../../math/matrix.js';
import { quantileOf, sortedMembers, sumOf } from '../../../math/statistics.js';
import { changeRates, sourceOf } from '../derive.js';
import { pastEfficiency } from '../evidence/downtime.js';
import type { Evidence } from '../evidence/evidence.js';
import { controlIn } from '../fit/history-mode.js';
import { type Curves, priorCurves, type VectorLayout, type FlowingWell } from '../layout/layout.js';
import { firstReportAfter } from '../layout/periods.js';
import type { Model } from '../model.js';
import { keepWellLimits, limitsOf } from '../update/limits.js';
import { freeFrom } from './draw-stops.js';

/** In history mode, a producer gives the rate that the deck gives it, whatever its mix of fluids has become. */
export function controlKeeper(
  layout: VectorLayout,
  well: FlowingWell,
  { operation: { historyMode }, constants }: Model,
): (curves: Curves) => void {
  if (!historyMode || !constants.control || well.role !== 'P') return () => {};
  const given = controlIn((name) => priorCurves(layout.prior, name), well, historyMode.control);
  // Some members cannot deliver it.
  const targets = Array.from({ length: firstReportAfter(layout.prior, historyMode.until) }, (_, t) =>
    quantileOf(sortedMembers(rowOf(given, t)), 0.5),
  );
  return (curves) => {
    const factors = controlIn(sourceOf(curves, layout), well, historyMode.control);
    factors.data.forEach(
      (met, i, all) => (all[i] = met > 0 ? (targets[Math.floor(i / factors.columns)] ?? met) / met : 1),
    );
    multiplyRates(curves, layout, well, factors);
  };
}

/** A discrepancy lifts no well above a plateau of its members, unless its history has been above them all. */
export function plateauKeeper(
  { layout, series }: Evidence,
  well: FlowingWell,
  model: Model,
): (curves: Curves) => void {
  const hasPassed = series.some(
    ({ well: own, quantity, points, members }) =>
      own === well &&
      quantity.kind === 'throughput' &&
      points.some(({ observed, variance }, i) =>
        rowOf(members, i).every((value) => observed > value + 3 * Math.sqrt(variance)),
      ),
  );
  if (hasPassed || model.operation.historyMode || !model.constants.limits) return () => {};
  const efficiency = pastEfficiency(layout, well, model.operation);
  return (curves) => keepWellLimits(curves, layout, well, efficiency, false);
}

/**
 * Where members share a limit on the whole field's rate, its wells are held back, and so can make up for each other. This
 * lets `change` give them their futures, and then moves the field back towards what it gave before: by at most
 * `headroom`, times the share of members at the limit. What the field differs by today stays.
 */
export function withinCapacity(curves: Curves, layout: VectorLayout, model: Model, change: () => void): void {
  const field = layout.wells.find(({ scope, role }) => scope === 'F' && role === 'P');
  const future = firstReportAfter(layout.prior, freeFrom(model));
  const candidates =
    field && model.operation.scopes.P === 'W'
      ? [field.throughput, ...[...field.rates.values()].map((name) => [name])]
      : [];
  const [limited] = candidates
    .filter((names) => names.every((name) => !curves.has(name)))
    .map((names) => ({
      names,
      shares: limitsOf(layout, names).map(({ high, atHigh }, t) =>
        t >= future && high > 0 ? model.constants.headroom * atHigh : 0,
      ),
    }))
    .sort((a, b) => sumOf(b.shares) - sumOf(a.shares));
  if (!limited?.shares.some((share) => share > 0)) return change();

  const rates = (): Matrix => sumMatrices(limited.names.map(sourceOf(curves, layout)));
  const before = rates();
  change();
  const factors = rates();
  const last = Math.max(0, future - 1);
  const today = rowOf(factors, last).map((rate, j) => rate / rowOf(before, last)[j] || 1);
  limited.shares.forEach((share, t) => {
    const [row, from] = [rowOf(factors, t), rowOf(before, t)];
    for (let j = 0; j < row.length; j++)
      row[j] = Math.min(1 + share, Math.max(1 / (1 + share), (today[j] * from[j]) / row[j])) || 1;
  });
  multiplyRates(curves, layout, field!, factors);
}

export function multiplyRates(
  curves: Curves,
  layout: VectorLayout,
  well: FlowingWell,
  { data: factors }: Matrix,
): void {
  changeRates(well.rates.values(), curves, layout, (own) => {
    for (const { data } of own.values()) for (let i = 0; i < data.length; i++) data[i] *= factors[i];
  });
}
