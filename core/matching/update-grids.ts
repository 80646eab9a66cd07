import { join } from 'node:path';
import type { GridProperty } from '../study/grid-settings.js';
import type { Assimilation } from './assimilation.js';
import { cellGainOf, type Surroundings } from './cell-gain.js';
import { readProperty, writeProperty } from './property-files.js';
import { updateCells } from './update-cells.js';

export interface MemberGrids {
  /** The path of each file, by its name in the member's run. */
  files: Record<string, string>;
  /** Where the updated files go, under those names. */
  target: string;
}

/** Updates the members' grid files. One property is in memory at a time, at four bytes a cell and member. */
export async function updateGrids(
  grids: Record<string, GridProperty>,
  members: readonly MemberGrids[],
  assimilation: Assimilation,
  surroundings?: Surroundings,
): Promise<void> {
  const gain = cellGainOf(assimilation, surroundings);
  const written = new Set<string>();
  for (const [keyword, grid] of Object.entries(grids)) {
    const targets = members.map(({ target }) => join(target, grid.as));
    // A file may hold several properties.
    const sources = written.has(grid.as) ? targets : members.map(({ files }) => files[grid.as]);
    const property = await readProperty(sources, keyword, surroundings?.cells.count);
    updateCells(property, grid, gain);
    await writeProperty(property, keyword, sources, targets);
    written.add(grid.as);
  }
}
