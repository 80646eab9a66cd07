// The scales on which the members are updated and on which the discrepancy is added. No rate can leave its range on them.

import { copyOf, type Matrix, rowOf, sumMatrices } from '../../../math/matrix.js';
import { meanOf, sumOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import type { CurveSource } from '../derive.js';
import { type Curves, priorCurves, type VectorLayout, type FlowingWell } from './layout.js';
import type { Pin } from '../../../study/auto-settings.js';

/** Each kind has its own sizes of discrepancy, which the wells share. A gas well's liquid yields count as `gasOilRatio`. */
export type QuantityKind = 'throughput' | 'oilShare' | 'gasOilRatio' | 'pressure' | 'other';

export interface Quantity {
  readonly kind: QuantityKind;
  /** The vectors that `shift` reads and changes. */
  readonly vectors: readonly string[];
  /** A copy of its plain values, dates by members: a rate, a water cut or a ratio. NaN where a member has none, being shut. */
  valuesIn(source: CurveSource): Matrix;
  /** A plain value on its scale. The offset is for dates at which some members are shut: see `offsetOf`. */
  toScale(value: number, offset: number): number;
  /** Moves it by so much on its scale, in place. With `offsets` for each date, a member can stop or begin to flow. */
  shift(curves: Curves, by: Matrix, offsets?: Float64Array): void;
}

/** A smaller share of oil in the liquid counts as this, so that its odds are finite. */
const LEAST_OIL = 1e-3;
/** A member that gives less than this share of the members' mean is all but shut. */
export const ALL_BUT_SHUT = 0.05;

/** A well's rates as its throughput and its ratios. The throughput comes last, since a shift of any other leaves it alone. */
export function quantitiesOfWell(
  { rates, throughput }: FlowingWell,
  { cutOffset }: AutoConstants,
): Quantity[] {
  const [oil, water, gas] = ['OP', 'WP', 'GP'].map((stream) => rates.get(stream));
  const others = [...rates.values()].filter((name) => !throughput.includes(name));
  const ratios = others.map((name) => ratioQuantity(name, name === gas && oil ? [oil] : throughput));
  const share = throughput.length === 2 ? [oilShareQuantity(oil!, water!, gas, cutOffset)] : [];
  return [...share, ...ratios, rateQuantity(throughput, [...rates.values()])];
}

/** The logarithm of a sum of rates. All of `vectors` move with it. */
export function rateQuantity(parts: readonly string[], vectors = parts): Quantity {
  return {
    kind: 'throughput',
    vectors,
    valuesIn: (source) => sumMatrices(parts.map(source)),
    toScale: (value, offset) => Math.log(value + offset),
    shift(curves, by, offsets) {
      const all = vectors.map((name) => curves.get(name)!);
      const factors = new Float64Array(by.columns);
      for (let t = 0; t < by.rows; t++) {
        const [rows, logs] = [all.map((own) => rowOf(own, t)), rowOf(by, t)];
        if (offsets?.[t])
          shiftWithOffset(
            rows,
            parts.map((name) => rowOf(curves.get(name)!, t)),
            logs,
            offsets[t],
          );
        else {
          for (let j = 0; j < factors.length; j++) factors[j] = Math.exp(logs[j]);
          for (const row of rows) for (let j = 0; j < row.length; j++) row[j] *= factors[j];
        }
      }
    },
  };
}

/** A member that was shut begins to flow with the other members' mix of fluids. */
function shiftWithOffset(
  rows: Float64Array[],
  parts: Float64Array[],
  by: Float64Array,
  offset: number,
): void {
  const whole = sumOf(parts.map(sumOf));
  const mix = rows.map((row) => sumOf(row) / whole);
  const before = parts[0].map((rate, j) => rate + (parts[1]?.[j] ?? 0));
  // Where all members flow, none stops.
  const least = Math.max(0, Math.min(...before)) / 2;
  by.forEach((log, j) => {
    const after = Math.max(least, (before[j] + offset) * Math.exp(log) - offset);
    for (let k = 0; k < rows.length; k++)
      rows[k][j] = before[j] > offset / 100 ? (rows[k][j] * after) / before[j] : mix[k] * after;
  });
}

/** The log-odds of oil against water. The offset on the water cut gives a dry well a place. Gas goes with the oil. */
function oilShareQuantity(oil: string, water: string, gas: string | undefined, cutOffset: number): Quantity {
  const oddsOf = (cut: number): number =>
    Math.max(1 - cut, LEAST_OIL) / (Math.max(cut, -cutOffset / 2) + cutOffset);
  return {
    kind: 'oilShare',
    vectors: gas ? [oil, water, gas] : [oil, water],
    valuesIn(source) {
      const [cuts, { data: ofOil }] = [copyOf(source(water)), source(oil)];
      for (let i = 0; i < ofOil.length; i++) cuts.data[i] /= cuts.data[i] + ofOil[i];
      return cuts;
    },
    toScale: (cut) => Math.log(oddsOf(cut)),
    shift(curves, { data: by }) {
      const [ofOil, ofWater, ofGas] = [
        curves.get(oil)!.data,
        curves.get(water)!.data,
        gas ? curves.get(gas)!.data : undefined,
      ];
      for (let i = 0; i < by.length; i++) {
        const liquid = ofOil[i] + ofWater[i];
        if (!(liquid > 0) || by[i] === 0) continue;
        const odds = oddsOf(ofWater[i] / liquid) * Math.exp(by[i]);
        const after = liquid * Math.min(1, (1 + cutOffset) / (1 + 1 / odds));
        if (ofGas) ofGas[i] *= after / Math.max(ofOil[i], LEAST_OIL * liquid);
        ofOil[i] = after;
        ofWater[i] = liquid - after;
      }
    },
  };
}

/** The logarithm of one rate over the sum of others. */
function ratioQuantity(name: string, base: readonly string[]): Quantity {
  return {
    ...rateQuantity([name]),
    kind: 'gasOilRatio',
    valuesIn(source) {
      const [ratios, { data: own }] = [sumMatrices(base.map(source)), source(name)];
      for (let i = 0; i < own.length; i++) ratios.data[i] = own[i] / ratios.data[i];
      return ratios;
    },
  };
}

/** Any other vector, as a share of its usual size, or the square root or logarithm of that. Each has slope 1 at that size. */
export function quantityOfVector(name: string, { prior }: VectorLayout, pinned: Pin['transform']): Quantity {
  const { data, columns } = priorCurves(prior, name);
  const isPressure = /^(W[BT]HP:|FPRP?$)/.test(name);
  // A pressure's size is that of its first report, which every plan shares.
  const first = Math.max(
    0,
    data.findIndex((value) => value !== 0),
  );
  const size = meanOf((isPressure ? data.subarray(first, first + columns) : data).map(Math.abs)) || 1;
  const transform = pinned !== 'none' && data.every((value) => value >= 0) ? pinned : 'none';
  const bend = size / 10;
  const [to, from] = {
    none: [(value: number) => value / size, (scaled: number) => scaled * size],
    sqrt: [
      (value: number) => 2 * Math.sqrt(Math.max(0, value + bend) / size),
      (scaled: number) => (size * Math.max(0, scaled) ** 2) / 4 - bend,
    ],
    log: [
      (value: number) => Math.log(Math.max(0, value) + bend),
      (scaled: number) => Math.exp(scaled) - bend,
    ],
  }[transform];
  return {
    kind: isPressure ? 'pressure' : 'other',
    vectors: [name],
    valuesIn: (source) => copyOf(source(name)),
    toScale: to,
    shift(curves, { data: by }) {
      const { data } = curves.get(name)!;
      for (let i = 0; i < data.length; i++) if (by[i] !== 0) data[i] = from(to(data[i]) + by[i]);
    },
  };
}

/** Zero has no logarithm. So where some members are shut and others flow, an offset is added to the rates of all. */
export function offsetOf({ kind }: Quantity, members: Float64Array): number {
  if (kind !== 'throughput') return 0;
  let [sum, least] = [0, Infinity];
  for (let j = 0; j < members.length; j++) {
    sum += members[j];
    if (members[j] < least) least = members[j];
  }
  return Math.max(0, (ALL_BUT_SHUT * sum) / members.length - least);
}

/** Puts the members' plain values on their scale, in place. A member that has none gets the mean of the others. */
export function putOnScale(quantity: Quantity, members: Float64Array, offset: number): void {
  let [sum, count] = [0, 0];
  for (let j = 0; j < members.length; j++) {
    members[j] = quantity.toScale(members[j], offset);
    if (Number.isFinite(members[j])) {
      sum += members[j];
      count++;
    }
  }
  if (count === members.length) return;
  for (let j = 0; j < members.length; j++)
    if (!Number.isFinite(members[j])) members[j] = count > 0 ? sum / count : 0;
}
