import type { Run } from '../model/ensemble.js';
import { InputError } from '../problems.js';
import type { TableSettings } from '../study/observation-settings.js';
import { readSummary, type SummaryOptions } from '../summary/read-summary.js';

export interface RunOptions extends SummaryOptions {
  tables?: TableSettings;
}

/** Reads one member's output: a summary in any form, or a table. */
export async function readRun(file: string, options: RunOptions = {}): Promise<Run> {
  const run = readSummary(file, options);
  if (run.missingBase === undefined) return run;
  throw new InputError({ file: run.cases[0], message: describeMissingBase(run.missingBase) });
}

export function describeMissingBase(base: string): string {
  return `It restarts from ${base}, which is missing and holds its history. Restore that case's summary there, or beside this one.`;
}
