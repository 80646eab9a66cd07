// Tells a short stop from a new level. A well's level is a random walk that now and then jumps, and a reading lies about
// it, or in a dip below it, or is wrong. One Kalman filter is kept for each way to explain the latest reading, and
// each extends the likeliest explanation of those before (Viterbi's algorithm).

import { normalCdf } from '../../../math/normal.js';

export const EXPLANATIONS = ['level', 'jump', 'dip', 'wrong'] as const;
export type Explanation = (typeof EXPLANATIONS)[number];

/** The chance of each explanation but `level`. */
export type ExplanationChances = Record<Exclude<Explanation, 'level'>, number>;

/** A flowing reading, on the logarithm. */
export interface LevelPoint {
  readonly value: number;
  /** The variance of its noise, and that of the level's step since the point before. */
  readonly noise: number;
  readonly drift: number;
  /** The least chances of a dip and of a jump that its circumstances give it. A jump's can be 1. */
  readonly likely: { readonly dip: number; readonly jump: number };
}

interface Path {
  readonly explanation: Explanation;
  readonly level: number;
  readonly variance: number;
  /** The variance of the level before this reading. */
  readonly expected: number;
  readonly logChance: number;
  readonly before?: Path;
}

export interface ExplainedLevels {
  readonly explanations: Explanation[];
  readonly levels: number[];
  /** The ways to explain the last point, each with its level less that of the likeliest. */
  readonly endings: { chance: number; shift: number }[];
}

/** The chance of a further dip after one. */
const DIP_AGAIN = 0.4;
/** Of a wrong reading, on the logarithm. */
const WRONG_SPREAD = 2;

export function explainLevels(
  points: readonly LevelPoint[],
  chances: ExplanationChances,
  jumpSize: number,
): ExplainedLevels {
  let paths: Path[] = [{ explanation: 'level', level: 0, variance: 0, expected: 0, logChance: 0 }];
  for (const point of points) {
    const next: Partial<Record<Explanation, Path>> = {};
    for (const before of paths) {
      const jump = chances.jump > 0 ? Math.max(chances.jump, point.likely.jump) : 0;
      const again = before.explanation === 'dip' ? DIP_AGAIN : 0;
      const dip = chances.dip > 0 ? (1 - jump) * Math.max(chances.dip, point.likely.dip, again) : 0;
      const own = { level: 1 - dip - jump, jump, dip, wrong: (1 - jump) * chances.wrong };
      for (const explanation of EXPLANATIONS) {
        const path = extend(before, point, explanation, own[explanation], jumpSize);
        if (path.logChance > (next[explanation]?.logChance ?? -Infinity)) next[explanation] = path;
      }
    }
    paths = Object.values(next).sort((a, b) => b.logChance - a.logChance);
  }

  const [best] = paths;
  const [explanations, levels] = [Array<Explanation>(points.length), Array<number>(points.length)];
  for (let i = points.length - 1, path = best, after = best; i >= 0; i--, after = path, path = path.before!) {
    explanations[i] = path.explanation;
    levels[i] =
      path === after
        ? path.level
        : path.level + (path.variance / after.expected) * (levels[i + 1] - path.level);
  }
  const weights = paths.map(({ logChance }) => Math.exp(logChance - best.logChance));
  const sum = weights.reduce((total, weight) => total + weight);
  return {
    explanations,
    levels,
    endings: paths.map(({ level }, k) => ({ chance: weights[k] / sum, shift: level - best.level })),
  };
}

function extend(
  before: Path,
  { value, noise, drift }: LevelPoint,
  explanation: Explanation,
  chance: number,
  jumpSize: number,
): Path {
  const expected = before.variance + drift + (explanation === 'jump' ? jumpSize ** 2 : 0);
  const miss = value - before.level;
  const spread = expected + noise + (explanation === 'wrong' ? WRONG_SPREAD ** 2 : 0);
  // In a dip, any share of the period may have been lost.
  const logDensity =
    explanation === 'dip'
      ? miss > 0
        ? -Infinity
        : miss + spread / 2 + Math.log(normalCdf(-(miss + spread) / Math.sqrt(spread)))
      : -(miss ** 2 / spread + Math.log(2 * Math.PI * spread)) / 2;
  const gain = explanation === 'level' || explanation === 'jump' ? expected / spread : 0;
  const logChance = before.logChance + Math.log(chance) + logDensity;
  return {
    explanation,
    level: before.level + gain * miss,
    variance: (1 - gain) * expected,
    expected,
    logChance,
    before,
  };
}
