import type { Case } from '../forecast/case.js';
import { REACH, scalePoints, squaredSpacing } from '../inversion/localization/taper.js';
import { wellOf } from '../model/vector.js';
import { didYouMean, type InputProblem } from '../problems.js';
import type { Surroundings } from './cell-gain.js';

/** The observed wells whose data would move the wrong cells or none: those with no position, or far off the grid. */
export function misplacedWells(
  { observations, wells }: Pick<Case, 'observations' | 'wells'>,
  { cells, localization }: Surroundings,
): InputProblem[] {
  const scaled = (x: Float64Array, y: Float64Array): ReturnType<typeof scalePoints> =>
    scalePoints({ x, y, days: new Float64Array(x.length) }, localization);
  const columns = scaled(cells.x, cells.y);
  const observed = new Set(observations.flatMap(({ vector }) => wellOf(vector) ?? []));
  const spare = [...wells.keys()].filter((well) => !observed.has(well));

  return [...observed].flatMap((well) => {
    const place = wells.get(well);
    if (!place) {
      return {
        message: `Well ${well} has no position, which localization needs. Add it to \`wells\`.${didYouMean(well, spare)}`,
      };
    }
    const site = scaled(Float64Array.of(place.x), Float64Array.of(place.y));
    if (columns.x.some((_, column) => squaredSpacing(columns, column, site, 0) < REACH ** 2)) return [];
    return {
      message:
        `Well ${well}, at (${place.x}, ${place.y}), reaches no cell: the grid starts at (${Math.round(cells.x[0])}, ` +
        `${Math.round(cells.y[0])}). Give wells and prior.cells in the same coordinates, or lengthen the localization.`,
    };
  });
}
