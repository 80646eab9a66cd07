import { evenlySpaced } from '../auto/spacing.js';
import type { Case } from '../forecast/case.js';
import { mismatchOf } from '../forecast/match.js';
import { meanOf } from '../inversion/anomalies.js';
import { rowOf } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import { historyEnd, predict } from '../model/observations.js';
import { firstAtOrAfter, isoDate } from '../model/time.js';
import { keywordOf, type Vector, wellOf } from '../model/vector.js';
import type { ErrorModel } from './error-model.js';
import type { Score, Validation } from './evidence.js';
import { judge, median } from './statistics.js';
import { Tally } from './tally.js';

/** A quantity that is forecast and scored. */
interface Item {
  /** The members' values of it. */
  of(ensemble: Ensemble): Float64Array;
  /** Only truths above this count towards coverage, since a rate of zero is easy to forecast. */
  floor: number;
  prior: Float64Array;
  /** The sum of the distances between all pairs of the prior's members. */
  scatter: number;
  tallies: { tally: Tally; weight: number }[];
}

const HORIZONS = 3;
const TOTALS = { oil: 'FOPT', water: 'FWPT', gas: 'FGPT' };

/** Scores forecasts of a case's own members, on the dates after its history. */
export class Scorecard {
  readonly #items: Item[] = [];
  readonly #mismatches: number[] = [];
  readonly #main = new Map<string, Tally>();
  readonly #byKind = new Map<string, Tally>();
  readonly #byHorizon = new Map<string, Tally>();

  /** Neighbouring dates say much the same, so `mostDates` of them are scored. */
  constructor({ prior, observations }: Case, errors: ErrorModel, mostDates: number) {
    const today = historyEnd(observations);
    const dates = evenlySpaced(firstAtOrAfter(prior.dates, today + 1), prior.dates.length - 1, mostDates);
    if (dates.length === 0) return;
    const horizons = horizonsOf(dates.map((t) => prior.dates[t]));
    const leading = leadingVectors(prior.vectors, errors);

    prior.vectors.forEach((vector, position) => {
      if (vector.kind === 'total' && !leading.has(vector)) return;
      const kind = vector.name.includes(':') || vector.kind !== 'other' ? keywordOf(vector.name) : 'other';
      const floor = vector.kind === 'rate' ? errors.floorOf(vector.name) : -Infinity;
      const items = dates.map((t) =>
        itemOf(prior, ({ values }) => rowOf(values, position * prior.dates.length + t), floor),
      );
      // Rates share a unit and add up. Other vectors count alike, whatever their size.
      const weight = vector.kind === 'rate' ? 1 : 1 / items.reduce((sum, { scatter }) => sum + scatter, 0);
      items.forEach((item, k) => {
        this.#track(item, weight, [
          tallyOf(this.#byKind, kind),
          ...(leading.has(vector) ? [tallyOf(this.#byHorizon, horizons[k])] : []),
          ...(leading.has(vector) && vector.kind === 'rate' ? [tallyOf(this.#main, 'rates')] : []),
        ]);
      });
    });

    for (const [fluid, vector] of Object.entries(TOTALS)) {
      if (!prior.vectors.some(({ name }) => name === vector)) continue;
      const item = itemOf(prior, (ensemble) => remainingOf(ensemble, vector, today), -Infinity);
      const isHeadline = fluid !== 'gas' || !this.#main.has('oil');
      const main = [fluid, ...(isHeadline ? ['totals'] : [])].map((key) => tallyOf(this.#main, key));
      this.#track(item, 1 / item.scatter, [...main, tallyOf(this.#byKind, vector)]);
    }
  }

  /** Scores the posterior of `made`: the case in which the member in `column` was the truth. */
  add(column: number, made: Case, posterior: Ensemble): void {
    const truth = this.#mismatches.push(meanOf(mismatchOf(posterior, made))) - 1;
    for (const item of this.#items) {
      const value = item.prior[column];
      const { inside, crps } = judge(item.of(posterior), value);
      const outcome = {
        inside: value > item.floor ? inside : undefined,
        crps,
        priorCrps: priorCrps(item, value),
      };
      for (const { tally, weight } of item.tallies) tally.add(truth, outcome, weight);
    }
  }

  result(method: string): Validation {
    return {
      method,
      truths: this.#mismatches.length,
      ...Object.fromEntries(scoresOf(this.#main)),
      mismatch: median(this.#mismatches),
      byKind: scoresOf(this.#byKind).map(([kind, score]) => ({ kind, ...score })),
      byHorizon: scoresOf(this.#byHorizon).map(([horizon, score]) => ({ horizon, ...score })),
    };
  }

  #track(item: Item, weight: number, tallies: readonly Tally[]): void {
    if (item.scatter > 0) this.#items.push({ ...item, tallies: tallies.map((tally) => ({ tally, weight })) });
  }
}

/** The vectors that the main score is about: well rates of the observed kinds, or the nearest thing to them. */
function leadingVectors(vectors: readonly Vector[], errors: ErrorModel): Set<Vector> {
  const rates = vectors.filter(({ kind }) => kind === 'rate');
  const wellRates = rates.filter(({ name }) => wellOf(name) !== undefined);
  const observed = wellRates.filter(({ name }) => errors.floorOf(name) > 0);
  const curves = vectors.filter(({ kind }) => kind !== 'total');
  return new Set([observed, wellRates, rates, curves].find((some) => some.length > 0) ?? vectors);
}

/** For each date, the name of the third of the forecast that it lies in. */
function horizonsOf(dates: readonly number[]): string[] {
  const thirds = dates.map((_, k) => Math.floor((HORIZONS * k) / dates.length));
  return thirds.map((third) => `to ${isoDate(dates[thirds.lastIndexOf(third)])}`);
}

function remainingOf(ensemble: Ensemble, vector: string, today: number): Float64Array {
  const ends = predict(
    ensemble,
    [today, ensemble.dates[ensemble.dates.length - 1]].map((date) => ({ vector, date })),
  );
  return rowOf(ends, 1).map((value, j) => value - ends.data[j]);
}

function itemOf(ensemble: Ensemble, of: Item['of'], floor: number): Item {
  const prior = of(ensemble);
  const scatter = prior
    .toSorted()
    .reduce((sum, value, j, all) => sum + (value - all[0]) * (2 * j + 1 - all.length), 0);
  return { of, floor, prior, scatter, tallies: [] };
}

/** The CRPS of the prior without the member whose value this is. */
function priorCrps({ prior, scatter }: Item, value: number): number {
  const others = prior.length - 1;
  let miss = 0;
  for (let j = 0; j < prior.length; j++) miss += Math.abs(prior[j] - value);
  return miss / others - (scatter - miss) / (others * Math.max(1, others - 1));
}

function tallyOf(tallies: Map<string, Tally>, key: string): Tally {
  const tally = tallies.get(key) ?? new Tally();
  tallies.set(key, tally);
  return tally;
}

function scoresOf(tallies: Map<string, Tally>): [string, Score][] {
  return [...tallies].flatMap(([key, tally]): [string, Score][] => {
    const score = tally.score();
    return score ? [[key, score]] : [];
  });
}
