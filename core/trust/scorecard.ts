import { evenlySpaced } from '../auto/dates.js';
import type { Case } from '../forecast/case.js';
import { rowOf } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import { historyEnd, predict } from '../model/observations.js';
import { firstAtOrAfter, isoDate } from '../model/time.js';
import { keywordOf, type Vector, wellOf } from '../model/vector.js';
import type { ErrorModel } from './error-model.js';
import type { Score, Validation } from './evidence.js';
import { judge } from './statistics.js';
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
  #truths = 0;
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
      // Vectors of one keyword share a unit, as rates do, and add up. Others count alike, whatever their size.
      const alike = 1 / items.reduce((sum, { scatter }) => sum + scatter, 0);
      const tallies = (horizon: string): Item['tallies'] => {
        const ofKind = { tally: tallyOf(this.#byKind, kind), weight: kind === 'other' ? alike : 1 };
        if (!leading.has(vector)) return [ofKind];
        const ofHorizon = tallyOf(this.#byHorizon, horizon);
        if (vector.kind !== 'rate') return [ofKind, { tally: ofHorizon, weight: alike }];
        return [ofKind, ...[ofHorizon, tallyOf(this.#main, 'rates')].map((tally) => ({ tally, weight: 1 }))];
      };
      items.forEach((item, k) => this.#track(item, tallies(horizons[k])));
    });

    for (const [fluid, vector] of Object.entries(TOTALS)) {
      if (!prior.vectors.some(({ name }) => name === vector)) continue;
      const item = itemOf(prior, (ensemble) => remainingOf(ensemble, vector, today), -Infinity);
      const isHeadline = fluid !== 'gas' || !this.#main.has('oil');
      const main = [fluid, ...(isHeadline ? ['totals'] : [])].map((key) => tallyOf(this.#main, key));
      this.#track(
        item,
        [...main, tallyOf(this.#byKind, vector)].map((tally) => ({ tally, weight: 1 / item.scatter })),
      );
    }
  }

  /** Scores a forecast that had the member in `column` as its truth. */
  add(column: number, posterior: Ensemble): void {
    const truth = this.#truths++;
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

  result(): Omit<Validation, 'method' | 'mismatch'> {
    return {
      truths: this.#truths,
      ...Object.fromEntries(scoresOf(this.#main)),

      byKind: scoresOf(this.#byKind).map(([kind, score]) => ({ kind, ...score })),
      byHorizon: scoresOf(this.#byHorizon).map(([horizon, score]) => ({ horizon, ...score })),
    };
  }

  #track(item: Item, tallies: Item['tallies']): void {
    if (item.scatter > 0) this.#items.push({ ...item, tallies });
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
