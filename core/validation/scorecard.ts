import type { ForecastCase } from '../forecast/case.js';
import type { InferredErrors } from '../forecast/error-model.js';
import type { Ensemble } from '../model/ensemble.js';
import { quantitiesOf, type ScoredQuantity, type ScoreGroup } from './quantities.js';
import {
  crpsOf,
  distanceFrom,
  type Score,
  ScoreAccumulator,
  scoreForecast,
  type TruthSums,
  type Validation,
} from './scores.js';

/** One for each quantity that is scored. */
export type Marks = ReturnType<typeof scoreForecast>[];

/** Scores forecasts of a case's own members, on the dates after its history. */
export class Scorecard {
  readonly #quantities: (ScoredQuantity & { prior: Float64Array })[];
  readonly #accumulators: Record<ScoreGroup['section'], Map<string, ScoreAccumulator>> = {
    main: new Map(),
    kind: new Map(),
    horizon: new Map(),
  };
  #truths = 0;

  constructor(forecastCase: ForecastCase, errors: InferredErrors, mostDates: number) {
    this.#quantities = quantitiesOf(forecastCase, errors, mostDates).map((one) => ({
      ...one,
      prior: one.of(forecastCase.prior),
    }));
  }

  /** How a forecast fares that had the member in `column` as its truth. */
  mark(column: number, posterior: Ensemble): Marks {
    return this.#quantities.map((quantity) => scoreForecast(quantity.of(posterior), quantity.prior[column]));
  }

  add(column: number, marks: Marks): void {
    const truth = this.#truths++;
    for (const [k, { prior, floor, scatter, groups }] of this.#quantities.entries()) {
      const [value, { inside, crps }] = [prior[column], marks[k]];
      // The prior is scored without the truth too.
      const miss = distanceFrom(prior, value);
      const priorCrps = crpsOf(miss, scatter - miss, prior.length - 1);
      const outcome = { inside: value > floor ? inside : undefined, crps, priorCrps };
      for (const group of groups) this.#accumulatorOf(group).add(truth, outcome, group.weight);
    }
  }

  /** Adds a truth, and gives its own part in each main score. */
  mainSums(column: number, marks: Marks): [string, TruthSums][] {
    this.add(column, marks);
    return [...this.#accumulators.main].map(([name, { truths }]) => [name, truths.at(-1)!]);
  }

  result(): Omit<Validation, 'method' | 'mismatch'> {
    return {
      truths: this.#truths,
      ...Object.fromEntries(this.#scores('main')),
      byKind: this.#scores('kind').map(([kind, score]) => ({ kind, ...score })),
      byHorizon: this.#scores('horizon')
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([horizon, score]) => ({ horizon, ...score })),
    };
  }

  #accumulatorOf({ section, name }: ScoreGroup): ScoreAccumulator {
    const accumulator = this.#accumulators[section].get(name) ?? new ScoreAccumulator();
    this.#accumulators[section].set(name, accumulator);
    return accumulator;
  }

  #scores(section: ScoreGroup['section']): [string, Score][] {
    return [...this.#accumulators[section]].flatMap(([name, accumulator]): [string, Score][] => {
      const score = accumulator.score();
      return score ? [[name, score]] : [];
    });
  }
}
