// An extreme that several members share is a control of the simulation, such as a plateau rate or a least pressure. The
// reservoir's forecast does not pass it.

import { keptWith } from '../../../base/remember.js';
import { clamp, type Matrix, rowOf, sumMatrices } from '../../../math/matrix.js';
import { findDependencies } from '../../../model/dependencies.js';
import { ALL_BUT_SHUT } from '../layout/quantities.js';
import { changeRates } from '../derive.js';
import { type Curves, priorCurves, type VectorLayout, type FlowingWell } from '../layout/layout.js';

/** Summary files hold seven digits, and a rate that is a difference of totals fewer. */
const SAME = 1e-4;
/** With fewer members at one extreme, or a smaller share of them, it may be chance. */
const [LEAST_TIES, LEAST_SHARE] = [3, 0.05];

interface Limits {
  readonly low: number;
  readonly high: number;
  /** The share of the members at `high`. */
  readonly atHigh: number;
}

const limitsOnce = keptWith<Limits[]>();

/** The limits of a sum of vectors at each report. */
export function limitsOf({ prior }: VectorLayout, vectors: readonly string[]): Limits[] {
  return limitsOnce(prior, vectors.join(), () => {
    const curves = sumMatrices(vectors.map((name) => priorCurves(prior, name)));
    return prior.dates.map((_, t) => limitsAmong(rowOf(curves, t)));
  });
}

function limitsAmong(members: Float64Array): Limits {
  const needed = Math.min(members.length, Math.max(LEAST_TIES, LEAST_SHARE * members.length));
  let [least, most] = [Infinity, -Infinity];
  for (let j = 0; j < members.length; j++) {
    if (members[j] < least) least = members[j];
    if (members[j] > most) most = members[j];
  }
  const near = SAME * Math.min(Math.max(-least, most), 10 * (most - least));
  let [atLeast, atMost] = [0, 0];
  for (let j = 0; j < members.length; j++) {
    if (members[j] - least <= near) atLeast++;
    if (most - members[j] <= near) atMost++;
  }
  // Members that all but lack a fluid share no control.
  const isLow = atLeast >= needed && (least <= 0 || least > ALL_BUT_SHUT * most);
  return {
    low: isLow ? least : -Infinity,
    high: atMost >= needed ? most : Infinity,
    atHigh: atMost >= needed ? atMost / members.length : 0,
  };
}

/** Chokes a well, or opens it if `mayOpen`, until each of its rates and its throughput keep their limits. */
export function keepWellLimits(
  curves: Curves,
  layout: VectorLayout,
  { rates, throughput }: FlowingWell,
  efficiency: Float64Array,
  mayOpen = true,
): void {
  const limited = [
    ...[...rates.values()].map((name) => [name]),
    ...(throughput.length > 1 ? [throughput] : []),
  ]
    .map((vectors) => ({ vectors, limits: limitsOf(layout, vectors) }))
    .filter(({ limits }) => limits.some(isControl));
  if (limited.length === 0) return;
  changeRates(rates.values(), curves, layout, (own) => {
    for (const { vectors, limits } of limited) {
      const sums = sumMatrices(vectors.map((name) => own.get(name)!));
      limits.forEach(
        ({ low, high }, t) =>
          isControl(limits[t]) &&
          scaleWithin(
            [...own.values()],
            t,
            rowOf(sums, t),
            mayOpen ? low * efficiency[t] : 0,
            high * efficiency[t],
          ),
      );
    }
  });
}

/** That no member gives any water is no reason to shut a well. */
function isControl({ low, high }: Limits): boolean {
  return low > 0 || (high > 0 && high < Infinity);
}

function scaleWithin(all: readonly Matrix[], t: number, sums: Float64Array, low: number, high: number): void {
  sums.forEach((sum, j) => {
    if (!(sum > 0) || (sum >= low && sum <= high)) return;
    for (const { data, columns } of all) data[t * columns + j] *= (sum > high ? high : low) / sum;
  });
}

/** Keeps the vectors that are no flows within their limits, and within the bounds of their kind. */
export function keepOtherLimits(curves: Curves, layout: VectorLayout): void {
  for (const { vector, low, high, rising } of findDependencies(layout.reported).primary) {
    const { name } = layout.prior.vectors[vector];
    const own = curves.get(name);
    if (!own || layout.wells.some(({ rates }) => [...rates.values()].includes(name))) continue;
    limitsOf(layout, [name]).forEach((limits, t) =>
      clamp(rowOf(own, t), Math.max(low, limits.low), Math.min(high, limits.high)),
    );
    if (rising)
      for (let i = own.columns; i < own.data.length; i++)
        own.data[i] = Math.max(own.data[i], own.data[i - own.columns]);
  }
}
