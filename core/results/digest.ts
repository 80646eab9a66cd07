import { isoDate } from '../model/time.js';
import { type Fit, fitByVector } from './fit.js';
import { type Statistics, statisticsOf } from './statistics.js';
import type { Results } from './summary.js';

/** Results with the figures that several of their files show. */
export interface Digest extends Results {
  statistics: { prior: Statistics; posterior: Statistics };
  fits: Fit[];
}

/** Refuses results in which any number is not finite: no file is better than one that holds NaN. */
export function digestOf(results: Results): Digest {
  const { summary, prior, posterior, observations } = results;
  const statistics = { prior: statisticsOf(prior.values), posterior: statisticsOf(posterior.values) };
  for (const [which, { std }] of Object.entries(statistics)) {
    const row = std.findIndex((value) => !Number.isFinite(value));
    if (row < 0) continue;
    const { name } = prior.vectors[Math.floor(row / prior.dates.length)];
    refuse(`The ${which}'s ${name} at ${isoDate(prior.dates[row % prior.dates.length])}`);
  }
  const faulty = observations.find(({ value, error }) => !Number.isFinite(value / error + error));
  if (faulty) refuse(`The observation of ${faulty.vector} at ${isoDate(faulty.date)}`);
  for (const [path, value] of leavesOf(summary)) {
    if (typeof value === 'number' && !Number.isFinite(value)) refuse(`The summary's ${path}`);
  }
  return { ...results, summary: summary, statistics, fits: fitByVector(results) };
}

/** Each plain value inside an object, with its dotted path. */
export function leavesOf(value: unknown, path = ''): [string, string | number | boolean][] {
  if (value === undefined || value === null) return [];
  if (typeof value !== 'object') return [[path, value as string | number | boolean]];
  return Object.entries(value).flatMap(([key, inner]) => leavesOf(inner, path ? `${path}.${key}` : key));
}

function refuse(what: string): never {
  throw new RangeError(`${what} is not a finite number, so no results were written.`);
}
