import { defaultBackend } from './linalg/backend.js';
import { addScaled, copyOf, type Matrix, rowOf, zeros } from './matrix.js';

/** A = L·Lᵀ for a small, symmetric matrix that is positive definite, or would be but for rounding. */
export class Cholesky {
  readonly #lower: Matrix;
  #inverted?: Matrix;

  /** Reads the lower triangle, and takes over the matrix's storage. */
  constructor(matrix: Matrix) {
    if (!defaultBackend().tryToFactorize(matrix)) factorize(matrix);
    this.#lower = matrix;
  }

  /** A⁻¹·b. */
  solve(b: Float64Array): Float64Array {
    const { rows: size, data } = this.#lower;
    const x = this.#whiten(b);
    for (let i = size - 1; i >= 0; i--) {
      x[i] /= data[i * size + i];
      for (let k = 0; k < i; k++) x[k] -= data[i * size + k] * x[i];
    }
    return x;
  }

  /** L⁻¹·B, which makes columns with the covariance A independent. */
  whiten(b: Matrix): Matrix {
    return defaultBackend().multiply(this.#inverse(), b);
  }

  /** A⁻¹·B. */
  solveEach(b: Matrix): Matrix {
    return defaultBackend().multiply(this.#inverse(), this.whiten(b), { transposeA: true });
  }

  /** L·B, which gives independent columns the covariance A. */
  colour(b: Matrix): Matrix {
    const lower = copyOf(this.#lower);
    for (let i = 0; i < lower.rows; i++) rowOf(lower, i).fill(0, i + 1);
    return defaultBackend().multiply(lower, b);
  }

  #inverse(): Matrix {
    if (this.#inverted) return this.#inverted;
    const { rows: size, data } = this.#lower;
    const inverse = zeros(size, size);
    for (let i = 0; i < size; i++) {
      const row = rowOf(inverse, i);
      row[i] = 1 / data[i * size + i];
      for (let k = 0; k < i; k++) addScaled(row, -data[i * size + k] * row[i], rowOf(inverse, k));
    }
    return (this.#inverted = inverse);
  }

  /** The logarithm of the density of N(0, A) at `x`, less the constant that depends on the size alone. */
  logDensity(x: Float64Array): number {
    const { rows: size, data } = this.#lower;
    const scores = this.#whiten(x);
    let sum = 0;
    for (let i = 0; i < size; i++) sum -= scores[i] ** 2 / 2 + Math.log(data[i * size + i]);
    return sum;
  }

  /** L⁻¹·b. */
  #whiten(b: Float64Array): Float64Array {
    const { rows: size, data } = this.#lower;
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      let rest = b[i];
      for (let k = 0, at = i * size; k < i; k++, at++) rest -= data[at] * x[k];
      x[i] = rest / data[i * size + i];
    }
    return x;
  }
}

function factorize(matrix: Matrix): void {
  const { rows: size, data } = matrix;
  for (let k = 0; k < size; k++) {
    const pivotRow = k * size;
    let pivot = data[pivotRow + k];
    // Rounding can make the pivot of a nearly singular matrix negative.
    const least = Number.EPSILON * pivot;
    for (let n = pivotRow; n < pivotRow + k; n++) pivot -= data[n] * data[n];
    data[pivotRow + k] = Math.sqrt(Math.max(pivot, least));
    solveColumn(matrix, k);
  }
}

/** Column k of L below its pivot. Four rows go at once, so that no sum waits for its own last addition. */
function solveColumn({ rows: size, data }: Matrix, k: number): void {
  const pivotRow = k * size;
  const scale = 1 / data[pivotRow + k];
  const lastRow = (size - 1) * size;
  for (let a = pivotRow + size; a <= lastRow; a += 4 * size) {
    // Past the end, the last row is simply worked out more than once.
    const b = Math.min(a + size, lastRow);
    const c = Math.min(b + size, lastRow);
    const d = Math.min(c + size, lastRow);
    let ofA = data[a + k];
    let ofB = data[b + k];
    let ofC = data[c + k];
    let ofD = data[d + k];
    for (let n = 0; n < k; n++) {
      const factor = data[pivotRow + n];
      ofA -= data[a + n] * factor;
      ofB -= data[b + n] * factor;
      ofC -= data[c + n] * factor;
      ofD -= data[d + n] * factor;
    }
    data[a + k] = ofA * scale;
    data[b + k] = ofB * scale;
    data[c + k] = ofC * scale;
    data[d + k] = ofD * scale;
  }
}
