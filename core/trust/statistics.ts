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

export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)?.push(item);
  }
  return groups;
}

/** Whether the truth lies within the members' P10–P90, and their continuous ranked probability score. */
export function judge(members: Float64Array, truth: number): { inside: boolean; crps: number } {
  const sorted = members.toSorted();
  const count = sorted.length;
  let [miss, scatter] = [0, 0];
  for (let j = 0; j < count; j++) {
    miss += Math.abs(sorted[j] - truth);
    scatter += (sorted[j] - sorted[0]) * (2 * j + 1 - count);
  }
  // Summary files hold seven digits, so a rate on its plateau is not quite the same in every member.
  const rounding = 1e-6 * Math.abs(truth);
  return {
    inside: truth >= quantileOf(sorted, 0.1) - rounding && truth <= quantileOf(sorted, 0.9) + rounding,
    crps: Math.max(0, miss / count - scatter / (count * Math.max(1, count - 1))),
  };
}
