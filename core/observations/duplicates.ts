import { basename } from 'node:path';
import { isoDate } from '../model/time.js';
import type { InputProblem } from '../problems.js';
import type { Datum } from './history.js';

/** Two values this close are one, written with different precision or converted from different units. */
const SAME = 1e-7;

/** A vector's data in order of date, with one for each. Two values for one date go to `problems`. */
export function withoutDuplicates(vector: string, data: readonly Datum[], problems: InputProblem[]): Datum[] {
  const kept: Datum[] = [];
  for (const datum of data.toSorted((a, b) => a.date - b.date)) {
    const before = kept.at(-1);
    if (before?.date !== datum.date) kept.push(datum);
    else if (Math.abs(before.value - datum.value) > SAME * Math.abs(datum.value))
      problems.push(conflict(vector, before, datum));
    // The larger error wins, so that the order of the rows changes nothing.
    else if ((datum.error ?? 0) > (before.error ?? 0)) kept[kept.length - 1] = datum;
  }
  return kept;
}

function conflict(vector: string, first: Datum, { file, line, date, from, value }: Datum): InputProblem {
  const place = `${basename(first.file)}${first.line === undefined ? '' : `:${first.line}`}`;
  const message = `${vector} on ${isoDate(from ?? date)} is ${value} here, but ${first.value} at ${place}. Remove one of them.`;
  return { file, line, message };
}
