import { copyFile, mkdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { utils, write } from 'xlsx';
import { writeAtomically } from '../../core/atomic.js';
import { designsOf } from '../simulation/plan/design.js';
import type { OpenStudy } from '../study/open-study.js';

/**
 * Writes the matched members as another study's prior: the design matrix `parameters.xlsx`, and grid files as
 * `grids/<member>/<name>`. In a workbook, unlike CSV, numbers keep every digit and text can never be a formula.
 */
export async function writeMatchedParameters(
  study: OpenStudy,
  designKey: string,
  folder: string,
): Promise<void> {
  const { members } = await designsOf(study.store).get(designKey);
  const names = Object.keys(members[0].values);
  const rows = members.map(({ member, values }) => [member, ...names.map((name) => values[name])]);
  const workbook = utils.book_new(utils.aoa_to_sheet([['REAL', ...names], ...rows]), 'DesignSheet');
  await writeAtomically(join(folder, 'parameters.xlsx'), write(workbook, { type: 'buffer' }) as Buffer);

  for (const { member, files } of members) {
    for (const [name, path] of Object.entries(files)) {
      const target = join(folder, 'grids', String(member), name);
      await mkdir(dirname(target), { recursive: true });
      await copyFile(resolve(study.folder, path), target);
    }
  }
}
