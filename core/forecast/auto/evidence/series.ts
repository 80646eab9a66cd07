// The history as `auto` sees it: a series of super-observations for each quantity of each well.

import { groupBy } from '../../../base/collections.js';
import { firstAtOrAfter, type Instant, YEAR } from '../../../base/time.js';
import { addScaled, type Matrix, rowOf, takeRows, zeros } from '../../../math/matrix.js';
import { meanOf, sumOf } from '../../../math/statistics.js';
import { indexVectors } from '../../../model/ensemble.js';
import { mixAt, type Observation } from '../../../model/observations.js';
import { holdsBackwards } from '../../../model/vector.js';
import { errorOfSum } from '../../residuals.js';
import type { CurveSource } from '../derive.js';
import type { VectorLayout } from '../layout/layout.js';
import { forEachOverlap, type ReadingPeriod } from '../layout/periods.js';
import { offsetOf, putOnScale, type Quantity } from '../layout/quantities.js';

/** A quantity's plain value from one or two measured vectors. */
export interface Form {
  readonly vectors: readonly string[];
  readonly formula: (first: number, second: number) => number;
}

/** What a series is of. */
export interface SeriesSubject extends Form {
  /** Unique among the series. It names the random draws. */
  readonly name: string;
  readonly quantity: Quantity;
  /** When its discrepancy starts, and whether it differs from zero by then. */
  readonly start: Instant;
  readonly hasHeadStart: boolean;
  readonly jumps: readonly Instant[];
  /** Periods whose rate shows their downtime, and so nothing of the level. */
  readonly dips: readonly ReadingPeriod[];
}

/** The mean of some neighbouring readings. */
export interface SuperObservation {
  readonly moment: Instant;
  /** How many months' scatter it averages. */
  readonly months: number;
  readonly value: number;
  /** The value and its variance on the quantity's scale. */
  readonly observed: number;
  readonly variance: number;
  /** For each of the form's vectors, the weight of each report from `first` on. */
  readonly weights: readonly { first: number; weights: number[] }[];
}

export interface MeasuredSeries extends SeriesSubject {
  readonly points: readonly SuperObservation[];
  /** The prior's values on the same scale: points by members. */
  readonly members: Matrix;
}

export interface SeriesContext {
  readonly layout: VectorLayout;
  /** The prior, with the history's downtime. */
  readonly operated: CurveSource;
  readonly today: Instant;
  readonly correlationDays?: number;
  /** A series of no more reports than this is not merged. */
  readonly fewReports: number;
}

/** A span is this share of its age long. */
const SPAN_PER_AGE = 1 / 8;
export const MONTHS_PER_YEAR = 12;

/**
 * Merges readings into spans of whole report periods, which grow with their age and break at a jump. So twenty years make
 * about forty, and a long history costs little more than a short one.
 *
 * @param readings For each of the form's vectors.
 * @returns With the series, the readings that have a part in it: those of a span in which each vector is read.
 */
export function measureSeries(
  subject: SeriesSubject,
  readings: readonly (readonly Observation[])[],
  context: SeriesContext,
): { series: MeasuredSeries; used: Observation[] } {
  const { quantity, dips } = subject;
  const spans = intoSpans(readings, subject, context).filter((span) => span.every((own) => own.length > 0));
  const isDip = ({ date }: Observation): boolean => dips.some((dip) => dip.from < date && date <= dip.date);
  const telling = spans.filter(([own]) => 2 * own.filter(isDip).length < own.length);
  const weights = telling.map((span) => span.map((own) => reportWeights(own, context.layout)));
  const members = valuesOf(
    { ...subject, points: weights.map((own) => ({ weights: own })) },
    context.operated,
    context.layout,
  );

  const kept: number[] = [];
  const points = telling.flatMap((span, i): SuperObservation | [] => {
    const row = rowOf(members, i);
    const offset = offsetOf(quantity, row);
    if (!row.some((value) => Number.isFinite(quantity.toScale(value, offset)))) return [];
    putOnScale(quantity, row, offset);
    const point = onScale(subject, span, offset, context.correlationDays);
    if (!Number.isFinite(point.observed + point.variance)) return [];
    kept.push(i);
    return {
      ...point,
      weights: weights[i],
      moment: meanOf(Float64Array.from(span[0], (reading) => momentOf(reading, context.layout))),
      months: monthsIn(span[0]),
    };
  });
  return { series: { ...subject, points, members: takeRows(members, kept) }, used: spans.flat(2) };
}

/** The members' plain values: points by members. */
export function valuesOf(
  { vectors, formula, points }: Form & { points: readonly Pick<SuperObservation, 'weights'>[] },
  source: CurveSource,
  { prior }: VectorLayout,
): Matrix {
  const [first, second] = [0, 1].map(() => zeros(points.length, prior.members.length));
  if (points.length === 0) return first;
  vectors.forEach((name, k) => {
    const curves = source(name);
    points.forEach((point, i) => {
      const into = rowOf(k === 0 ? first : second, i);
      point.weights[k].weights.forEach((weight, n) =>
        addScaled(into, weight, rowOf(curves, point.weights[k].first + n)),
      );
    });
  });
  for (let i = 0; i < first.data.length; i++) first.data[i] = formula(first.data[i], second.data[i]);
  return first;
}

function intoSpans(
  readings: readonly (readonly Observation[])[],
  { jumps, start }: SeriesSubject,
  { layout, today, fewReports }: SeriesContext,
): Observation[][][] {
  const { dates } = layout.prior;
  const byReport = readings.map((own) =>
    groupBy(own, ({ date }) => Math.min(firstAtOrAfter(dates, date), dates.length - 1)),
  );
  const reports = [...new Set(byReport.flatMap((own) => [...own.keys()]))].sort((a, b) => b - a);
  const spans: number[][] = [];
  let opens = Infinity;
  for (const t of reports) {
    if (dates[t] <= opens || reports.length <= fewReports) {
      spans.unshift([]);
      opens = Math.max(
        dates[t] - SPAN_PER_AGE * (today - dates[t]),
        ...[start, ...jumps].filter((jump) => jump < dates[t]),
      );
    }
    spans[0].unshift(t);
  }
  return spans.map((span) => byReport.map((own) => span.flatMap((t) => own.get(t) ?? [])));
}

/** The middle of a reading's period. A snapshot of a rate stands for the report period that it is compared with. */
function momentOf({ vector, date, from }: Observation, { prior }: VectorLayout): Instant {
  if (from !== undefined) return (from + date) / 2;
  if (!holdsBackwards(prior.vectors[indexVectors(prior).get(vector)!].kind)) return date;
  const t = Math.min(firstAtOrAfter(prior.dates, date), prior.dates.length - 1);
  return ((prior.dates[t - 1] ?? prior.start) + prior.dates[t]) / 2;
}

/** A period counts by its length. */
function sharesOf(readings: readonly Observation[]): number[] {
  const arePeriods = readings.every(({ from }) => from !== undefined);
  const lengths = readings.map(({ date, from }) => (arePeriods ? date - from! : 1));
  const sum = sumOf(lengths);
  return lengths.map((length) => length / sum);
}

/** Like is compared with like: a snapshot with the members' value at that moment, and a period with their mean over it. */
function reportWeights(
  readings: readonly Observation[],
  { prior }: VectorLayout,
): SuperObservation['weights'][number] {
  const [vector, shares, byReport] = [
    indexVectors(prior).get(readings[0].vector)!,
    sharesOf(readings),
    new Map<number, number>(),
  ];
  const add = (t: number, weight: number): unknown =>
    weight !== 0 && byReport.set(t, (byReport.get(t) ?? 0) + weight);
  readings.forEach(({ date, from }, i) => {
    if (from !== undefined)
      return forEachOverlap(prior, { from, date }, (t, overlap) =>
        add(t, (shares[i] * overlap) / (date - from)),
      );
    const { row, weight, weightBefore } = mixAt(prior, vector, date);
    add(row % prior.dates.length, shares[i] * weight);
    add((row % prior.dates.length) - 1, shares[i] * weightBefore);
  });
  const [first, last] = [Math.min(...byReport.keys()), Math.max(...byReport.keys())];
  return {
    first,
    weights: Array.from({ length: Math.max(0, last + 1 - first) }, (_, n) => byReport.get(first + n) ?? 0),
  };
}

function onScale(
  { quantity, formula }: SeriesSubject,
  span: readonly Observation[][],
  offset: number,
  correlationDays?: number,
): Pick<SuperObservation, 'value' | 'observed' | 'variance'> {
  const shares = span.map(sharesOf);
  const errors = span.map((own, k) => errorOfSum(own, shares[k], correlationDays));
  const means = span.map((own, k) => sumOf(own.map(({ value }, i) => shares[k][i] * value)));
  const scaled = (parts: readonly number[]): number =>
    quantity.toScale(formula(parts[0], parts[1] ?? 0), offset);
  // Noise can take a weak rate to zero or below, which has no logarithm.
  const level = Number.isFinite(scaled(means))
    ? means
    : means.map((mean, k) => Math.max(mean, errors[k] / 2));
  const changes = errors.map((error, k) => {
    const [low, high] = [Math.max(level[k] - error, Math.min(level[k], level[k] / 2)), level[k] + error];
    return ((scaled(level.with(k, high)) - scaled(level.with(k, low))) * error) / (high - low) || 0;
  });
  return {
    value: formula(level[0], level[1] ?? 0),
    observed: scaled(level),
    variance: sumOf(changes.map((change) => change ** 2)),
  };
}

/** Snapshots far apart count as a month each. */
function monthsIn(readings: readonly Observation[]): number {
  const months = readings.map(({ date, from }, i) => {
    const length = (MONTHS_PER_YEAR * (date - (from ?? readings[i - 1]?.date ?? -Infinity))) / YEAR;
    return from === undefined ? Math.min(1, length) : length;
  });
  return Math.max(1, sumOf(months));
}
