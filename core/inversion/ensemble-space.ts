import {
  allocate,
  copyOf,
  type Floats,
  identity,
  inPrecision,
  type Matrix,
  reshape,
  rowOf,
  zeros,
} from '../linalg/matrix.js';
import { addToRows, indexPieces, meanOf, writeAnomalies } from './anomalies.js';
import { type Smoother, subspace, whitenedAnomalies } from './gain.js';

const BLOCK_ROWS = 1024;

/** All that the update needs of the history, with S = Ce^(−1/2)·ΔD_h for the prior. */
interface Compressed {
  /** SᵀS. */
  gram: Matrix;
  /** Sᵀ·Ce^(−1/2)·(d_obs − mean of D_h): one column. */
  pull: Matrix;
  /** Sᵀ·Z for each step's noise Z. */
  shakes: Matrix<Floats>[];
}

/**
 * DSI-ESMDA with no localization. The ensemble is always the prior's mean plus ΔD·W, so every step works on the
 * square matrix W alone, and the large matrix is touched once at the start and once at the end.
 */
export function smoothInEnsembleSpace(prior: Matrix, smoother: Smoother): Matrix {
  const { backend, inflations } = smoother;
  const members = prior.columns;
  const { gram, pull, shakes } = compress(prior, smoother);
  const unit = Math.sqrt(members - 1);
  const w = { ...identity(members), data: identity(members).data.map((one) => one * unit) };
  const everyRow = new Int32Array(members).map((_, i) => i);
  const [deltaW, deltaGramW, residual] = [0, 1, 2].map(() => zeros(members, members));

  inflations.forEach((inflation, step) => {
    const gramW = backend.multiply(gram, w);
    writeAnomalies(w, everyRow, deltaW);
    writeAnomalies(gramW, everyRow, deltaGramW);
    const current = backend.multiply(deltaW, deltaGramW, { transposeA: true });
    const { kept, damped } = subspace(current, members, inflation, smoother);

    const [shake, widening] = [shakes[step].data, Math.sqrt(inflation)];
    for (let i = 0, at = 0; i < members; i++) {
      for (let j = 0; j < members; j++, at++)
        residual.data[at] = pull.data[i] + widening * shake[at] - gramW.data[at];
    }
    const along = backend.multiply(deltaW, kept, { transposeB: true });
    const moves = backend.multiply(damped, backend.multiply(deltaW, residual, { transposeA: true }));
    backend.multiply(along, moves, { into: w, accumulate: true });
  });

  for (let i = 0; i < members; i++) w.data[i * members + i] -= unit;
  return transform(prior, inPrecision(w, smoother.precision), smoother);
}

function compress(
  prior: Matrix,
  { likelihood, backend, inflations, noise, precision }: Smoother,
): Compressed {
  const members = prior.columns;
  const [gram, pull] = [zeros(members, members), zeros(members, 1)];
  const shakes = inflations.map(() => allocate(precision, members, members));
  const scratch = zeros(likelihood.largestBlock, members);
  const [roundedScratch, noiseScratch] = [0, 1].map(() => allocate(precision, scratch.rows, members));

  for (const block of likelihood.blocks) {
    const { first, count } = block;
    const s = whitenedAnomalies(prior, likelihood, block, scratch);
    backend.gram(s, gram);

    const misfit = zeros(count, 1);
    for (let i = first; i < first + count; i++) {
      const mean = meanOf(rowOf(prior, likelihood.rows[i]));
      misfit.data[i - first] = (likelihood.values[i] - mean) / likelihood.errors[i];
    }
    likelihood.whiten(misfit, first);
    backend.multiply(s, misfit, { transposeA: true, into: pull, accumulate: true });

    const [rounded, z] = [roundedScratch, noiseScratch].map((space) => reshape(space, count, members));
    rounded.data.set(s.data);
    shakes.forEach((into, step) => {
      noise(step, first, z);
      backend.multiply(rounded, z, { transposeA: true, into, accumulate: true });
    });
  }
  return { gram, pull, shakes };
}

/** D + ΔD·change. */
function transform(prior: Matrix, change: Matrix<Floats>, { backend, precision }: Smoother): Matrix {
  const posterior = copyOf(prior);
  const scratch = [0, 1].map(() => allocate(precision, Math.min(BLOCK_ROWS, prior.rows), prior.columns));
  for (const rows of indexPieces(prior.rows, BLOCK_ROWS)) {
    const [anomalies, into] = scratch.map((space) => reshape(space, rows.length, prior.columns));
    writeAnomalies(posterior, rows, anomalies);
    addToRows(posterior, rows, backend.multiply(anomalies, change, { into }));
  }
  return posterior;
}
