// The Kalman update ΔD·(SᵀS + I)⁻¹·Sᵀ·Q is a ridge regression on the members. So the update that the other
// members alone would give to member j has a closed form, and holding out all of them in turn costs no more
// than one solve: take from it j's own regression residual, in proportion to j's weight on itself.
import { defaultBackend } from '../../../math/linalg/backend.js';
import { copyOf, type Matrix, reshape, rowOf, rowRange, Scratch, zeros } from '../../../math/matrix.js';
import { sumOf } from '../../../math/statistics.js';

/**
 * Which gain moves a member, and towards what.
 * - `held-out`: the gain of the other members, towards the history. The scatter is then a real forecast error.
 * - `leave-one-out`: the member is replaced by what the others forecast from its own noisy history.
 */
export type AnalysisMode = 'held-out' | 'leave-one-out';

/** What one domain's observations say, in units of their errors: observations by members. */
export interface WhitenedData {
  /** S = Ce^(−1/2)·ΔD_h. */
  readonly anomalies: Matrix;
  /** Q = Ce^(−1/2)·(d_obs + e − D_h), or the noise alone where members are truths. */
  readonly innovations: Matrix;
}

/** Maps anomalies ΔD to the change in each member. Both are data by members. The result holds until the next call. */
export type LocalGain = (anomalies: Matrix) => Matrix;

/** The whitened data of some domains, made one at a time, since together they are as large as the history. Each may overwrite the last. */
export interface DomainData {
  readonly members: number;
  /** The number of observations at each domain. */
  readonly sizes: readonly number[];
  of(domain: number): WhitenedData;
}

/** Space for the analyses of a case, one after the other. */
class GainWorkspace {
  readonly products = new Scratch();
  readonly residuals = new Scratch();
  readonly changes = new Scratch();
}

let shared: WeakRef<GainWorkspace> | undefined;

/** One workspace for all cases, as those of a cross-validation. A weak reference lasts until the work yields. */
function sharedWorkspace(): GainWorkspace {
  const workspace = shared?.deref() ?? new GainWorkspace();
  shared = new WeakRef(workspace);
  return workspace;
}

/**
 * One gain for each row of `weights`, which says how much each domain's whitened data counts. Use each before
 * asking for the next: they share storage.
 */
export function localGains(whitened: DomainData, weights: Matrix, mode: AnalysisMode): Iterable<LocalGain> {
  return sumOf(whitened.sizes) < whitened.members / 2
    ? inDataSpace(whitened, weights, mode)
    : inMemberSpace(whitened, weights, mode, sharedWorkspace());
}

/** With P = (SᵀS + I)⁻¹, the residuals are ΔD·P and a member's leverage is 1 − P_jj. Costs members³ a gain. */
function* inMemberSpace(
  whitened: DomainData,
  weights: Matrix,
  mode: AnalysisMode,
  workspace: GainWorkspace,
): Iterable<LocalGain> {
  const backend = defaultBackend();
  const { members } = whitened;
  const products = weightedProducts(whitened, weights, workspace);
  // One inverse for each thread at a time, so that it is still in the cache when it is used.
  while (products.length > 0) {
    const batch = products.splice(0, backend.threads);
    const constants = batch.map(({ gram }) => regularize(gram));
    backend.invertEach(batch.map(({ gram }) => gram));
    for (const [k, { gram: inverse, projection }] of batch.entries()) {
      const ofMean = 1 / (members * (1 + constants[k] * members));
      const freedom = new Float64Array(members).map((_, j) => inverse.data[j * members + j] - ofMean);
      const own = ownShares(columnProducts(inverse, projection), freedom, mode);
      own.forEach((share, j) => (projection.data[j * members + j] -= share));
      yield (anomalies) => {
        const [residuals, into] = [workspace.residuals, workspace.changes].map((space) =>
          space.doubles(anomalies.rows, members),
        );
        return backend.multiply(backend.multiply(anomalies, inverse, { into: residuals }), projection, {
          into,
        });
      };
    }
  }
}

/** The lower triangle of SᵀS, and SᵀQ. */
interface Products {
  readonly gram: Matrix;
  readonly projection: Matrix;
}

/** For each row of `weights`, the weighted sum of the domains' products. */
function weightedProducts(whitened: DomainData, weights: Matrix, workspace: GainWorkspace): Products[] {
  const backend = defaultBackend();
  const { members, sizes } = whitened;
  const productsIn = (rows: Matrix, row: number): Products => {
    const both = reshape(rowRange(rows, row, 1), 2 * members, members);
    return { gram: rowRange(both, 0, members), projection: rowRange(both, members, members) };
  };
  const add = (domain: number, { gram, projection }: Products, accumulate: boolean): void => {
    const { anomalies, innovations } = whitened.of(domain);
    if (!accumulate) gram.data.fill(0);
    backend.addLowerGram(anomalies, gram);
    backend.multiply(anomalies, innovations, { transposeA: true, into: projection, accumulate });
  };

  if (weights.rows === 1 && weights.data.every((weight) => weight === 1)) {
    const sum = productsIn(workspace.products.doubles(1, 2 * members ** 2), 0);
    sizes.forEach((_, domain) => add(domain, sum, domain > 0));
    return [sum];
  }
  const parts = workspace.products.doubles(Math.max(sizes.length, weights.rows), 2 * members ** 2);
  sizes.forEach((_, domain) => add(domain, productsIn(parts, domain), false));
  mixInPlace(parts, weights, members);
  return Array.from({ length: weights.rows }, (_, k) => productsIn(parts, k));
}

/**
 * Replaces the domains' products, each a row of `parts`, by their weighted sums. It takes one member's row of all
 * products at a time. That fits in the cache, and leaves out the Gram matrices' upper triangles.
 */
function mixInPlace({ data, columns }: Matrix, weights: Matrix, members: number): void {
  const [before, after] = [weights.columns, weights.rows].map((rows) => zeros(rows, 2 * members));
  for (let i = 0; i < members; i++) {
    const [ofGram, ofProjection, width] = [i * members, (members + i) * members, i + 1 + members];
    for (let k = 0, row = 0; k < before.rows; k++, row += columns) {
      before.data.set(data.subarray(row + ofGram, row + ofGram + i + 1), k * width);
      before.data.set(data.subarray(row + ofProjection, row + ofProjection + members), k * width + i + 1);
    }
    const into = reshape(after, after.rows, width);
    defaultBackend().multiply(weights, reshape(before, before.rows, width), { into });
    for (let k = 0, row = 0; k < after.rows; k++, row += columns) {
      data.set(after.data.subarray(k * width, k * width + i + 1), row + ofGram);
      data.set(after.data.subarray(k * width + i + 1, (k + 1) * width), row + ofProjection);
    }
  }
}

/**
 * Adds I to a lower triangle, and a constant, which it returns. That shrinks the mean's share of P, whose removal would
 * otherwise cancel P_jj's digits.
 */
function regularize(gram: Matrix): number {
  const { rows: size, data } = gram;
  const constant = addToDiagonal(gram, 1) / size ** 2;
  for (let i = 0; i < size; i++)
    for (let at = i * size, last = at + i; at <= last; at++) data[at] += constant;
  return constant;
}

/** With H = (S·Sᵀ + I)⁻¹·S, the Kalman gain is ΔD·Hᵀ. Linear in the members, so it suits few observations. */
function* inDataSpace(whitened: DomainData, weights: Matrix, mode: AnalysisMode): Iterable<LocalGain> {
  const backend = defaultBackend();
  const parts = whitened.sizes.map((_, domain) => {
    const { anomalies, innovations } = whitened.of(domain);
    return { anomalies: copyOf(anomalies), innovations: copyOf(innovations) };
  });
  for (let k = 0; k < weights.rows; k++) {
    const [s, q] = (['anomalies', 'innovations'] as const).map((key) =>
      stackWeighted(
        parts.map((part) => part[key]),
        rowOf(weights, k),
        whitened.members,
      ),
    );
    const system = backend.multiply(s, s, { transposeB: true });
    addToDiagonal(system, 1);
    const h = backend.solve(system, s);
    const freedom = columnProducts(h, s).map((leverage) => 1 - 1 / whitened.members - leverage);
    const own = ownShares(columnProducts(h, q), freedom, mode);
    yield (anomalies) => {
      const gain = backend.multiply(anomalies, h, { transposeB: true });
      const residuals = copyOf(anomalies);
      backend.multiply(gain, s, { scale: -1, into: residuals, accumulate: true });
      return withoutOwn(backend.multiply(gain, q), residuals, own);
    };
  }
}

/** How much of its own residual each member gives back. `freedom` is one less its leverage. */
function ownShares(ownProjections: Float64Array, freedom: Float64Array, mode: AnalysisMode): Float64Array {
  // A truth also gives up the residual that it started with.
  const start = mode === 'leave-one-out' ? Math.sqrt(freedom.length - 1) : 0;
  return ownProjections.map((projection, j) => (projection + start) / freedom[j]);
}

function withoutOwn(change: Matrix, residuals: Matrix, own: Float64Array): Matrix {
  for (let row = 0, i = 0; row < change.rows; row++) {
    for (let j = 0; j < own.length; j++, i++) change.data[i] -= residuals.data[i] * own[j];
  }
  return change;
}

/** The diagonal of AᵀB. */
function columnProducts({ rows, columns, data: a }: Matrix, { data: b }: Matrix): Float64Array {
  const sums = new Float64Array(columns);
  for (let row = 0, i = 0; row < rows; row++) for (let j = 0; j < columns; j++, i++) sums[j] += a[i] * b[i];
  return sums;
}

/** Returns the new trace. */
function addToDiagonal({ rows, data }: Matrix, value: number): number {
  let trace = 0;
  for (let i = 0; i < rows; i++) trace += data[i * rows + i] += value;
  return trace;
}

function stackWeighted(blocks: readonly Matrix[], weights: Float64Array, columns: number): Matrix {
  const rows = blocks.reduce((sum, block) => sum + block.rows, 0);
  const stacked = zeros(rows, columns);
  let to = 0;
  blocks.forEach(({ data }, domain) => {
    const scale = Math.sqrt(weights[domain]);
    for (let i = 0; i < data.length; i++) stacked.data[to++] = data[i] * scale;
  });
  return stacked;
}
