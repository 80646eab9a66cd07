import { readFile } from 'node:fs/promises';
import type { Instant } from '../../core/base/time.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { rowOf } from '../../core/math/matrix.js';
import { median, sumOf } from '../../core/math/statistics.js';
import { type Ensemble, indexVectors } from '../../core/model/ensemble.js';
import { volumesBetween } from '../../core/model/volumes.js';
import type { Localization } from '../../core/study/inversion-settings.js';
import { scoreForecast } from '../../core/validation/scores.js';

/** One history whose future is known. */
export interface Trial {
  /** The row of the scoreboard that it counts towards. */
  readonly row: string;
  readonly name: string;
  /** For the method `localized`. */
  readonly localization: Localization;
  /** Makes the case when it is needed, since all cases together would fill the memory. */
  load(): Promise<ForecastCase> | ForecastCase;
  score(forecast: (seed?: number) => Ensemble): Tally[];
}

/** Over the trials of a row, the coverage is Σ hits / Σ cases and the error Σ miss / Σ scale. */
export interface Tally {
  readonly measure: string;
  readonly hits: number;
  readonly cases: number;
  readonly miss: number;
  readonly scale: number;
}

/** With no map, the paper's method can be localized in time alone. */
export const IN_TIME: Localization = { days: 6000 };

/** A forecast of one volume, beside what came. */
export interface KnownVolume {
  readonly members: Float64Array;
  readonly truth: number;
}

/** The growth of a total from each of these dates to the next. */
export function knownVolumes(
  forecast: Ensemble,
  total: string,
  dates: readonly Instant[],
  truths: readonly number[],
): KnownVolume[] {
  const volumes = volumesBetween(forecast, indexVectors(forecast).get(total)!, dates);
  return truths.map((truth, i) => ({ members: rowOf(volumes, i), truth }));
}

/** Each year's sum over the wells. */
export function summedVolumes(wells: readonly KnownVolume[][]): KnownVolume[] {
  return wells[0].map(({ members }, year) => ({
    members: members.map((_, j) => sumOf(wells.map((years) => years[year].members[j]))),
    truth: sumOf(wells.map((years) => years[year].truth)),
  }));
}

/** The error is the CRPS over the true volume. Nothing is easy to forecast, so only volumes over `least` count for coverage. */
export function tallyOf(measure: string, volumes: readonly KnownVolume[], least = -Infinity): Tally {
  const scores = volumes.map(({ members, truth }) => scoreForecast(members, truth));
  const counted = scores.filter((_, i) => Math.max(volumes[i].truth, median(volumes[i].members)) > least);
  return {
    measure,
    hits: counted.filter(({ inside }) => inside).length,
    cases: counted.length,
    miss: sumOf(scores.map(({ crps }) => crps)),
    scale: sumOf(volumes.map(({ truth }) => truth)),
  };
}

/** The sums of so many values at a time. */
export function sumsOf(values: readonly number[], size: number): number[] {
  return Array.from({ length: Math.floor(values.length / size) }, (_, k) =>
    sumOf(values.slice(k * size, (k + 1) * size)),
  );
}

export type CsvRow = Record<string, string>;

/** The rows of a plain CSV file, by the names of its columns. */
export async function readRows(file: string): Promise<CsvRow[]> {
  const [header, ...rows] = (await readFile(file, 'utf8'))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(header.map((name, k) => [name, cells[k]])));
}

/** Months since January 1970, of `2015-03`. */
export function monthNumber(month: string): number {
  return 12 * (Number(month.slice(0, 4)) - 1970) + Number(month.slice(5, 7)) - 1;
}
