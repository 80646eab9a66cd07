// With few members, one draw for each leaves the headline's P90 to chance. So each member draws several futures, and keeps
// the one that gives the ensemble the quantiles of them all. This is ranked-set sampling.

import { Draws } from '../../../math/draws.js';
import { addScaled, concatenate, rowOf } from '../../../math/matrix.js';
import { meanOf, median, varianceOf } from '../../../math/statistics.js';
import { indexVectors } from '../../../model/ensemble.js';
import { sourceOf } from '../derive.js';
import type { Curves, VectorLayout } from '../layout/layout.js';
import { forEachOverlap } from '../layout/periods.js';
import type { Model } from '../model.js';
import type { DiscrepancySample } from './sample.js';

const MOST_ROUNDS = 50;
/** The standard error of P90 of N normal values, times √N. */
const TAIL_ERROR = 1.7;

export interface Stratified {
  readonly draws: Draws;
  /** For each of the field's totals: the spread of its remaining volume that is the reservoir's, as a share of the whole. */
  readonly reservoirShare: Record<string, number>;
}

export function stratify(
  sample: (draws: Draws) => DiscrepancySample,
  layout: VectorLayout,
  { today, constants }: Model,
  seed: number,
): Stratified {
  const members = layout.prior.members.length;
  const field = layout.wells.find(({ scope, role }) => scope === 'F' && role === 'P');
  // The main product comes first.
  const rates = [...new Set([...(field?.throughput.slice(0, 1) ?? []), 'FOPR', 'FWPR', 'FGPR'])].filter(
    (name) => indexVectors(layout.prior).has(name),
  );
  const rounds: Float64Array[][] = [];
  const drawRound = (): number => {
    const { curves } = sample(Draws.of(seed, members, rounds.length));
    return rounds.push(rates.map((name) => remainingIn(curves, layout, name, today)));
  };
  if (rates.length === 0 || today >= layout.prior.dates.at(-1)!)
    return { draws: Draws.of(seed, members), reservoirShare: {} };
  while (rounds.length < 2) drawRound();
  const byChance = (k: number): number =>
    meanOf(rounds[0][k].map((_, j) => varianceOf(Float64Array.from(rounds, (round) => round[k][j]))));
  const needed =
    (TAIL_ERROR / (constants.precision * median(rounds[0][0]))) ** 2 * (byChance(0) / members) || 0;
  while (rounds.length < Math.min(needed, MOST_ROUNDS)) drawRound();

  const all = rates.map((_, k) => concatenate(rounds.map((round) => round[k])));
  const shares = rates.flatMap((name, k) =>
    varianceOf(all[k]) > 0
      ? [[name.replace(/R$/, 'T'), Math.sqrt(Math.max(0, 1 - byChance(k) / varianceOf(all[k])))]]
      : [],
  );
  return {
    draws: needed > 1 ? new Draws(seed, evenLots(all[0], members)) : Draws.of(seed, members),
    reservoirShare: Object.fromEntries(shares),
  };
}

function remainingIn(curves: Curves, layout: VectorLayout, rate: string, today: number): Float64Array {
  const rates = sourceOf(curves, layout)(rate);
  const volumes = new Float64Array(rates.columns);
  forEachOverlap(layout.prior, { from: today, date: Infinity }, (t, overlap) =>
    addScaled(volumes, overlap, rowOf(rates, t)),
  );
  return volumes;
}

/** One lot for each member, whose values are as near as can be to evenly spaced quantiles of all. The tails choose first. */
function evenLots(values: Float64Array, members: number): Int32Array {
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  const chosen = new Int32Array(members).fill(-1);
  for (let k = 0; k < members; k++) {
    const rank = Math.floor((((k % 2 ? members - 1 - (k >> 1) : k >> 1) + 0.5) * order.length) / members);
    for (let away = 0; ; away = away > 0 ? -away : 1 - away) {
      const lot = order[rank + away];
      if (chosen[lot % members] !== -1) continue;
      chosen[lot % members] = lot;
      break;
    }
  }
  return chosen;
}
