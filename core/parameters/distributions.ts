// Every distribution is a rising function of one standard normal variable. A draw maps a normal number through
// it, and history matching updates that number, so that a parameter never leaves its bounds.
import { normalCdf, normalQuantile } from '../random/normal.js';
import { createRandom } from '../random/random.js';
import type { Distribution } from '../study/parameter-settings.js';
import type { ParameterValue } from './design.js';

/** Keeps a value that lies on its bound finite in Gaussian form. */
const LEAST_SHARE = 1e-15;

interface Transform {
  value(normal: number): ParameterValue;
  normal(value: ParameterValue): number;
}

/** The value that is as likely to be exceeded as `normal` is for a standard normal variable. */
export function fromNormal(distribution: Distribution, normal: number): ParameterValue {
  return transformOf(distribution).value(normal);
}

/** The inverse of `fromNormal`. A discrete value gives the middle of its share, and a constant gives 0. */
export function toNormal(distribution: Distribution, value: ParameterValue): number {
  return transformOf(distribution).normal(value);
}

/** A member's parameter in Gaussian form. It depends on nothing else, so adding members changes no draw. */
export function drawNormal(seed: number, member: number, name: string): number {
  return createRandom(seed, 'parameter', name, member).normal();
}

function transformOf(given: Distribution): Transform {
  if (given.normal) return normal(...given.normal);
  if (given.lognormal) return exponentOf(normal(...given.lognormal));
  if (given.truncatedNormal) return truncatedNormal(...given.truncatedNormal);
  if (given.uniform) return uniform(...given.uniform);
  if (given.loguniform) return loguniform(...given.loguniform);
  if (given.triangular) return triangular(...given.triangular);
  return discrete(given.discrete ?? [given.constant as ParameterValue]);
}

function normal(mean: number, std: number): Transform {
  return { value: (z) => mean + std * z, normal: (x) => (Number(x) - mean) / std };
}

function exponentOf(logarithm: Transform): Transform {
  return {
    value: (z) => Math.exp(Number(logarithm.value(z))),
    normal: (x) => logarithm.normal(Math.log(Number(x))),
  };
}

function uniform(min: number, max: number): Transform {
  return bounded(min, max, {
    quantile: (share) => min + share * (max - min),
    cdf: (x) => (x - min) / (max - min),
  });
}

function loguniform(min: number, max: number): Transform {
  return bounded(min, max, {
    quantile: (share) => min * (max / min) ** share,
    cdf: (x) => Math.log(x / min) / Math.log(max / min),
  });
}

function triangular(min: number, mode: number, max: number): Transform {
  const [left, right] = [(max - min) * (mode - min), (max - min) * (max - mode)];
  return bounded(min, max, {
    quantile: (share) =>
      share * (max - min) < mode - min ? min + Math.sqrt(share * left) : max - Math.sqrt((1 - share) * right),
    cdf: (x) => (x < mode || mode === max ? (x - min) ** 2 / left : 1 - (max - x) ** 2 / right),
  });
}

function truncatedNormal(mean: number, std: number, min: number, max: number): Transform {
  // Shares near 0 keep their digits and shares near 1 do not, so a range above the mean is mirrored.
  const scale = min > mean ? -std : std;
  const [from, to] = [normalCdf((min - mean) / scale), normalCdf((max - mean) / scale)];
  return bounded(min, max, {
    quantile: (share) => mean + scale * normalQuantile(from + share * (to - from)),
    cdf: (x) => (normalCdf((x - mean) / scale) - from) / (to - from),
  });
}

function discrete(values: readonly ParameterValue[]): Transform {
  return {
    value: (z) => values[Math.min(Math.floor(normalCdf(z) * values.length), values.length - 1)],
    normal: (x) => normalQuantile((values.indexOf(x) + 0.5) / values.length),
  };
}

function bounded(
  min: number,
  max: number,
  { quantile, cdf }: { quantile: (share: number) => number; cdf: (value: number) => number },
): Transform {
  return {
    value: (z) => clamp(quantile(normalCdf(z)), min, max),
    normal: (x) => normalQuantile(clamp(cdf(clamp(Number(x), min, max)), LEAST_SHARE, 1 - LEAST_SHARE)),
  };
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
