import type { Case } from '../forecast/case.js';
import type { Ensemble } from '../model/ensemble.js';
import type { ErrorModel } from './error-model.js';
import type { Score, Validation } from './evidence.js';
import { type Account, type Quantity, quantitiesOf } from './quantities.js';
import { crpsOf, distanceFrom, judge } from './statistics.js';
import { Tally } from './tally.js';

/** Scores forecasts of a case's own members, on the dates after its history. */
export class Scorecard {
  readonly #quantities: (Quantity & { prior: Float64Array })[];
  readonly #tallies: Record<Account['section'], Map<string, Tally>> = {
    main: new Map(),
    kind: new Map(),
    horizon: new Map(),
  };
  #truths = 0;

  constructor(given: Case, errors: ErrorModel, mostDates: number) {
    this.#quantities = quantitiesOf(given, errors, mostDates).map((one) => ({
      ...one,
      prior: one.of(given.prior),
    }));
  }

  /** Scores a forecast that had the member in `column` as its truth. */
  add(column: number, posterior: Ensemble): void {
    const truth = this.#truths++;
    for (const quantity of this.#quantities) {
      const { prior, floor, scatter, accounts } = quantity;
      const value = prior[column];
      const { inside, crps } = judge(quantity.of(posterior), value);
      // The prior is scored without the truth too.
      const miss = distanceFrom(prior, value);
      const priorCrps = crpsOf(miss, scatter - miss, prior.length - 1);
      const outcome = { inside: value > floor ? inside : undefined, crps, priorCrps };
      for (const account of accounts) this.#tallyOf(account).add(truth, outcome, account.weight);
    }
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

  #tallyOf({ section, name }: Account): Tally {
    const tally = this.#tallies[section].get(name) ?? new Tally();
    this.#tallies[section].set(name, tally);
    return tally;
  }

  #scores(section: Account['section']): [string, Score][] {
    return [...this.#tallies[section]].flatMap(([name, tally]): [string, Score][] => {
      const score = tally.score();
      return score ? [[name, score]] : [];
    });
  }
}
