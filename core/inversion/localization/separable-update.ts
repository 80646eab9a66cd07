import type { Backend } from '../../linalg/backend.js';
import {
  allocateLike,
  type Floats,
  inPrecision,
  type Matrix,
  precisionOf,
  reshape,
  rowOf,
  rowRange,
  zeros,
} from '../../linalg/matrix.js';
import { addToRows, gatherRows } from '../anomalies.js';
import { type Gain, project } from '../gain.js';
import type { LocalizedUpdate } from './dense-update.js';
import { mapSites, type Site, type SiteMap } from './sites.js';
import type { Taper } from './taper.js';
import { type TimeBasis, timeBasis } from './time-basis.js';

/** How many of the gain's directions are handled at once. This bounds the memory, and keeps it in the cache. */
const SLAB = 64;

interface Plan {
  readonly map: SiteMap;
  readonly basis: TimeBasis;
  /** For each district and each range in its reach: the cores of all pairs of sites, side by side. */
  readonly mixers: readonly (readonly Matrix[])[];
  readonly backend: Backend;
}

/**
 * The localized update that never forms the gain. With K = P·Wᵀ and R(i, o) ≈ left(i)ᵀ·core·right(o), the sum over
 * observations o of R(i, o)·K(i, o)·innovations(o) falls into three products:
 *
 * 1. Each well's observations are summed into moments, Σ right(o) ⊗ W(o) ⊗ innovations(o).
 * 2. The cores mix the moments of neighbouring wells.
 * 3. Each row reads its increment off its well's mixture, with left(i) ⊗ P(i).
 *
 * The cost grows with data plus observations, where the dense way's grows with their product.
 */
export function separableUpdate(
  taper: Taper,
  tolerance: number,
  backend: Backend,
): LocalizedUpdate | undefined {
  const basis = timeBasis(taper, tolerance, backend);
  if (!basis) return undefined;
  const map = mapSites(taper);
  const [p, q] = [basis.left.columns, basis.right.columns];
  const pairs = sum(map.districts, ({ sites, reach }) => sites.length * sum(reach, ({ count }) => count));
  const terms = basis.left.data.length + basis.right.data.length + pairs * p * q;
  let plan: Plan | undefined;
  return {
    apply: (ensemble, gain) =>
      apply(ensemble, gain, (plan ??= { map, basis, mixers: mixersFor(map, basis), backend })),
    flops: (members) => 2 * terms * members * Math.min(members, basis.right.rows),
  };
}

function sum<Item>(items: readonly Item[], of: (item: Item) => number): number {
  return items.reduce((total, item) => total + of(item), 0);
}

function most<Item>(items: readonly Item[], of: (item: Item) => number): number {
  return items.reduce((largest, item) => Math.max(largest, of(item)), 0);
}

function mixersFor(map: SiteMap, basis: TimeBasis): Matrix[][] {
  const [p, q] = [basis.left.columns, basis.right.columns];
  return map.districts.map(({ sites, reach }) =>
    reach.map(({ first, count }) => {
      const mixer = zeros(sites.length * p, count * q);
      sites.forEach((site, i) => {
        for (let j = 0; j < count; j++) {
          const core = basis.core(map.spacing(site, map.sources[first + j]));
          for (let f = 0; f < p; f++) rowOf(mixer, i * p + f).set(rowOf(core, f), j * q);
        }
      });
      return mixer;
    }),
  );
}

function apply(ensemble: Matrix, gain: Gain, { map, basis, mixers, backend }: Plan): void {
  const [members, rank] = [ensemble.columns, gain.directions.rows];
  const [p, q] = [basis.left.columns, basis.right.columns];
  const floats = (rows: number, columns: number): Matrix<Floats> => allocateLike(gain.weights, rows, columns);
  const targets = map.districts.flatMap(({ sites }) => sites);

  const innovations = map.sources.map(({ observations }) => gatherRows(gain.innovations, observations));
  const increments = new Map<Site, Matrix<Floats>>(
    targets.map((site) => [site, floats(site.rows.length, members)]),
  );
  const projected = new Map(
    [...increments].map(([site, scratch]) => [site, project(ensemble, site.rows, gain, scratch, backend)]),
  );

  const width = Math.ceil(rank / Math.ceil(rank / SLAB));
  const longest = Math.max(
    q * most(map.sources, (site) => site.observations.length),
    p * most(targets, (site) => site.rows.length),
  );
  const expansion = floats(longest, width);
  const momentSpace = floats(map.sources.length * q, width * members);
  const mixtureSpace = floats(p * most(map.districts, ({ sites }) => sites.length), width * members);

  for (let first = 0; first < rank; first += width) {
    const slab = { first, count: Math.min(width, rank - first) };
    const moments = reshape(momentSpace, momentSpace.rows, slab.count * members);
    map.sources.forEach(({ observations }, s) => {
      const terms = expand(basis.right, observations, gain.weights, observations, slab, expansion);
      const into = reshape(rowRange(moments, s * q, q), q * slab.count, members);
      backend.multiply(terms, innovations[s], { transposeA: true, into });
    });

    map.districts.forEach(({ sites, reach }, d) => {
      const mixture = reshape(mixtureSpace, sites.length * p, slab.count * members);
      reach.forEach((range, k) => {
        const mixer = inPrecision(mixers[d][k], precisionOf(moments));
        backend.multiply(mixer, rowRange(moments, range.first * q, range.count * q), {
          into: mixture,
          accumulate: k > 0,
        });
      });
      sites.forEach((site, i) => {
        const terms = expand(basis.left, site.rows, projected.get(site)!, undefined, slab, expansion);
        const own = reshape(rowRange(mixture, i * p, p), p * slab.count, members);
        backend.multiply(terms, own, { into: increments.get(site), accumulate: first > 0 });
      });
    });
  }
  if (rank > 0) for (const [site, increment] of increments) addToRows(ensemble, site.rows, increment);
}

/** For each of some rows, the product of every function of time with every column of a slab of `factor`. */
function expand(
  functions: Matrix,
  rows: Int32Array,
  factor: Matrix<Floats>,
  factorRows: Int32Array | undefined,
  { first, count }: { first: number; count: number },
  scratch: Matrix<Floats>,
): Matrix<Floats> {
  const terms = reshape(scratch, rows.length, functions.columns * count);
  const [from, to] = [factor.data, terms.data];
  for (let i = 0, at = 0; i < rows.length; i++) {
    const start = (factorRows ? factorRows[i] : i) * factor.columns + first;
    for (let f = 0; f < functions.columns; f++) {
      const value = functions.data[rows[i] * functions.columns + f];
      for (let k = 0; k < count; k++) to[at++] = value * from[start + k];
    }
  }
  return terms;
}
