import { gaspariCohn, scalePoints, squaredSpacing } from '../inversion/localization/taper.js';
import { defaultBackend } from '../linalg/backend.js';
import { type Floats, type Matrix, takeRows } from '../linalg/matrix.js';
import type { Localization } from '../study/inversion-settings.js';
import type { Assimilation } from './assimilation.js';
import type { Cells } from './cells.js';

export type Singles = Matrix<Float32Array>;

/**
 * A gain tapered in space only. The observations of one site share their taper r, so a cell's update is
 *
 *     (R ∘ K)·innovations = Σ r(site, cell)·ΔX·directionsᵀ·moves(site)
 *
 * and K, cells by observations, is never formed.
 */
export interface CellGain {
  directions: Singles;
  sites: { moves: Singles; taperAt(cell: number): number }[];
}

export interface Surroundings {
  cells: Cells;
  localization: Localization;
}

/** Without surroundings, all observations make one site, which reaches every cell in full. */
export function cellGainOf({ gain, places }: Assimilation, surroundings?: Surroundings): CellGain {
  const directions = inSingle(gain.directions);
  const movesOf = (observations: number[]): Singles => {
    const [weights, innovations] = [gain.weights, gain.innovations].map((of) => takeRows(of, observations));
    return inSingle(defaultBackend().multiply(weights, innovations, { transposeA: true }));
  };
  if (!surroundings)
    return { directions, sites: [{ moves: movesOf([...places.x.keys()]), taperAt: () => 1 }] };

  const { cells, localization } = surroundings;
  const columns = scalePoints({ ...cells, days: new Float64Array(cells.x.length) }, localization);
  const observed = scalePoints(places, localization);
  const bySite = new Map<string, number[]>();
  for (const i of places.x.keys()) {
    const site = `${places.x[i]} ${places.y[i]}`;
    if (!bySite.get(site)?.push(i)) bySite.set(site, [i]);
  }
  const sites = [...bySite.values()].map((observations) => ({
    moves: movesOf(observations),
    taperAt: (cell: number): number =>
      gaspariCohn(Math.sqrt(squaredSpacing(columns, cell % columns.x.length, observed, observations[0]))),
  }));
  return { directions, sites };
}

function inSingle({ rows, columns, data }: Matrix<Floats>): Singles {
  return { rows, columns, data: new Float32Array(data) };
}
