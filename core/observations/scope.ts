import { DAY, type Instant, parseIsoDate } from '../model/time.js';
import type { ObservationSettings } from '../study/observation-settings.js';
import type { Reading } from './history.js';
import { means } from './names.js';

/** Whether a reading is known by `until`. A period is known once it is over. */
export function knownBy(until: string | undefined): (reading: Reading) => boolean {
  const last = lastInstantOf(until);
  return (reading) => momentOf(reading) <= last;
}

/** Whether `observations.exclude` names a reading of this vector. */
export function excludedBy(
  { exclude = [] }: ObservationSettings,
  vector: string,
): (reading: Reading) => boolean {
  const periods = exclude
    .map((rule) => (typeof rule === 'string' ? { vectors: rule } : rule))
    .filter(({ vectors = '*' }) => [vectors].flat().some((pattern) => means(pattern, vector)))
    .map(({ from, to }) => [from === undefined ? -Infinity : parseIsoDate(from)!, lastInstantOf(to)]);
  return (reading) =>
    periods.some(([first, last]) => momentOf(reading) >= first && (reading.from ?? reading.date) <= last);
}

/** Whether a reading is the zero that a shut well shows in place of a pressure or a gas-oil ratio. */
export function shutIn({ shutIn }: ObservationSettings, vector: string): (reading: Reading) => boolean {
  const applies = shutIn !== 'keep' && /^(W[BT]HP|WBP\d?|[FGW]G[OL]R)(:|$)/.test(vector);
  return ({ value }) => applies && value === 0;
}

/** A period ends at midnight, which belongs to the next day. */
function momentOf({ date, from }: Reading): Instant {
  return from === undefined ? date : date - 1;
}

/** A date without a time stands for its whole day. */
function lastInstantOf(date: string | undefined): Instant {
  if (date === undefined) return Infinity;
  return parseIsoDate(date)! + (date.includes(':') ? 0 : DAY - 1);
}
