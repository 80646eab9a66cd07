import type { Backend } from '../linalg/backend.js';
import { allocateLike, type Matrix, reshape } from '../linalg/matrix.js';
import { addToRows, indexPieces } from './anomalies.js';
import { type Gain, project } from './gain.js';

const BLOCK_ROWS = 1024;

/** X ← X + K·innovations, in place and with no taper. K is never formed. */
export function globalUpdate(ensemble: Matrix, gain: Gain, backend: Backend): void {
  const moves = backend.multiply(gain.weights, gain.innovations, { transposeA: true });
  const scratch = allocateLike(moves, Math.min(BLOCK_ROWS, ensemble.rows), ensemble.columns);
  for (const rows of indexPieces(ensemble.rows, BLOCK_ROWS)) {
    const projected = project(ensemble, rows, gain, scratch, backend);
    const into = reshape(scratch, rows.length, ensemble.columns);
    addToRows(ensemble, rows, backend.multiply(projected, moves, { into }));
  }
}
