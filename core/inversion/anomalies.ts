import { allocateLike, type Floats, type Matrix, rowOf } from '../linalg/matrix.js';

/** Summed about the first value, so that a constant row has exactly that mean and no anomaly at all. */
export function meanOf(row: Float64Array): number {
  const origin = row[0];
  // Two sums, so that one addition need not wait for the other.
  let [even, odd] = [0, 0];
  for (let j = row.length - 1; j > 0; j -= 2) {
    even += row[j] - origin;
    odd += row[j - 1] - origin;
  }
  return origin + (even + odd) / row.length;
}

export function varianceOf(row: Float64Array): number {
  const mean = meanOf(row);
  let sum = 0;
  for (let j = 0; j < row.length; j++) sum += (row[j] - mean) * (row[j] - mean);
  return sum / (row.length - 1);
}

/** Writes the given rows of ΔD: each less its mean, over √(N − 1), and over its unit if there are `units`. */
export function writeAnomalies(
  ensemble: Matrix,
  rows: ArrayLike<number>,
  into: Matrix<Floats>,
  units?: ArrayLike<number>,
): void {
  const members = ensemble.columns;
  for (let i = 0; i < rows.length; i++) {
    const from = rowOf(ensemble, rows[i]);
    const to = rowOf(into, i);
    const mean = meanOf(from);
    const scale = 1 / (Math.sqrt(members - 1) * (units ? units[i] : 1));
    for (let j = 0; j < members; j++) to[j] = (from[j] - mean) * scale;
  }
}

/** Adds each row of `increments` to the row of the ensemble that `rows` names. */
export function addToRows(ensemble: Matrix, rows: ArrayLike<number>, increments: Matrix<Floats>): void {
  for (let i = 0; i < rows.length; i++) {
    const from = rowOf(increments, i);
    const to = rowOf(ensemble, rows[i]);
    for (let j = 0; j < to.length; j++) to[j] += from[j];
  }
}

/** Copies the given rows, keeping their precision. */
export function gatherRows(
  matrix: Matrix<Floats>,
  rows: ArrayLike<number>,
  gathered: Matrix<Floats> = allocateLike(matrix, rows.length, matrix.columns),
): Matrix<Floats> {
  for (let i = 0; i < rows.length; i++) gathered.data.set(rowOf(matrix, rows[i]), i * matrix.columns);
  return gathered;
}

/** 0, 1, … up to `count`, in pieces of at most `size`. */
export function indexPieces(count: number, size: number): Int32Array[] {
  const all = new Int32Array(count).map((_, i) => i);
  return Array.from({ length: Math.ceil(count / size) }, (_, k) => all.subarray(k * size, (k + 1) * size));
}
