import { readdir, stat } from 'node:fs/promises';
import { basename, dirname, join, parse } from 'node:path';
import { readRun } from '../../../core/prior/read-run.js';
import type { TableSettings } from '../../../core/study/observation-settings.js';
import { Shelf } from '../../store/store.js';
import { inThread } from '../../thread/in-thread.js';
import type { MemberResult } from './results.js';

/** A thread takes longer to start than smaller output takes to read. */
const THREAD_FROM_BYTES = 4_000_000;
const SUMMARY_DATA = /^\.(F?UNSMRY|ESMRY|[SA]\d{4})$/i;

interface Harvest extends Omit<MemberResult, 'run'> {
  output: string;
  tables?: TableSettings;
  shelf: string;
  key: string;
}

/** Reads a finished attempt's output into the store. */
export async function harvest(input: Harvest): Promise<void> {
  const folder = dirname(input.output);
  const names = await readdir(folder).catch((): string[] => []);
  if (!names.includes(basename(input.output))) {
    throw new Error(`The simulator ended with exit status 0, but wrote no ${basename(input.output)}.`);
  }
  const parts = names.filter((name) => name === basename(input.output) || SUMMARY_DATA.test(parse(name).ext));
  const sizes = await Promise.all(parts.map(async (name) => (await stat(join(folder, name))).size));
  if (sizes.reduce((sum, size) => sum + size) < THREAD_FROM_BYTES) return task(input);
  return inThread<typeof task>(new URL(import.meta.url), input);
}

export async function task({ output, tables, shelf, key, ...notes }: Harvest): Promise<void> {
  await new Shelf<MemberResult>(shelf).put(key, { run: await readRun(output, { tables }), ...notes });
}
