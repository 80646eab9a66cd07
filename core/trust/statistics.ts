/** A normal distribution's standard deviation over the median of its absolute values. */
const PER_MEDIAN_DEVIATION = 1.4826;

/** NaN of no values. */
export function median(values: ArrayLike<number>): number {
  return quantileOf(Float64Array.from(values).sort(), 0.5);
}

/** Linear between ranks, as in the results. */
export function quantileOf(sorted: Float64Array, share: number): number {
  const position = share * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (position % 1) * (above - below);
}

/** The standard deviation of values about zero, whatever a few wild ones do. */
export function robustScale(values: readonly number[]): number {
  return PER_MEDIAN_DEVIATION * median(values.map(Math.abs));
}

/** Whether the truth lies within the members' P10–P90, and their continuous ranked probability score. */
export function judge(members: Float64Array, truth: number): { inside: boolean; crps: number } {
  const sorted = members.toSorted();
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
