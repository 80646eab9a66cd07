import { constants } from 'node:fs';
import { copyFile, mkdir, readFile, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fillInBytes } from '../../../core/parameters/placeholders.js';
import type { Recipe } from '../plan/recipe.js';

/**
 * The folder that the simulator runs in. Where a deck reaches above the study's folder, as with `../include`, it
 * lies as deep in the attempt's, so that those paths stay inside.
 */
export function workFolder(attemptFolder: string, studyFolder: string, { copies }: Recipe): string {
  const climbs = [...copies.keys()].map((target) => target.split('/').filter((part) => part === '..').length);
  const depth = climbs.reduce((most, count) => Math.max(most, count), 0);
  const names = studyFolder.split('/').filter(Boolean);
  return join(attemptFolder, ...Array.from({ length: depth }, (_, i) => names.at(i - depth) ?? 'root'));
}

/** Copies and never links, so that a simulator that writes to its input cannot harm the study's own. */
export async function stage(folder: string, { copies, fillings }: Recipe): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const [name, { source, fills }] of copies) {
    const target = join(folder, name);
    await mkdir(dirname(target), { recursive: true });
    if (fills.length === 0) await copyFile(source, target, constants.COPYFILE_FICLONE);
    else {
      const [bytes, { mode }] = await Promise.all([readFile(source), stat(source)]);
      await writeFile(target, fillInBytes(bytes, fillings), { mode });
    }
  }
}
