import type { Estimate, Score } from './evidence.js';

/** One forecast of one value of one truth. */
export interface Outcome {
  /** Undefined where it does not count towards coverage. */
  inside: boolean | undefined;
  crps: number;
  priorCrps: number;
}

/** Adds outcomes up truth by truth: those of one truth hang together, so only truths are independent samples. */
export class Tally {
  readonly #truths: { inside: number; counted: number; crps: number; priorCrps: number }[] = [];

  add(truth: number, { inside, crps, priorCrps }: Outcome, weight = 1): void {
    const sums = (this.#truths[truth] ??= { inside: 0, counted: 0, crps: 0, priorCrps: 0 });
    if (inside !== undefined) sums.counted++;
    if (inside) sums.inside++;
    sums.crps += weight * crps;
    sums.priorCrps += weight * priorCrps;
  }

  score(): Score | undefined {
    const truths = Object.values(this.#truths);
    const coverage = ratioOf(truths.map(({ inside, counted }) => [inside, counted]));
    const crps = ratioOf(truths.map((sums) => [sums.crps, sums.priorCrps]));
    return coverage && crps && { coverage, crps };
  }
}

/** The ratio of two sums over independent samples, with its standard error to first order. */
function ratioOf(pairs: readonly [number, number][]): Estimate | undefined {
  const total = pairs.reduce((sum, [, below]) => sum + below, 0);
  if (!(total > 0)) return undefined;
  const value = pairs.reduce((sum, [above]) => sum + above, 0) / total;
  const squares = pairs.reduce((sum, [above, below]) => sum + (above - value * below) ** 2, 0);
  return { value, error: Math.sqrt((squares * pairs.length) / Math.max(1, pairs.length - 1)) / total };
}
