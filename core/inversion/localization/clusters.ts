import type { Points } from './taper.js';

/** The range of some values. It is NaN for the coordinates of points with no place. */
export interface Span {
  readonly low: number;
  readonly high: number;
}

/** Points that lie close together. */
export interface Cluster {
  /** Sorted, so that equal points are neighbours. */
  readonly indices: Int32Array;
  /** In x, y and time. */
  readonly spans: readonly Span[];
}

export function spanOf(values: Float64Array, indices?: Int32Array): Span {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < (indices ?? values).length; i++) {
    const value = values[indices ? indices[i] : i];
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return { low, high };
}

/** Halves the points' bounding box until each part holds at most `size`. Points with no place stay apart. */
export function cluster(points: Points, size: number): Cluster[] {
  const { x, y, days } = points;
  const axes = [x, y, days];
  const all = new Int32Array(x.length).map((_, i) => i);
  const pending = divide(all, (i) => !Number.isNaN(x[i]));
  const clusters: Cluster[] = [];
  for (let indices; (indices = pending.pop());) {
    if (indices.length === 0) continue;
    const spans = axes.map((axis) => spanOf(axis, indices));
    if (indices.length > size) pending.push(...halve(indices, axes, spans));
    else
      clusters.push({
        indices: indices.sort((i, j) => x[i] - x[j] || y[i] - y[j] || days[i] - days[j]),
        spans,
      });
  }
  return clusters;
}

/** No two points of two clusters are closer than this. */
export function gapBetween(a: Cluster, b: Cluster): number {
  const gaps = a.spans.map(
    ({ low, high }, k) => Math.max(0, low - b.spans[k].high, b.spans[k].low - high) || 0,
  );
  return Math.hypot(...gaps);
}

function halve(indices: Int32Array, axes: Float64Array[], spans: Span[]): Int32Array[] {
  const widths = spans.map(({ low, high }) => high - low || 0);
  const widest = widths.indexOf(Math.max(...widths));
  const middle = spans[widest].low + widths[widest] / 2;
  const halves = divide(indices, (i) => axes[widest][i] > middle);
  if (halves.every(({ length }) => length > 0)) return halves;
  return [indices.subarray(indices.length >> 1), indices.subarray(0, indices.length >> 1)];
}

/** Moves the indices that pass a test to the front, and gives both parts. */
function divide(indices: Int32Array, test: (index: number) => boolean): Int32Array[] {
  let passed = 0;
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    if (!test(index)) continue;
    indices[i] = indices[passed];
    indices[passed++] = index;
  }
  return [indices.subarray(0, passed), indices.subarray(passed)];
}
