import type { Ensemble } from '../model/ensemble.js';
import { firstAtOrAfter, type Instant } from '../model/time.js';

/** How many reports it takes to reach a date. */
export function datesUpTo({ dates }: Pick<Ensemble, 'dates'>, date: Instant): number {
  return Math.min(firstAtOrAfter(dates, date) + 1, dates.length);
}

/** At most `most` whole numbers from `first` to `last`, evenly spaced, and ending in `last`. */
export function evenlySpaced(first: number, last: number, most: number): number[] {
  const length = last - first + 1;
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, k) => first - 1 + Math.round(((k + 1) * length) / count));
}
