/** A symmetric positive definite matrix whose entries lie within `width` of the diagonal. */
export class BandedMatrix {
  /** The lower triangle: entry (row, column) is at `this.offset(row) + column`. */
  private readonly band: Float64Array;

  constructor(
    private readonly size: number,
    private readonly width: number,
  ) {
    this.band = new Float64Array(size * (width + 1));
  }

  /** Adds to an entry on or below the diagonal. */
  add(row: number, column: number, value: number): void {
    this.band[this.offset(row) + column] += value;
  }

  /** Overwrites the right-hand side with the solution, and the matrix with its Cholesky factor. */
  solve(x: Float64Array): void {
    const { band, size, width } = this;
    this.factorize();
    for (let row = 0; row < size; row++) {
      const at = this.offset(row);
      for (let k = Math.max(0, row - width); k < row; k++) x[row] -= band[at + k] * x[k];
      x[row] /= band[at + row];
    }
    for (let row = size - 1; row >= 0; row--) {
      const at = this.offset(row);
      x[row] /= band[at + row];
      for (let k = Math.max(0, row - width); k < row; k++) x[k] -= band[at + k] * x[row];
    }
  }

  private factorize(): void {
    const { band, size, width } = this;
    for (let row = 0; row < size; row++) {
      const at = this.offset(row);
      const first = Math.max(0, row - width);
      for (let column = first; column <= row; column++) {
        const above = this.offset(column);
        let rest = band[at + column];
        for (let k = first; k < column; k++) rest -= band[at + k] * band[above + k];
        band[at + column] = column === row ? Math.sqrt(rest) : rest / band[above + column];
      }
    }
  }

  private offset(row: number): number {
    return (row + 1) * this.width;
  }
}
