import { resolve } from 'node:path';
import { attempt } from '../../core/attempt.js';
import type { Surroundings } from '../../core/matching/cell-gain.js';
import { readCells } from '../../core/matching/cells.js';
import { readProperty } from '../../core/matching/property-files.js';
import { gaussianForms } from '../../core/matching/scalars.js';
import { didYouMean, InputError, type InputProblem } from '../../core/problems.js';
import type { Study } from '../../core/study/study.js';
import { designOf, type PlacedStudy, simulatedPriorOf } from '../simulation/plan/design.js';

/** Where the cells lie, if the study localizes any in space. Time does not taper parameters, which have no date. */
export async function surroundingsOf(study: PlacedStudy): Promise<Surroundings | undefined> {
  const { grids = {}, cells } = simulatedPriorOf(study);
  const { localization } = study.settings.inversion;
  if (!(localization?.length ?? localization?.lengthX) || Object.keys(grids).length === 0) return undefined;
  if (cells !== undefined) return { cells: await readCells(cells, study.folder), localization };
  throw new InputError(
    'Localizing prior.grids needs prior.cells: a GRDECL file with the grid, or { count: [NX, NY, NZ], size: [DX, DY] }.',
  );
}

/** What would stop `es-mda`, found before any simulator starts. Of the grid files it reads the first member's. */
export async function checkMatching(settings: Study, folder: string): Promise<InputProblem[]> {
  if (settings.inversion.method !== 'es-mda' || settings.prior.adapter === 'files') return [];
  const { grids = {}, fixed = [] } = settings.prior;
  const problems: InputProblem[] = [];
  const surroundings = await attempt(problems, () => surroundingsOf({ settings, folder }));
  const design = await attempt(problems, () => designOf({ settings, folder }));
  if (!design) return problems;

  const [{ values, files }] = design.members;
  for (const name of fixed.filter((name) => !Object.hasOwn(values, name))) {
    problems.push({
      message: `prior.fixed names ${name}, which is not a parameter.${didYouMean(name, Object.keys(values))}`,
    });
  }
  if (gaussianForms(settings.prior, design, settings.seed).length + Object.keys(grids).length === 0) {
    problems.push({
      message:
        'es-mda has nothing to update. Give the prior `parameters` that vary, or `grids`; or use dsi-esmda.',
    });
  }
  for (const [keyword, grid] of Object.entries(grids)) {
    await attempt(problems, () =>
      readProperty([resolve(folder, files[grid.as])], keyword, surroundings?.cells.count),
    );
  }
  return problems;
}
