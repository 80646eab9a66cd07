import { YEAR } from '../../../base/time.js';
import type { Draws } from '../../../math/draws.js';
import { type Matrix, rowOf } from '../../../math/matrix.js';
import { drawFrom } from '../../../math/statistics.js';
import type { VectorLayout, FlowingWell } from '../layout/layout.js';
import { firstReportAfter } from '../layout/periods.js';
import type { Model } from '../model.js';
import { freeFrom } from './draw-stops.js';

/**
 * Multiplies a well's factors by the level of its ending and by the jumps that are still to come. A well falls far more
 * often than it betters its own record, so any rise above today's level, the discrepancy's too, flattens out towards that.
 *
 * @param rates The well's throughput before and after its discrepancy was added.
 * @returns Each member's throughput today over that without the discrepancy.
 */
export function drawLevels(
  factors: Matrix,
  rates: { before: Matrix; after: Matrix },
  { prior }: VectorLayout,
  { key }: FlowingWell,
  model: Model,
  draws: Draws,
): Float64Array {
  const [{ jumps, wells }, { columns: members }] = [model.operation, factors];
  const [future, endings] = [firstReportAfter(prior, freeFrom(model)), wells[key]?.endings ?? []];
  const unseen = wells[key]?.unseen ?? 0;
  const [record, today] = [
    new Float64Array(members).fill(unseen > 0 ? Infinity : 0),
    new Float64Array(members).fill(1),
  ];
  for (let t = 0; t < future; t++) {
    const [before, after] = [rowOf(rates.before, t), rowOf(rates.after, t)];
    for (let j = 0; j < members; j++) {
      if (after[j] > record[j]) record[j] = after[j];
      if (before[j] > 0) today[j] = after[j] / before[j];
    }
  }

  const chances = Float64Array.from(endings, ({ chance }) => chance);
  const offsets = draws.normals(1, 'unseen', key).data;
  const levels = draws
    .uniforms(1, 'endings')
    .data.map((lot, j) => Math.exp((endings[drawFrom(chances, lot)]?.shift ?? 0) + unseen * offsets[j]));
  const [lots, leaps] = [
    draws.uniforms(factors.rows - future, 'when', key).data,
    draws.normals(factors.rows - future, 'leap', key).data,
  ];
  for (let t = future, i = 0; t < factors.rows; t++) {
    const chance = (jumps.perYear * (prior.dates[t] - (prior.dates[t - 1] ?? prior.start))) / YEAR;
    const [row, before, after] = [rowOf(factors, t), rowOf(rates.before, t), rowOf(rates.after, t)];
    for (let j = 0; j < members; j++, i++) {
      if (lots[i] < chance) levels[j] *= Math.exp(jumps.size * leaps[i]);
      const steady = before[j] * today[j];
      const rise = (after[j] * levels[j]) / steady;
      const room =
        rise > 1 ? Math.max(0, Math.log(record[j] / steady)) + model.constants.aboveRecord : Infinity;
      row[j] *=
        room < Infinity ? (levels[j] * Math.exp(room * Math.tanh(Math.log(rise) / room))) / rise : levels[j];
    }
  }
  return today;
}
