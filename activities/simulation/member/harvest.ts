import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { readRun } from '../../../core/prior/read-run.js';
import type { TableSettings } from '../../../core/study/observation-settings.js';
import { caseOf, findData, findHeader } from '../../../core/summary/case-files.js';
import { Shelf } from '../../store/store.js';
import { inThread } from '../../thread/in-thread.js';
import { isFile } from '../plan/survey.js';
import type { MemberResult } from './results.js';

/** A thread takes longer to start than smaller output takes to read. */
const THREAD_FROM_BYTES = 4_000_000;

interface Harvest extends Omit<MemberResult, 'run'> {
  output: string;
  tables?: TableSettings;
  shelf: string;
  key: string;
}

/** Reads a finished attempt's output into the store. */
export async function harvest(input: Harvest): Promise<void> {
  // The deck decides which form a summary takes.
  const output = isFile(input.output) ? input.output : findHeader(caseOf(input.output));
  if (output === undefined) {
    throw new Error(`The simulator ended with exit status 0, but wrote no ${basename(input.output)}.`);
  }
  const files = /SMSPEC$/i.test(output) ? findData(output) : [output];
  const bytes = files.reduce((sum, file) => sum + statSync(file).size, 0);
  if (bytes < THREAD_FROM_BYTES) return task({ ...input, output });
  return inThread<typeof task>(new URL(import.meta.url), { ...input, output });
}

export async function task({ output, tables, shelf, key, ...notes }: Harvest): Promise<void> {
  await new Shelf<MemberResult>(shelf).put(key, { run: await readRun(output, { tables }), ...notes });
}
