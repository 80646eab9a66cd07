import type { Well } from '../observations/history.js';
import { InputError, type InputProblem, listSome } from '../problems.js';
import type { TableSettings } from '../study/observation-settings.js';
import { isMissing } from '../tables/grid.js';
import { parseTable } from '../tables/read-table.js';

const COLUMNS = [
  ['WELL', 'WELLNAME', 'WELLBORE', 'NAME'],
  ['X', 'EAST', 'EASTING', 'UTMX', 'XUTME'],
  ['Y', 'NORTH', 'NORTHING', 'UTMY', 'YUTMN'],
];

/** Reads a table of `WELL,X,Y`. */
export async function parseWellTable(
  file: string,
  bytes: Buffer,
  settings: TableSettings = {},
): Promise<Well[]> {
  const table = await parseTable(file, bytes, { ...settings, expect: COLUMNS.flat() });
  const [name, east, north] = COLUMNS.map((names) => table.find(...names));
  if (name === undefined || east === undefined || north === undefined) {
    const message = `A table of wells needs the columns WELL, X and Y, but this has ${listSome(table.names, 12)}.`;
    throw new InputError(table.problem('header', message));
  }
  if (table.lines.length === 0)
    throw new InputError(table.problem('header', 'The table has a header but no wells.'));
  const problems: InputProblem[] = [];
  const [xs, ys] = table.numbers([east, north], problems);
  const faulty = new Set(problems.map(({ line }) => line));
  const wells = new Map<string, Well & { line: number }>();
  table.texts(name).forEach((well, row) => {
    const [x, y, line] = [xs[row], ys[row], table.lines[row]];
    const earlier = wells.get(well.toUpperCase());
    if (faulty.has(line)) return;
    if (isMissing(well) || !Number.isFinite(x + y)) {
      problems.push(
        table.problem(
          row,
          `${isMissing(well) ? 'The row has no well' : `${well} lacks its X or Y`}. Fill it in, or remove the row.`,
        ),
      );
    } else if (earlier && (earlier.x !== x || earlier.y !== y)) {
      problems.push(
        table.problem(row, `${well} has another position on line ${earlier.line}. Remove one of them.`),
      );
    } else wells.set(well.toUpperCase(), { name: well, x, y, line });
  });
  if (problems.length > 0) throw new InputError(problems);
  return [...wells.values()].map(({ name, x, y }) => ({ name, x, y }));
}
