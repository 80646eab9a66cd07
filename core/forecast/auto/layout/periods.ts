// Between the periods of readings and the prior's report periods.

import { firstAtOrAfter, type Instant } from '../../../base/time.js';
import type { Ensemble } from '../../../model/ensemble.js';

export type TimeAxis = Pick<Ensemble, 'start' | 'dates'>;

export interface ReadingPeriod {
  readonly from: Instant;
  readonly date: Instant;
}

/** The position of the first report after a moment, or the number of reports. */
export function firstReportAfter({ dates }: TimeAxis, moment: Instant): number {
  return firstAtOrAfter(dates, moment + 1);
}

/** Calls `visit` for each report period that another period overlaps, with the overlap's length. */
export function forEachOverlap(
  axis: TimeAxis,
  { from, date }: ReadingPeriod,
  visit: (t: number, overlap: number) => void,
): void {
  const { start, dates } = axis;
  for (let t = firstReportAfter(axis, from); t < dates.length && (dates[t - 1] ?? start) < date; t++) {
    const overlap = Math.min(dates[t], date) - Math.max(dates[t - 1] ?? start, from);
    if (overlap > 0) visit(t, overlap);
  }
}

/** The mean over a period of a value that each report period has. */
export function meanOver(axis: TimeAxis, period: ReadingPeriod, values: ArrayLike<number>): number {
  let [sum, length] = [0, 0];
  forEachOverlap(axis, period, (t, overlap) => {
    sum += overlap * values[t];
    length += overlap;
  });
  return length > 0
    ? sum / length
    : values[Math.min(firstAtOrAfter(axis.dates, period.date), values.length - 1)];
}

/** The mean over each report period of a value that some readings have. It is 1 where none has. */
export function byReportPeriod<Reading extends ReadingPeriod>(
  axis: TimeAxis,
  readings: readonly Reading[],
  valueOf: (reading: Reading) => number,
): Float64Array {
  const [sums, lengths] = [0, 1].map(() => new Float64Array(axis.dates.length));
  for (const reading of readings) {
    forEachOverlap(axis, reading, (t, overlap) => {
      sums[t] += overlap * valueOf(reading);
      lengths[t] += overlap;
    });
  }
  return sums.map((sum, t) => (lengths[t] > 0 ? sum / lengths[t] : 1));
}
