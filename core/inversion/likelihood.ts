import { type Floats, type Matrix, rowOf } from '../linalg/matrix.js';
import { InputError } from '../problems.js';
import type { Problem } from './problem.js';

/** Consecutive observations whose errors are independent of all others. */
export interface Block {
  readonly first: number;
  readonly count: number;
}

/** Enough for a product to run at full speed, and few enough to stay in the cache. */
const BLOCK_SIZE = 1024;

/**
 * The observations in a fixed order, with the covariance Ce of their errors.
 *
 * In units of σ, Ce is a correlation matrix L·Lᵀ. An exponential correlation in time is a Markov chain, so L⁻¹
 * has two diagonals and nothing of size observations² is ever formed. The methods that apply L work in place,
 * on one row for each observation from `first` on, and that range must be made of whole blocks.
 */
export class Likelihood {
  readonly count: number;
  /** Where each observation stood in the problem. */
  readonly order: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
  readonly errors: Float64Array;
  /** All zero if the problem has no dates. */
  readonly days: Float64Array;
  readonly blocks: readonly Block[];
  readonly largestBlock: number;
  /** ρ: the correlation of each error with the one before it. */
  readonly #links: Float64Array;

  constructor({ observed, layout }: Pick<Problem, 'observed' | 'layout'>) {
    const { rows, values, errors, correlationDays } = observed;
    if (correlationDays && !layout) throw new InputError('Correlated errors need the layout of the data.');
    const days = observed.days ?? Float64Array.from(rows, (row) => layout?.days[row] ?? 0);
    const chains = correlationDays && layout ? rows.map((row) => layout.series[row]) : rows;

    this.count = rows.length;
    this.order = rows
      .map((_, i) => i)
      .sort(
        (i, j) =>
          chains[i] - chains[j] ||
          days[i] - days[j] ||
          values[i] - values[j] ||
          errors[i] - errors[j] ||
          i - j,
      );
    const sorted = (array: Float64Array): Float64Array => array.map((_, i) => array[this.order[i]]);
    this.rows = this.order.map((i) => rows[i]);
    [this.values, this.errors, this.days] = [values, errors, days].map(sorted);

    this.#links = this.days.map((day, i) => {
      if (!correlationDays || i === 0 || chains[this.order[i]] !== chains[this.order[i - 1]]) return 0;
      return Math.exp((this.days[i - 1] - day) / correlationDays);
    });
    if (this.#links.includes(1)) {
      throw new InputError(
        'Two observations of one vector have fully correlated errors: they share a date, or the range of the correlation is endless. Keep one of them, or shorten the range.',
      );
    }
    this.blocks = cutIntoBlocks(this.#links);
    this.largestBlock = this.blocks.reduce((most, { count }) => Math.max(most, count), 0);
  }

  /** L⁻¹·X: makes correlated residuals independent. */
  whiten(matrix: Matrix<Floats>, first = 0): void {
    for (let i = matrix.rows - 1; i > 0; i--) {
      const link = this.#links[first + i];
      if (link !== 0) combine(matrix, i, 1 / fresh(link), i - 1, -link / fresh(link));
    }
  }

  /** L⁻ᵀ·X: carries weights on whitened residuals back to the residuals themselves. */
  whitenTransposed(matrix: Matrix<Floats>, first = 0): void {
    for (let i = 1; i < matrix.rows; i++) {
      const link = this.#links[first + i];
      if (link === 0) continue;
      combine(matrix, i, 1 / fresh(link), i, 0);
      combine(matrix, i - 1, 1, i, -link);
    }
  }

  /** L·X: gives independent noise the errors' correlation. */
  colour(matrix: Matrix<Floats>, first = 0): void {
    for (let i = 1; i < matrix.rows; i++) {
      const link = this.#links[first + i];
      if (link !== 0) combine(matrix, i, fresh(link), i - 1, link);
    }
  }
}

/** The standard deviation of the part of an error that the one before does not explain. */
function fresh(link: number): number {
  return Math.sqrt(1 - link * link);
}

function combine(
  matrix: Matrix<Floats>,
  row: number,
  weight: number,
  other: number,
  otherWeight: number,
): void {
  const [target, source] = [rowOf(matrix, row), rowOf(matrix, other)];
  for (let j = 0; j < target.length; j++) target[j] = weight * target[j] + otherWeight * source[j];
}

function cutIntoBlocks(links: Float64Array): Block[] {
  const blocks: Block[] = [];
  for (let first = 0; first < links.length;) {
    let end = Math.min(first + BLOCK_SIZE, links.length);
    while (end < links.length && links[end] !== 0) end++;
    blocks.push({ first, count: end - first });
    first = end;
  }
  return blocks;
}
