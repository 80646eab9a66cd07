import { evenlySpaced } from '../../../base/collections.js';
import { writeAnomalies } from '../../../inversion/anomalies.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { type Matrix, rowOf, rowRange, zeros } from '../../../math/matrix.js';
import { median } from '../../../math/statistics.js';
import type { Ensemble } from '../../../model/ensemble.js';
import type { WellPositions } from '../../../model/observations.js';
import { centreOf, type LocalDomain } from './domains.js';

/** A well spacing is the usual distance to this neighbour. The nearest one would be misled by twin wells. */
const NEIGHBOUR = 3;
const DATES_COMPARED = 5;
const VECTORS_COMPARED = 4;

/**
 * The distances between domains, in well spacings. Two domains that the map does not both show are as far apart
 * as their rank by likeness would put them on a map: the k-th nearest lies at √k.
 */
export function distancesBetween(
  domains: readonly LocalDomain[],
  prior: Ensemble,
  wells: WellPositions,
): Matrix {
  const distances = mapDistances(domains, wells);
  const count = domains.length;
  domains.forEach(({ isField }, a) => {
    for (let b = 0; b < count; b++) {
      if (isField || domains[b].isField || a === b) distances.data[a * count + b] = 0;
    }
  });
  if (!distances.data.includes(NaN)) return distances;

  const likeness = likenessOf(domains, prior);
  domains.forEach((_, a) => {
    const [row, like] = [rowOf(distances, a), rowOf(likeness, a)];
    const others = [...domains.keys()].filter((b) => b !== a && !domains[b].isField);
    others.sort((b, c) => like[c] - like[b]);
    others.forEach((b, rank) => {
      if (Number.isNaN(row[b])) row[b] = Math.sqrt((rank + 1) / NEIGHBOUR);
    });
  });
  return distances;
}

/** Copies the distances between the domains that two cases share. */
export function takeDistances(into: DomainMap, from: DomainMap): void {
  const nameOf = ({ wells, isField, vectors }: LocalDomain): string | number =>
    isField ? '' : (wells[0] ?? vectors[0]);
  const positions = new Map(from.domains.map((domain, position) => [nameOf(domain), position]));
  const shared = into.domains.flatMap((domain, own) => {
    const other = positions.get(nameOf(domain));
    return other === undefined ? [] : { own, other };
  });
  for (const a of shared)
    for (const b of shared) rowOf(into.distances, a.own)[b.own] = rowOf(from.distances, a.other)[b.other];
}

interface DomainMap {
  domains: readonly LocalDomain[];
  distances: Matrix;
}

/** NaN where a domain is not on the map. */
function mapDistances(domains: readonly LocalDomain[], wells: WellPositions): Matrix {
  const points = domains.map((domain) => centreOf(domain, wells));
  const rows = points.map((a) => points.map((b) => (a && b ? Math.hypot(a.x - b.x, a.y - b.y) : NaN)));
  const spacings = rows
    .map((row) => Float64Array.from(row.filter((distance) => distance > 0)).sort())
    .flatMap((sorted) => (sorted.length > 0 ? [sorted[Math.min(NEIGHBOUR, sorted.length) - 1]] : []));
  const spacing = median(spacings, 'upper');
  const data = Float64Array.from(rows.flat(), (distance) => distance / spacing);
  return { rows: domains.length, columns: domains.length, data };
}

/** The squared correlations between the data of each two domains, summed, over the size of the second domain. */
function likenessOf(domains: readonly LocalDomain[], prior: Ensemble): Matrix {
  const dates = evenlySpaced(0, prior.dates.length - 1, DATES_COMPARED);
  const rowsOf = ({ vectors }: LocalDomain): number[] => {
    const telling = vectors.filter((vector) => prior.vectors[vector].kind !== 'total');
    return (telling.length > 0 ? telling : vectors)
      .slice(0, VECTORS_COMPARED)
      .flatMap((vector) => dates.map((t) => vector * prior.dates.length + t));
  };
  const rows = domains.map(rowsOf);
  const owners = rows.flatMap((own, domain) => own.map(() => domain));
  const scores = standardized(prior.values, rows.flat());

  const sums = zeros(domains.length, domains.length);
  const chance = 1 / (prior.members.length - 1);
  rows.forEach((own, a) => {
    const mine = rowRange(scores, owners.indexOf(a), own.length);
    const { data } = defaultBackend().multiply(mine, scores, { transposeB: true });
    const row = rowOf(sums, a);
    for (let i = 0; i < data.length; i++) {
      if (data[i] !== 0) row[owners[i % owners.length]] += data[i] * data[i] - chance;
    }
  });
  const sizes = domains.map((_, a) => Math.sqrt(Math.max(rowOf(sums, a)[a], chance)));
  return { ...sums, data: sums.data.map((sum, i) => sum / sizes[i % sizes.length]) };
}

function standardized(values: Matrix, rows: readonly number[]): Matrix {
  const scores = zeros(rows.length, values.columns);
  writeAnomalies(values, rows, scores);
  for (let i = 0; i < scores.rows; i++) {
    const row = rowOf(scores, i);
    const norm = Math.sqrt(row.reduce((sum, value) => sum + value * value, 0));
    if (norm > 0) for (let j = 0; j < row.length; j++) row[j] /= norm;
  }
  return scores;
}
