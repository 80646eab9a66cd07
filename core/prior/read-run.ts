import { existsSync } from 'node:fs';
import type { Run } from '../model/ensemble.js';
import { InputError } from '../problems.js';
import type { TableSettings } from '../study/observation-settings.js';
import { findHeader, isSummaryFile } from '../summary/case-files.js';
import { readSummary, type SummaryOptions } from '../summary/read-summary.js';
import { readMemberTable } from './read-ensemble-table.js';

export interface RunOptions extends SummaryOptions {
  tables?: TableSettings;
}

/** Reads one member's output: a summary in any form, or a table. */
export async function readRun(file: string, options: RunOptions = {}): Promise<Run> {
  if (!isSummary(file)) return readMemberTable(file, options);
  const run = readSummary(file, options);
  if (run.missingBase === undefined) return run;
  throw new InputError({ file: run.cases[0], message: describeMissingBase(run.missingBase) });
}

/** Whether a path is one of a summary's files, or its case without an extension. */
export function isSummary(path: string): boolean {
  return isSummaryFile(path) || (!existsSync(path) && findHeader(path) !== undefined);
}

export function describeMissingBase(base: string): string {
  return `It restarts from ${base}, which is missing and holds its history. Restore that case's summary there, or beside this one.`;
}
