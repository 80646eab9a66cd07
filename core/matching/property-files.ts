import { writeAtomically } from '../atomic.js';
import { rowOf } from '../linalg/matrix.js';
import { InputError } from '../problems.js';
import { readText } from '../tables/text.js';
import type { Singles } from './cell-gain.js';
import { type Grdecl, readValues, replaceValues } from './grdecl.js';

async function load(file: string): Promise<Grdecl> {
  return { file, text: await readText(file) };
}

/** One property from each member's file: members by cells. `cells` is their number, where the study gives it. */
export async function readProperty(
  files: readonly string[],
  keyword: string,
  cells?: number,
): Promise<Singles> {
  const columns = cells ?? readValues(await load(files[0]), keyword).length;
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
