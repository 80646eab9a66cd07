import type { Backend } from '../../linalg/backend.js';
import { allocateLike, type Floats, type Matrix, reshape, rowOf } from '../../linalg/matrix.js';
import { addToRows, gatherRows } from '../anomalies.js';
import { project, type Update } from '../gain.js';
import { cluster, gapBetween } from './clusters.js';
import { type Points, REACH, squaredSpacing, takePoints, type Taper, taperBetween } from './taper.js';

const TILE_SIZE = 512;

/** A way to apply a tapered gain, and its price. */
export interface LocalizedUpdate {
  readonly apply: Update;
  /** Of one step, with a gain of full rank. */
  flops(members: number): number;
}

/** The exact update X ← X + (R ∘ K)·innovations. It forms R ∘ K one tile at a time, and skips tiles where R is zero. */
export function denseUpdate(taper: Taper, backend: Backend): LocalizedUpdate {
  const [rowTiles, columnTiles] = [taper.rows, taper.observations].map((points) =>
    cluster(points, TILE_SIZE).map((tile) => ({ ...tile, points: takePoints(points, tile.indices) })),
  );
  const inReach = rowTiles.map((rows) =>
    columnTiles.flatMap((columns, k) => (gapBetween(rows, columns) < REACH ? [k] : [])),
  );
  const entries = rowTiles.reduce(
    (sum, { indices }, i) =>
      sum + indices.length * inReach[i].reduce((n, k) => n + columnTiles[k].indices.length, 0),
    0,
  );

  const apply: Update = (ensemble, gain) => {
    const members = ensemble.columns;
    const weights = columnTiles.map(({ indices }) => gatherRows(gain.weights, indices));
    const innovations = columnTiles.map(({ indices }) => gatherRows(gain.innovations, indices));
    const scratch = allocateLike(gain.weights, Math.min(TILE_SIZE, ensemble.rows), members);
    const tileScratch = allocateLike(gain.weights, scratch.rows, TILE_SIZE);

    rowTiles.forEach(({ indices: rows, points }, i) => {
      if (inReach[i].length === 0) return;
      const projected = project(ensemble, rows, gain, scratch, backend);
      const increments = reshape(scratch, rows.length, members);
      inReach[i].forEach((k, earlier) => {
        const tile = reshape(tileScratch, rows.length, weights[k].rows);
        backend.multiply(projected, weights[k], { transposeB: true, into: tile });
        applyTaper(tile, points, columnTiles[k].points);
        backend.multiply(tile, innovations[k], { into: increments, accumulate: earlier > 0 });
      });
      addToRows(ensemble, rows, increments);
    });
  };
  return {
    apply,
    flops: (members) => 2 * entries * (members + Math.min(members, taper.observations.x.length)),
  };
}

/** A well's vectors share their points, so most values of the taper repeat the one above or the one before. */
function applyTaper(tile: Matrix<Floats>, rows: Points, columns: Points): void {
  const taper = new Float64Array(tile.columns);
  for (let i = 0; i < tile.rows; i++) {
    if (!repeats(rows, i)) {
      for (let j = 0; j < taper.length; j++) {
        taper[j] = repeats(columns, j) ? taper[j - 1] : taperBetween(rows, i, columns, j);
      }
    }
    const row = rowOf(tile, i);
    for (let j = 0; j < row.length; j++) row[j] *= taper[j];
  }
}

function repeats(points: Points, i: number): boolean {
  return i > 0 && points.days[i] === points.days[i - 1] && squaredSpacing(points, i, points, i - 1) === 0;
}
