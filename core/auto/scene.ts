import { type Balance, findBalance } from '../forecast/balance.js';
import type { Case } from '../forecast/case.js';
import { frame } from '../forecast/frame.js';
import { Likelihood } from '../inversion/likelihood.js';
import { type Noise, seededNoise } from '../inversion/noise.js';
import type { Problem } from '../inversion/problem.js';
import { type Matrix, rowRange, zeros } from '../linalg/matrix.js';
import { curvesOf } from '../model/ensemble.js';
import { byVector, historyEnd, type Observation } from '../model/observations.js';
import { datesUpTo } from './dates.js';
import { levelsOf } from './levels.js';
import { type Limits, limitsOf } from './limits.js';
import { distancesBetween } from './nearness.js';
import { findPlaces, type Place } from './places.js';
import type { Recipe } from './recipe.js';
import { kneeOf } from './transform.js';

/** Observations of one vector that follow each other in the likelihood. */
export interface Stretch {
  readonly vector: number;
  readonly first: number;
  count: number;
}

/** A case, laid out once for all the analyses that `auto` makes of it. Vectors go by their position in the prior. */
export class Scene {
  readonly given: Case;
  readonly balance: Balance;
  readonly problem: Required<Problem>;
  readonly likelihood: Likelihood;
  /** The observations without their noise, in the likelihood's order. */
  readonly levels: readonly Observation[];
  /** The day of the last observation, and the days since the first. */
  readonly history: { end: number; length: number };
  readonly noise: Noise;
  readonly places: readonly Place[];
  /** The primary vectors on which the members differ. */
  readonly uncertain: readonly number[];
  /** The observations of each place. */
  readonly stretches: readonly Stretch[][];
  /** The position of the first date after the history, or the number of dates. */
  readonly future: number;
  readonly #slots: Map<number, number>;
  readonly #series: Map<string, Observation[]>;
  readonly #limits = new Map<number, Limits>();
  readonly #knees = new Map<number, number>();
  readonly #distances: Partial<Record<Recipe['nearness'], Matrix>> = {};

  constructor(given: Case, seed: number) {
    const { prior, observations } = given;
    const balance = findBalance(prior);
    this.given = given;
    this.balance = balance;
    this.problem = frame(given, balance);
    this.likelihood = new Likelihood(this.problem);
    const levels = levelsOf(observations);
    this.levels = Array.from(this.likelihood.order, (i) => levels[i]);
    const days = this.likelihood.days.toSorted();
    this.history = { end: days[days.length - 1], length: days[days.length - 1] - days[0] };
    this.noise = seededNoise(seed, this.likelihood);
    this.places = findPlaces(prior);
    this.stretches = this.#findStretches();
    this.future = datesUpTo(prior, historyEnd(observations));
    this.#series = byVector(observations);
    this.#slots = new Map(balance.primary.map(({ vector }, slot) => [vector, slot]));
    this.uncertain = this.places.flatMap(({ vectors }) => vectors.filter((vector) => this.isPrimary(vector)));
  }

  observationsOf(vector: number): readonly Observation[] {
    return this.#series.get(this.given.prior.vectors[vector].name) ?? [];
  }

  /** Whether a vector is updated itself, and does not follow from others. */
  isPrimary(vector: number): boolean {
    return this.#slots.has(vector);
  }

  /** A primary vector's dates by members, as a view into a matrix that is laid out as the problem is. */
  curvesIn(values: Matrix, vector: number): Matrix {
    const dates = this.given.prior.dates.length;
    return rowRange(values, (this.#slots.get(vector) ?? NaN) * dates, dates);
  }

  /** What a primary vector must stay within. */
  limits(vector: number): Limits {
    const bounds = this.balance.primary[this.#slots.get(vector) ?? NaN];
    const limits = this.#limits.get(vector) ?? limitsOf(curvesOf(this.given.prior, vector), bounds);
    this.#limits.set(vector, limits);
    return limits;
  }

  knee(vector: number, { transform }: Recipe): number {
    if (transform === 'none') return Infinity;
    const knee = this.#knees.get(vector) ?? kneeOf(curvesOf(this.given.prior, vector).data);
    this.#knees.set(vector, knee);
    return knee;
  }

  /** How much the data of each place (columns) count at each place (rows). One row stands for all if they agree. */
  weights({ reach, nearness }: Recipe): Matrix {
    if (reach === 'field') {
      const ones = zeros(1, this.places.length);
      ones.data.fill(1);
      return ones;
    }
    const { prior, wells } = this.given;
    const map = nearness === 'map' ? wells : new Map();
    const distances = (this.#distances[nearness] ??= distancesBetween(this.places, prior, map));
    return { ...distances, data: distances.data.map((away) => (away === 0 ? 1 : Math.exp(-away / reach))) };
  }

  #findStretches(): Stretch[][] {
    const stretches = this.places.map((): Stretch[] => []);
    const homes = new Map(this.places.flatMap(({ vectors }, p) => vectors.map((v) => [v, stretches[p]])));
    let open: Stretch | undefined;
    this.likelihood.rows.forEach((row, first) => {
      const vector = this.problem.layout.series[row];
      if (open?.vector !== vector) {
        open = { vector, first, count: 0 };
        homes.get(vector)?.push(open);
      }
      open.count++;
    });
    return stretches;
  }
}
