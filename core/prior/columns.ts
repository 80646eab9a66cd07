import type { InputProblem } from '../problems.js';
import type { TableSettings } from '../study/observation-settings.js';
import { parseTable } from '../tables/read-table.js';
import { readBytes } from '../tables/text.js';

export const MEMBER_COLUMNS = ['REAL', 'REALIZATION', 'REALISATION'];

/** What text, a workbook and Parquet have in common. Faulty cells are NaN, and are added to `problems`. */
export interface Columns {
  readonly names: readonly string[];
  readonly units: readonly (string | undefined)[];
  /** Each row's line. Parquet has none. */
  readonly lines?: readonly number[];
  problem(row: number | 'header', message: string): InputProblem;
  texts(column: number): string[] | Promise<string[]>;
  dates(column: number, problems: InputProblem[]): Float64Array | Promise<Float64Array>;
  numbers(columns: readonly number[], problems: InputProblem[]): Float64Array[] | Promise<Float64Array[]>;
}

export function isParquet(file: string): boolean {
  return /\.(?:parquet|parq|pq)$/i.test(file);
}

export async function openColumns(file: string, settings?: TableSettings): Promise<Columns> {
  // Parquet is read column by column, and so may be larger than text. Its library loads only when needed.
  const bytes = isParquet(file) ? undefined : await readBytes(file);
  if (!bytes || bytes.toString('latin1', 0, 4) === 'PAR1') {
    return (await import('./parquet.js')).openParquet(file, settings);
  }
  return parseTable(file, bytes, { ...settings, expect: ['ENSEMBLE', ...MEMBER_COLUMNS, 'DATE'] });
}
