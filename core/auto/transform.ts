/**
 * A shifted square root, with slope 1 at zero and straight below it, so that a noisy reading under zero has a
 * place too. It starts to bend at `knee`; an infinite knee leaves values exactly as they are.
 */
export function compress(value: number, knee: number): number {
  return value <= 0 || knee === Infinity ? value : (2 * value) / (1 + Math.sqrt(1 + value / knee));
}

/** The inverse of `compress`. */
export function expand(value: number, knee: number): number {
  return value <= 0 || knee === Infinity ? value : value + (value * value) / (4 * knee);
}

export function compressAll(from: Float64Array, knee: number, to: Float64Array): void {
  if (knee === Infinity) to.set(from);
  else for (let i = 0; i < from.length; i++) to[i] = compress(from[i], knee);
}

/** Where a vector's transform bends: well below its usual size, and nowhere if it can be negative. */
export function kneeOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < 0) return Infinity;
    sum += values[i];
  }
  return sum > 0 ? sum / values.length / 10 : Infinity;
}
