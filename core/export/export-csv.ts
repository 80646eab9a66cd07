import Papa from 'papaparse';
import { writeAtomically } from '../atomic.js';
import type { Ensemble } from '../model/ensemble.js';
import { isoDate } from '../model/time.js';
import { inertName } from '../results/forecast-csv.js';

/** Writes `REAL,DATE,<vector>,…`, which can serve as another study's prior. */
export function exportCsv(file: string, ensemble: Ensemble): Promise<void> {
  return writeAtomically(file, linesOf(ensemble));
}

/** A member at a time. Numbers have all their digits, so they read back exactly. */
function* linesOf({ members, dates, vectors, values }: Ensemble): Generator<string> {
  yield `${Papa.unparse([['REAL', 'DATE', ...vectors.map(({ name }) => inertName(name))]])}\n`;
  const days = dates.map(isoDate);
  for (const [column, member] of members.entries()) {
    const cellsAt = (t: number): number[] =>
      vectors.map((_, v) => values.data[(v * dates.length + t) * members.length + column]);
    yield days.map((day, t) => `${member},${day},${cellsAt(t).join()}\n`).join('');
  }
}
