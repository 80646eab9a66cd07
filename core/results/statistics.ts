import { type Matrix, rowOf } from '../linalg/matrix.js';
import type { Quantiles } from './summary.js';

const STATISTICS = ['mean', 'std', 'q10', 'q50', 'q90'] as const;

/** One value for each row of a matrix. `std` is the sample's, and quantiles are linear, as in numpy. */
export type Statistics = Record<(typeof STATISTICS)[number], Float64Array>;

const QUANTILES = [
  ['q10', 0.1],
  ['q50', 0.5],
  ['q90', 0.9],
] as const;

export function statisticsOf(matrix: Matrix): Statistics {
  const { rows, columns } = matrix;
  const statistics = Object.fromEntries(STATISTICS.map((key) => [key, new Float64Array(rows)])) as Statistics;
  // Members change rank slowly along a curve, so each row starts in the order that the last one was left in.
  const order = Int32Array.from({ length: columns }, (_, j) => j);
  const values = new Float64Array(columns);

  for (let i = 0; i < rows; i++) {
    const row = rowOf(matrix, i);
    // Summing offsets keeps a constant row's mean exact.
    let offsets = 0;
    let squares = 0;

    for (let j = 0; j < columns; j++) values[j] = row[order[j]];
    for (let j = 0; j < columns; j++) offsets += row[j] - row[0];
    const mean = row[0] + offsets / columns;
    for (let j = 0; j < columns; j++) squares += (row[j] - mean) * (row[j] - mean);
    statistics.mean[i] = mean;
    statistics.std[i] = Math.sqrt(squares / Math.max(1, columns - 1));

    const constant = squares === 0 && row.every((value) => value === row[0]);
    let from = 0;
    for (const [key, share] of QUANTILES) {
      const position = share * (columns - 1);
      const below = Math.floor(position);
      const above = Math.min(below + 1, columns - 1);
      if (!constant) {
        select(values, order, from, below);
        select(values, order, above, above);
      }
      statistics[key][i] = values[below] + (position - below) * (values[above] - values[below]);
      from = below;
    }
  }
  return statistics;
}

export function quantilesAt(
  { q10, q50, q90 }: Record<keyof Quantiles, Float64Array>,
  row: number,
): Quantiles {
  return { q10: q10[row], q50: q50[row], q90: q90[row] };
}

export function quantilesOf(data: Float64Array): Quantiles {
  return quantilesAt(statisticsOf({ rows: 1, columns: data.length, data }), 0);
}

/** Hoare's selection: moves the value of this rank to its sorted place. Those before `from` are lower already. */
function select(values: Float64Array, order: Int32Array, from: number, rank: number): void {
  for (let low = from, high = values.length - 1; low < high;) {
    const pivot = values[rank];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const value = values[i];
      const member = order[i];
      values[i] = values[j];
      order[i++] = order[j];
      values[j] = value;
      order[j--] = member;
    }
    if (j < rank) low = i;
    if (rank < i) high = j;
  }
}
