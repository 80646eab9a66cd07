// Eclipse's form: SMSPEC lists the vectors, and the data files hold a PARAMS array for each time step.
import { createHash } from 'node:crypto';
import { ArrayIndex, damaged, decodeName, type EclipseArray, stringsOf } from './arrays.js';
import { type FileGuard, findData } from './case-files.js';
import { checkValueCount, type Layout, layoutOf, type SummaryCase } from './case.js';
import { startOf } from './clock.js';
import { type GridSize, keyOf } from './keys.js';
import { withArrays } from './open-arrays.js';

const LAYOUT_ARRAYS = ['KEYWORDS', 'NAMES', 'WGNAMES', 'NUMS', 'UNITS', 'LGRS', 'NUMLX', 'NUMLY', 'NUMLZ'];

export function openSmspec(file: string, allow?: FileGuard): SummaryCase {
  return withArrays(file, (arrays) => {
    const index = new ArrayIndex(file, arrays);
    const [, nx, ny, , , step] = index.get('DIMENS').numbers();
    const layout = sharedLayout(index, [nx, ny]);
    const base = decodeName(index.find('RESTART')?.bytes().data ?? Buffer.alloc(0));
    return {
      file,
      start: startOf(file, index.get('STARTDAT').numbers()),
      layout,
      restart: base ? { base, step: step > 0 ? step : undefined } : undefined,
      read: (columns) => {
        const files = findData(file);
        files.forEach((data) => allow?.(data));
        return readReports(files, layout.units.length, columns);
      },
    };
  });
}

let latest: { digest: string; layout: Layout } | undefined;

/** Members list the same vectors, often tens of thousands, so those are spelled out once. */
function sharedLayout(index: ArrayIndex, grid: GridSize): Layout {
  const hash = createHash('sha256').update(grid.join());
  for (const array of LAYOUT_ARRAYS.flatMap((name) => index.find(name) ?? [])) {
    hash.update(`${array.name} ${array.count}`).update(array.bytes().data);
  }
  const digest = hash.digest('hex');
  if (latest?.digest !== digest) latest = { digest, layout: readLayout(index, grid) };
  return latest.layout;
}

function readLayout(index: ArrayIndex, grid: GridSize): Layout {
  const keywords = stringsOf(index.get('KEYWORDS'));
  const column = (name: string): EclipseArray => index.get(name, keywords.length);
  const owners = stringsOf(column(index.find('NAMES') ? 'NAMES' : 'WGNAMES'));
  const numbers = index.find('NUMS') && column('NUMS').numbers();
  const grids = index.find('LGRS') && stringsOf(column('LGRS'));
  const cells = index.find('NUMLX') ? ['NUMLX', 'NUMLY', 'NUMLZ'].map((name) => column(name).numbers()) : [];

  const keys = keywords.map((keyword, i) => {
    const local = grids && { grid: grids[i], cell: cells.map((axis) => axis[i]) };
    return keyOf({ keyword, owner: owners[i], number: numbers?.[i] ?? 0, local }, grid);
  });
  return layoutOf(index.file, keys, stringsOf(column('UNITS')));
}

/** Members share report dates but not time steps, so of each report step only the last is read. */
function readReports(files: readonly string[], width: number, columns: readonly number[]): Float64Array[] {
  const rows: Float64Array[] = [];
  for (const file of files) {
    withArrays(file, (arrays) => {
      let last: EclipseArray | undefined;
      const endReport = (): void => {
        if (last) checkValueCount(file, rows.push(last.numbers(columns)) * columns.length);
        last = undefined;
      };
      let previous = '';
      for (const array of arrays) {
        if (previous === 'MINISTEP' && array.name !== 'PARAMS')
          throw damaged(file, 'a time step has no PARAMS');
        previous = array.name;
        if (array.name === 'SEQHDR') endReport();
        if (array.name !== 'PARAMS') continue;
        if (array.count !== width) {
          throw damaged(file, `it has ${array.count} vectors and its SMSPEC ${width}, as if from two runs`);
        }
        if (rows.length === 0) rows.push(array.numbers(columns));
        last = array;
      }
      if (previous === 'MINISTEP') throw damaged(file, 'it ends inside a time step');
      endReport();
    });
  }
  return rows;
}
