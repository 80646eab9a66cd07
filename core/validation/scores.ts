import { quantileOf, type Quantiles, sortedMembers } from '../math/statistics.js';

/** A figure with its sampling error, one standard deviation. */
export interface Estimate {
  value: number;
  error: number;
}

/** How forecasts fared against known truths. */
export interface Score {
  /** How often the truth lay inside P10–P90. It should be 0.8. */
  coverage: Estimate;
  /** CRPS as a share of the prior's. Lower is better; over 1 is worse than ignoring the history. */
  crps: Estimate;
}

/** Cross-validation of one method. It assumes that the real field is like the prior. */
export interface Validation {
  method: string;
  /** How many members served as truths. */
  truths: number;
  /** A score is absent where the study has no such vector, or nothing of it is uncertain. */
  rates?: Score;
  /** The field's remaining oil and water, together and apart. */
  totals?: Score;
  oil?: Score;
  water?: Score;
  gas?: Score;
  /** The median over the truths. */
  mismatch: number;
  byKind: (Score & { kind: string })[];
  byHorizon: (Score & { horizon: string })[];
}

/** How forecasts of measured volumes fared. */
export interface VolumeScore {
  volumes: number;
  /** How often the measured volume lay inside P10–P90. It should be 0.8. */
  coverage: number;
  /** CRPS as a share of the prior's. */
  crps: number;
}

/** Forecasts of the real history from earlier origins. Results of release 0.1 had one origin, and lack the optional keys. */
export interface BackTestScores extends Pick<VolumeScore, 'coverage' | 'crps'> {
  /** The first and last date, and the number, of the observations that the earliest origin hides. */
  from: string;
  to: string;
  observations: number;
  /** The last date that each forecast knew. */
  origins?: string[];
  volumes?: number;
  /** How many of the volumes are independent samples: one for each vector and origin. */
  trials?: number;
  /** By how many days after its origin a volume's window ends. */
  byHorizon?: (VolumeScore & { days: number })[];
  /** Of the sums over the wells. */
  field?: VolumeScore;
  /** What each origin would have said about one vector, up to the end of history and without measurement error. */
  forecasts?: ({ vector: string; origin: string; dates: string[] } & Record<keyof Quantiles, number[]>)[];
}

export type BackTest = { skipped: string } | BackTestScores;

export interface TimedBackTest {
  result: BackTest;
  seconds: number;
}

/** One forecast of one value of one truth. */
export interface ScoredForecast {
  /** Undefined where it does not count towards coverage. */
  inside: boolean | undefined;
  crps: number;
  priorCrps: number;
}

/** What the forecasts of one truth add up to. */
export interface TruthSums {
  inside: number;
  counted: number;
  crps: number;
  priorCrps: number;
}

/** Adds outcomes up truth by truth: those of one truth hang together, so only truths are independent samples. */
export class ScoreAccumulator {
  readonly truths: TruthSums[] = [];

  add(truth: number, { inside, crps, priorCrps }: ScoredForecast, weight = 1): void {
    const sums = (this.truths[truth] ??= { inside: 0, counted: 0, crps: 0, priorCrps: 0 });
    if (inside !== undefined) sums.counted++;
    if (inside) sums.inside++;
    sums.crps += weight * crps;
    sums.priorCrps += weight * priorCrps;
  }

  score(): Score | undefined {
    const truths = Object.values(this.truths);
    const coverage = ratioOf(truths.map(({ inside, counted }) => [inside, counted]));
    const crps = ratioOf(truths.map((sums) => [sums.crps, sums.priorCrps]));
    return coverage && crps && { coverage, crps };
  }
}

/** The ratio of two sums over independent samples, with its standard error to first order. */
export function ratioOf(pairs: readonly [number, number][]): Estimate | undefined {
  const total = pairs.reduce((sum, [, below]) => sum + below, 0);
  if (!(total > 0)) return undefined;
  const value = pairs.reduce((sum, [above]) => sum + above, 0) / total;
  const squares = pairs.reduce((sum, [above, below]) => sum + (above - value * below) ** 2, 0);
  return { value, error: Math.sqrt((squares * pairs.length) / Math.max(1, pairs.length - 1)) / total };
}

/** Whether the truth lies within the members' P10–P90, and their continuous ranked probability score. */
export function scoreForecast(members: Float64Array, truth: number): { inside: boolean; crps: number } {
  const sorted = sortedMembers(members);
  // Summary files hold seven digits, so a rate on its plateau is not quite the same in every member.
  const rounding = 1e-6 * Math.abs(truth);
  return {
    inside: truth >= quantileOf(sorted, 0.1) - rounding && truth <= quantileOf(sorted, 0.9) + rounding,
    crps: crpsOf(distanceFrom(sorted, truth), pairDistances(sorted), sorted.length),
  };
}

/** The CRPS without the bias of a small ensemble, from the members' summed distances to the truth and to each other. */
export function crpsOf(toTruth: number, toEachOther: number, members: number): number {
  return Math.max(0, toTruth / members - toEachOther / (members * Math.max(1, members - 1)));
}

export function distanceFrom(values: Float64Array, point: number): number {
  let sum = 0;
  for (let j = 0; j < values.length; j++) sum += Math.abs(values[j] - point);
  return sum;
}

/** The sum of the distances between all pairs. */
export function pairDistances(sorted: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < sorted.length; j++) sum += (sorted[j] - sorted[0]) * (2 * j + 1 - sorted.length);
  return sum;
}
