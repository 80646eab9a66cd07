const ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

/** The density of the standard normal distribution. */
function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / ROOT_TWO_PI;
}

/** The probability that a standard normal number lies below z, to 13 digits far into the lower tail. */
export function normalCdf(z: number): number {
  if (Math.abs(z) < 2.5) return 0.5 + normalDensity(z) * centralSeries(z);
  const tail = normalDensity(z) * millsRatio(Math.abs(z));
  return z < 0 ? tail : 1 - tail;
}

/** z + z³/3 + z⁵/(3·5) + … */
function centralSeries(z: number): number {
  let sum = z;
  for (let term = z, k = 3; Math.abs(term) > 1e-17; k += 2) {
    term *= (z * z) / k;
    sum += term;
  }
  return sum;
}

/** The upper tail over the density, by Laplace's continued fraction. */
function millsRatio(z: number): number {
  let denominator = z;
  for (let k = 70; k > 0; k--) denominator = z + k / denominator;
  return 1 / denominator;
}

/** The inverse of `normalCdf`. */
export function normalQuantile(probability: number): number {
  if (probability > 0.5) return -normalQuantile(1 - probability);
  if (probability === 0.5) return 0;
  if (probability === 0) return -Infinity;
  // Hastings' approximation is within 0.003, and each of Halley's steps triples the correct digits.
  const t = Math.sqrt(-2 * Math.log(probability));
  let z = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t;
  for (let step = 0; step < 2; step++) {
    const newton = (normalCdf(z) - probability) / normalDensity(z);
    z -= newton / (1 + (z * newton) / 2);
  }
  return z;
}

const LEVELS = 2 ** 12;
let table: Float64Array | undefined;

/** Evenly spaced quantiles of the standard normal distribution, with its exact mean and variance. */
export function normalLevels(): Float64Array {
  if (table) return table;
  const levels = Float64Array.from({ length: LEVELS }, (_, i) => normalQuantile((i + 0.5) / LEVELS));
  const deviation = Math.sqrt(levels.reduce((sum, level) => sum + level * level, 0) / LEVELS);
  return (table = levels.map((level) => level / deviation));
}
