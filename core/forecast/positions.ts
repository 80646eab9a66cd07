import { curvesOf, type Ensemble } from '../model/ensemble.js';
import { wellOf } from '../model/vector.js';
import { didYouMean, type InputProblem } from '../problems.js';
import type { Study } from '../study/study.js';

/** A study that is localized in space needs a position for each well that it forecasts, unless that never flows. */
export function missingPositions(
  prior: Ensemble,
  placed: readonly string[],
  { inversion: { localization, method } }: Pick<Study, 'inversion'>,
  isShown: (vector: string) => boolean,
): InputProblem[] {
  const inSpace = localization?.length !== undefined || localization?.lengthX !== undefined;
  if (!inSpace || method === 'es-mda') return [];
  if (placed.length === 0) {
    return [
      { message: 'Localization in space needs well positions. Add `wells: wells.csv`, with WELL, X and Y.' },
    ];
  }
  const wells = prior.vectors.map(({ name }) => wellOf(name));
  const unplaced = wells.filter((well, i): well is string => {
    if (well === undefined || placed.includes(well) || !isShown(prior.vectors[i].name)) return false;
    return curvesOf(prior, i).data.some((value) => value !== 0);
  });
  const spare = placed.filter((well) => !wells.includes(well));
  return [...new Set(unplaced)].map((well) => ({
    message: `Well ${well} has no position, which localization needs. Add it to the wells.${didYouMean(well, spare)}`,
  }));
}
