// The readings of how much each well produced or injected, beside what the members expect of it.

import { groupBy } from '../../../base/collections.js';
import { keptWith } from '../../../base/remember.js';
import { DAY, type Instant } from '../../../base/time.js';
import { rowOf, sumMatrices } from '../../../math/matrix.js';
import { meanOf, median, sumOf, varianceOf } from '../../../math/statistics.js';
import { indexVectors, totalOfRate } from '../../../model/ensemble.js';
import { ratesFromTotals } from '../../../model/implied-history.js';
import { byVector, type Observation } from '../../../model/observations.js';
import { simulatedUptime } from '../../../model/volumes.js';
import { priorCurves, type VectorLayout, type FlowingWell } from '../layout/layout.js';
import type { ReadingPeriod } from '../layout/periods.js';

export type SeriesByVector = ReadonlyMap<string, readonly Observation[]>;

/** The period of a snapshot begins at the reading before it. */
export interface ThroughputReading extends ReadingPeriod {
  readonly value: number;
  readonly error: number;
  /** Where it is the sum of oil and water: the oil. */
  readonly oil?: Observation;
  /** The share of the period on stream, by its hours. */
  readonly hours?: number;
}

export interface MeasuredWell {
  readonly well: FlowingWell;
  /** The measured rates that stand for its throughput. */
  readonly vectors: readonly string[];
  readonly readings: readonly ThroughputReading[];
}

/** A reading shows flow beyond doubt so many errors above zero. */
export const CLEAR_FLOW = 3;

/** For each role, its wells, or else its groups or the field: the first that is read about as often as any. */
export function measuredWells(layout: VectorLayout, series: SeriesByVector): MeasuredWell[] {
  const all = layout.wells.flatMap((well) => {
    const forms = throughputForms(well);
    const vectors = firstOfEnough(
      forms,
      forms.map((names) => readTogether(names, series).length),
    );
    return vectors ? { well, vectors, readings: throughputReadings(readTogether(vectors, series)) } : [];
  });
  return [...groupBy(all, ({ well }) => well.role).values()].flatMap((alike) => {
    const scopes = ['W', 'G', 'F'].map((scope) => alike.filter(({ well }) => well.scope === scope));
    const dates = scopes.map(
      (wells) => new Set(wells.flatMap(({ readings }) => readings.map(({ date }) => date))).size,
    );
    const wells = firstOfEnough(scopes, dates)!;
    // A group that holds another would count its downtime again.
    return wells.filter((one) => !wells.some((other) => holds(one, other, layout)));
  });
}

function holds(one: MeasuredWell, other: MeasuredWell, { rules }: VectorLayout): boolean {
  const [own, others] = [one, other].map(({ well: { throughput } }) => {
    const rule = rules.get(throughput[0]);
    return rule && 'sumOf' in rule ? rule.sumOf : throughput.slice(0, 1);
  });
  const isLarger =
    own.length > others.length || (own.length === others.length && one.well.key > other.well.key);
  return one.well.scope === 'G' && isLarger && others.every((part) => own.includes(part));
}

/** The sets of vectors whose sum can stand for a well's throughput, the best first. */
export function throughputForms({
  scope,
  owner,
  role,
  rates,
  throughput,
}: FlowingWell): (readonly string[])[] {
  if (role !== 'P') return [throughput];
  const others = ['LP', 'OP', 'GP'].map((stream) => [rates.get(stream) ?? `${scope}${stream}R${owner}`]);
  return [throughput, ...others];
}

export function firstOfEnough<Item>(items: readonly Item[], counts: readonly number[]): Item | undefined {
  return items.find((_, k) => counts[k] > 0 && counts[k] >= Math.max(...counts) / 2);
}

/** For each date on which all these vectors are measured, their observations. */
export function readTogether(names: readonly string[], series: SeriesByVector): Observation[][] {
  const [first, ...others] = names.map((name) => new Map(series.get(name)?.map((one) => [one.date, one])));
  return [...first].flatMap(([date, one]) =>
    others.every((own) => own.has(date)) ? [[one, ...others.map((own) => own.get(date)!)]] : [],
  );
}

function throughputReadings(together: readonly Observation[][]): ThroughputReading[] {
  const spacing = median(together.slice(1).map(([{ date }], i) => date - together[i][0].date)) || DAY;
  return together.map((parts, i) => {
    const {
      date,
      from = Math.max(date - spacing, together[i - 1]?.[0].date ?? -Infinity),
      uptime,
    } = parts[0];
    const value = sumOf(parts.map((part) => part.value));
    const error = Math.sqrt(sumOf(parts.map((part) => part.error ** 2)));
    // Exports write 0 for hours that nobody noted. Beside a volume, that is no stop.
    return {
      from,
      date,
      value,
      error,
      oil: parts[1] && parts[0],
      hours: uptime === 0 && value > 0 ? undefined : uptime,
    };
  });
}

/** What the members give for a sum of rates, by report. */
export interface Expectation {
  readonly mean: Float64Array;
  /** 1 where nine members in ten flow. Elsewhere a stop is part of the plan that they simulate. */
  readonly due: Float64Array;
  /** The members' relative spread, and that of their step from the report before. */
  readonly spread: Float64Array;
  readonly stepSpread: Float64Array;
}

const expectationOnce = keptWith<Expectation>();

export function expectationOf({ prior }: VectorLayout, vectors: readonly string[]): Expectation {
  return expectationOnce(prior, vectors.join(), () => {
    const rates = sumMatrices(vectors.map((name) => priorCurves(prior, name)));
    const each = (of: (row: Float64Array, t: number) => number): Float64Array =>
      new Float64Array(rates.rows).map((_, t) => of(rowOf(rates, t), t));
    const mean = each((row) => meanOf(row));
    const least = 1e-6 * Math.max(...mean);
    const steps = new Float64Array(rates.columns);
    return {
      mean,
      due: each((row) =>
        Number(row.reduce((count, rate) => count + Number(rate > least), 0) >= 0.9 * row.length),
      ),
      spread: each((row, t) => Math.sqrt(varianceOf(row)) / mean[t] || 0),
      stepSpread: each((row, t) => {
        const before = rowOf(rates, Math.max(0, t - 1));
        for (let j = 0; j < steps.length; j++)
          steps[j] = (2 * (row[j] - before[j])) / (row[j] + before[j]) || 0;
        return Math.sqrt(varianceOf(steps));
      }),
    };
  });
}

/** When a well first flows in any member. */
export function openingOf(layout: VectorLayout, { throughput }: FlowingWell): Instant {
  const { dates, start } = layout.prior;
  return dates[expectationOf(layout, throughput).mean.findIndex((rate) => rate > 0) - 1] ?? start;
}

/** The uptime that the deck plans for a well, as `WEFAC` does: its usual value from the report `first` up to `end`. */
export function regularityOf(
  layout: VectorLayout,
  { throughput }: FlowingWell,
  first: number,
  end: number,
): number {
  const { reported } = layout;
  const [positions, { due }] = [indexVectors(reported), expectationOf(layout, throughput)];
  const rate = positions.get(throughput[0])!;
  const total = totalOfRate(reported, rate, positions);
  return total === undefined
    ? 1
    : median(simulatedUptime(reported, rate, total).filter((_, t) => t >= first && t < end && due[t] > 0)) ||
        1;
}

const LEAST_TOTALS = 4;
/** The median size of a normal error less the mean of two others, in standard deviations. */
const MEDIAN_BEND = 0.6745 * Math.sqrt(1.5);

/**
 * Each vector's readings, with the rate of each period where only a running total is measured. Stops and discrepancy
 * show only in rates. A total that ever falls is no sum of booked volumes, and gives none.
 */
export function withRatesOfTotals(
  { prior, rules }: VectorLayout,
  observations: readonly Observation[],
): SeriesByVector {
  const series = byVector(observations);
  for (const [name, totals] of [...series]) {
    const rate = name.replace(/^(...)T/, '$1R');
    if (
      rate === name ||
      !rules.has(name) ||
      series.has(rate) ||
      totals.length < LEAST_TOTALS ||
      !indexVectors(prior).has(rate)
    )
      continue;
    const rates = ratesFromTotals(prior, indexVectors(prior).get(rate)!, totals);
    const flowing = rates.map(({ value }) => value).filter((value) => value > 0);
    if (flowing.length === 0 || rates.some(({ value }) => value < 0)) continue;

    // The rates are no more exact than their total, nor than their own scatter.
    const bends = flowing.slice(2).map((next, i) => Math.abs(1 - (flowing[i] + next) / 2 / flowing[i + 1]));
    const share = Math.max(totals.at(-1)!.error / totals.at(-1)!.value, median(bends) / MEDIAN_BEND || 0);
    const least = median(flowing) / 10;
    series.set(
      rate,
      rates.map((one) => ({ ...one, vector: rate, error: share * Math.max(one.value, least) })),
    );
  }
  return series;
}
