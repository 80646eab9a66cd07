import { constants } from 'node:buffer';
import { writeAtomically } from '../atomic.js';
import { memoryLimit } from '../inversion/memory.js';
import { rowOf } from '../linalg/matrix.js';
import { InputError } from '../problems.js';
import { readText } from '../tables/text.js';
import type { Singles } from './cell-gain.js';
import { type Grdecl, readValues, replaceValues } from './grdecl.js';

async function load(file: string): Promise<Grdecl> {
  return { file, text: await readText(file) };
}

/** Refuses a property that cannot fit, since the system would kill the worker with no word of why. */
function checkRoom(keyword: string, members: number, cells: number): void {
  const needed = members * cells * Float32Array.BYTES_PER_ELEMENT;
  const limit = Math.min(memoryLimit(), constants.MAX_LENGTH * Float32Array.BYTES_PER_ELEMENT);
  if (needed <= limit) return;
  throw new InputError(
    `Updating ${keyword} in ${cells} cells of ${members} members needs ${(needed / 1e9).toFixed(1)} GB, but there is ` +
      `room for only ${(limit / 1e9).toFixed(1)} GB. Use fewer members, or a machine with more memory.`,
  );
}

/** One property from each member's file: members by cells. `cells` is their number, where the study gives it. */
export async function readProperty(
  files: readonly string[],
  keyword: string,
  cells?: number,
): Promise<Singles> {
  const columns = cells ?? readValues(await load(files[0]), keyword).length;
  checkRoom(keyword, files.length, columns);
  const property = { rows: files.length, columns, data: new Float32Array(files.length * columns) };
  for (const [member, file] of files.entries()) {
    const values = readValues(await load(file), keyword);
    if (values.length !== columns) {
      const other = cells === undefined ? files[0] : 'prior.cells';
      const message = `${keyword} has ${values.length} values, but ${other} has ${columns}. Give one for each cell, inactive ones too.`;
      throw new InputError({ file, message });
    }
    rowOf(property, member).set(values);
  }
  return property;
}

/** Writes each member's source file to its target, which may be the same, with new values for the keyword. */
export async function writeProperty(
  property: Singles,
  keyword: string,
  sources: readonly string[],
  targets: readonly string[],
): Promise<void> {
  for (const [member, source] of sources.entries()) {
    await writeAtomically(
      targets[member],
      replaceValues(await load(source), keyword, rowOf(property, member)),
    );
  }
}
