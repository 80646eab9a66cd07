// How a file of any kind is understood when no study says more.
import { rowOf } from '../linalg/matrix.js';
import type { Run } from '../model/ensemble.js';
import { isoDate } from '../model/time.js';
import type { Vector } from '../model/vector.js';
import { describeObservations, type ObservationFileDescription } from '../observations/describe.js';
import { isErtText } from '../observations/ert/syntax.js';
import type { Well } from '../observations/history.js';
import { InputError, type Warning } from '../problems.js';
import { readSummary } from '../summary/read-summary.js';
import { isWorkbook } from '../tables/read-table.js';
import { decodeText, readBytes } from '../tables/text.js';
import { parseWellTable } from '../wells/well-table.js';
import { assemblePrior } from '../prior/assemble.js';
import { type Columns, isParquet, MEMBER_COLUMNS, openColumns } from '../prior/columns.js';
import { runsIn } from '../prior/read-ensemble-table.js';
import { describeMissingBase, isSummary } from '../prior/read-run.js';
import { ensemblesIn, findColumn } from '../prior/table-layout.js';

/** Values in a summary's own precision. NaN counts for neither bound. */
export interface VectorRange extends Vector {
  lowest: number;
  highest: number;
  /** On the last date: the members' mean, in an ensemble. */
  last: number;
}

export interface Curves {
  start: string;
  end: string;
  dates: string[];
  vectors: VectorRange[];
}

export type Inspection = { warnings: readonly Warning[] } & (
  | ({ type: 'summary'; cases: readonly string[]; reportSteps: number } & Curves)
  | { type: 'ensemble'; ensembles: ({ name?: string; members: readonly number[] } & Curves)[] }
  | ({ type: 'observations' } & ObservationFileDescription)
  | { type: 'wells'; wells: Well[] }
  | { type: 'table'; rows: number; columns: string[] }
);

const UNKNOWN =
  'This is no summary, no table with a header and rows, and no ERT observation file. ' +
  'For a file that another includes, inspect that one. For a study, use `dsi check`.';

export async function inspectFile(file: string): Promise<Inspection> {
  if (isSummary(file)) return inspectSummary(file);
  const bytes = isParquet(file) ? undefined : await readBytes(file);
  const isErt = bytes && !isWorkbook(bytes) && isErtText(decodeText(bytes.subarray(0, 1 << 20)));
  if (isErt) return { type: 'observations', ...(await describeObservations(file)) };

  const table = await openColumns(file);
  const has = (...names: string[]): boolean => findColumn(table, ...names) !== undefined;
  if (!bytes || (has(...MEMBER_COLUMNS) && has('DATE'))) return inspectEnsembles(table);
  if (has(...MEMBER_COLUMNS)) {
    return {
      type: 'table',
      rows: table.lines?.length ?? 0,
      columns: table.names.filter(Boolean),
      warnings: [],
    };
  }
  if (has('X', 'EAST', 'EASTING', 'UTMX', 'XUTME') && !has('DATE')) {
    return { type: 'wells', wells: await parseWellTable(file, bytes), warnings: [] };
  }
  if (table.names.length > 1 && table.lines?.length && !table.names.includes('=')) {
    return { type: 'observations', ...(await describeObservations(file)) };
  }
  throw new InputError({ file, message: UNKNOWN });
}

function inspectSummary(file: string): Inspection {
  const run = readSummary(file);
  const { cases, missingBase } = run;
  const missing =
    missingBase === undefined
      ? []
      : [{ code: 'restart-base-missing', message: describeMissingBase(missingBase) }];
  return {
    type: 'summary',
    cases,
    reportSteps: run.reportSteps.length,
    ...describeCurves(run, 1),
    warnings: [...missing, ...run.warnings],
  };
}

async function inspectEnsembles(table: Columns): Promise<Inspection> {
  const { names } = await ensemblesIn(table);
  const [ensembles, warnings]: [Extract<Inspection, { type: 'ensemble' }>['ensembles'], Warning[]] = [[], []];
  for (const name of names.length > 0 ? names : [undefined]) {
    const read = await runsIn(table, { ensemble: name });
    const { ensemble, warnings: faults } = assemblePrior(read.runs, { minMembers: 1 });
    ensembles.push({ name, members: ensemble.members, ...describeCurves(ensemble, ensemble.members.length) });
    const prefix = names.length > 1 ? `${name}: ` : '';
    warnings.push(...[...read.warnings, ...faults].map((own) => ({ ...own, message: prefix + own.message })));
  }
  return { type: 'ensemble', ensembles, warnings };
}

function describeCurves({ start, dates, vectors, values }: Omit<Run, 'available'>, members: number): Curves {
  const byVector = { rows: vectors.length, columns: dates.length * members, data: values.data };
  const round = (value: number): number => Number(value.toPrecision(7));
  return {
    start: isoDate(start),
    end: isoDate(dates[dates.length - 1]),
    dates: dates.map(isoDate),
    vectors: vectors.map((vector, v) => {
      const all = rowOf(byVector, v);
      return {
        ...vector,
        lowest: round(all.reduce((lowest, value) => (value < lowest ? value : lowest), Infinity)),
        highest: round(all.reduce((highest, value) => (value > highest ? value : highest), -Infinity)),
        last: round(all.subarray(-members).reduce((sum, value) => sum + value) / members),
      };
    }),
  };
}
