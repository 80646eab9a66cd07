import { resolve } from 'node:path';
import { groupBy } from '../group-by.js';
import { sha256 } from '../hash.js';
import type { Contents, Well } from '../observations/history.js';
import { lookUp } from '../observations/names.js';
import { InputError, listSome, type Warning } from '../problems.js';
import type { Study } from '../study/study.js';
import { readBytes } from '../tables/text.js';
import { readDeckWells } from './deck-wells.js';
import { parseWellTable } from './well-table.js';

/** The positions that a study's `wells` gives. */
export async function readWells(
  { wells, tables, observations }: Pick<Study, 'wells' | 'tables' | 'observations'>,
  folder: string,
): Promise<Pick<Contents, 'wells' | 'inputs'>> {
  if (wells === undefined) return { wells: [], inputs: {} };
  if (typeof wells !== 'string') {
    const deck = resolve(folder, wells.deck);
    const placed = readDeckWells(deck, wells.cellSize);
    // Of the deck and its includes, only the positions are used.
    return { wells: placed, inputs: { [deck]: sha256(JSON.stringify(placed)) } };
  }
  const file = resolve(folder, wells);
  if (/\.DATA$/i.test(file)) {
    throw new InputError({
      file,
      message: `A deck needs the size of its cells. Write wells: { deck: ${wells}, cellSize: 50 }.`,
    });
  }
  const bytes = await readBytes(file);
  const renamed = lookUp(Object.entries(observations.wellNames ?? {}));
  const placed = await parseWellTable(file, bytes, tables);
  return {
    wells: placed.map((well) => ({ ...well, name: renamed(well.name) ?? well.name })),
    inputs: { [file]: sha256(bytes) },
  };
}

/** One position for each well: the study's own, or else the mean of those that its observations have. */
export function mergeWells(
  own: readonly Well[],
  ofObservations: readonly Well[],
): { wells: Well[]; warnings: Warning[] } {
  const placed = new Set(own.map(({ name }) => name.toUpperCase()));
  const others = ofObservations.filter(({ name }) => !placed.has(name.toUpperCase()));
  const groups = [...groupBy(others, ({ name }) => name.toUpperCase()).values()].map((places) => [
    ...new Map(places.map((place) => [`${place.x} ${place.y}`, place])).values(),
  ]);
  const centres = groups.map((places) => {
    const mean = (axis: 'x' | 'y'): number =>
      places.reduce((sum, place) => sum + place[axis], 0) / places.length;
    return { name: places[0].name, x: mean('x'), y: mean('y') };
  });
  const scattered = groups.filter((places) => places.length > 1).map(([{ name }]) => name);
  const message = `The LOCALIZATION blocks of ${listSome(scattered)} give more than one position. Each well is placed at their mean.`;
  return {
    wells: [...own, ...centres].sort((a, b) => (a.name < b.name ? -1 : 1)),
    warnings: scattered.length > 0 ? [{ code: 'well-positions-differ', message }] : [],
  };
}

/** A named method localizes only when the study asks, which someone who comes from ERT may not expect. */
export function unusedRadius(
  wells: readonly Well[],
  { method, localization }: Study['inversion'],
): Warning[] {
  const radius = wells.find((well) => well.radius !== undefined)?.radius;
  if (radius === undefined || localization || (method !== 'dsi-esmda' && method !== 'es-mda')) return [];
  const message = `The observations have LOCALIZATION blocks, but the study does not localize. For ERT's RADIUS, set inversion.localization to { length: ${radius} }.`;
  return [{ code: 'radius-unused', message }];
}
