export type Floats = Float32Array | Float64Array;

/** A dense matrix, stored row after row. */
export interface Matrix<Data extends Floats = Float64Array> {
  readonly rows: number;
  readonly columns: number;
  readonly data: Data;
}

export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, data: new Float64Array(rows * columns) };
}

/** One row, as a view. */
export function rowOf<Data extends Floats>({ data, columns }: Matrix<Data>, row: number): Data {
  return data.subarray(row * columns, (row + 1) * columns) as Data;
}

/** Consecutive rows, as a view. */
export function rowRange<Data extends Floats>(
  matrix: Matrix<Data>,
  first: number,
  count: number,
): Matrix<Data> {
  const { columns, data } = matrix;
  return { rows: count, columns, data: data.subarray(first * columns, (first + count) * columns) as Data };
}

/** A copy of the given rows. */
export function takeRows(matrix: Matrix<Floats>, rows: ArrayLike<number>): Matrix {
  const taken = zeros(rows.length, matrix.columns);
  for (let i = 0; i < rows.length; i++) taken.data.set(rowOf(matrix, rows[i]), i * matrix.columns);
  return taken;
}

/** A copy of the given columns. */
export function takeColumns(matrix: Matrix<Floats>, columns: ArrayLike<number>): Matrix {
  const taken = zeros(matrix.rows, columns.length);
  for (let i = 0, to = 0; i < matrix.rows; i++) {
    const from = i * matrix.columns;
    for (let j = 0; j < columns.length; j++) taken.data[to++] = matrix.data[from + columns[j]];
  }
  return taken;
}
