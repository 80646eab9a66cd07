import { allocateLike, type Floats, type Matrix, precisionOf, reshape, rowRange, zeros } from './matrix.js';

/** Space that is used again and again, since fresh memory costs more than the loop that fills it. */
export class Scratch {
  #space: Matrix<Floats> = zeros(0, 0);

  /** A matrix in the precision of `like`, with any content. It overlaps whatever was taken before. */
  take(like: Matrix<Floats>, rows: number, columns: number): Matrix<Floats> {
    if (this.#space.data.length < rows * columns || precisionOf(this.#space) !== precisionOf(like)) {
      this.#space = allocateLike(like, rows, columns);
    }
    return reshape(this.#space, rows, columns);
  }

  /** One matrix for each count of rows. They do not overlap each other. */
  takeEach(like: Matrix<Floats>, rowCounts: readonly number[], columns: number): Matrix<Floats>[] {
    const all = this.take(
      like,
      rowCounts.reduce((sum, rows) => sum + rows, 0),
      columns,
    );
    let end = 0;
    return rowCounts.map((rows) => rowRange(all, (end += rows) - rows, rows));
  }
}
