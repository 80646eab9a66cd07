import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Papa from 'papaparse';
import { rowOf } from '../../core/linalg/matrix.js';
import { indexVectors } from '../../core/model/ensemble.js';
import type { Instant } from '../../core/model/time.js';
import { readSummary as readResultSummary } from '../../core/results/read-results.js';
import type { Summary } from '../../core/results/summary.js';
import { readSummary } from '../../core/summary/read-summary.js';
import { type History, type Method, resultsPath, truthPath } from './cases.js';

/** A vector at one report date. */
export interface Point {
  date: Instant;
  truth: number;
  observed?: number;
  prior: Band;
  posterior: Band;
}

export type Band = Record<'Q10' | 'Q50' | 'Q90', number>;

/** What one method made of one history, beside the truth. */
export interface Outcome {
  history: History;
  method: Method;
  summary: Summary;
  historyEnd: Instant;
  curve(vector: string): Point[];
}

export async function readOutcome(folder: string, history: History, method: Method): Promise<Outcome> {
  const results = join(folder, resultsPath(history, method));
  const summary = await readResultSummary(results);
  const historyEnd = Date.parse(summary.historyEnd);
  const forecast = await rowsOf<Band & { ENSEMBLE: string }>(join(results, 'forecast.csv'));
  const observations = await rowsOf<{ VALUE: number }>(join(folder, history.truth, 'observations.csv'));
  const truth = readSummary(join(folder, truthPath(history.truth)));

  const curve = (vector: string): Point[] => {
    const values = rowOf(truth.values, indexVectors(truth).get(vector) as number);
    return truth.dates.map((date, t) => {
      const isHere = (row: Row): boolean => row.VECTOR === vector && Date.parse(row.DATE) === date;
      const [prior, posterior] = ['prior', 'posterior'].map(
        (ensemble) => forecast.find((row) => row.ENSEMBLE === ensemble && isHere(row)) as Band,
      );
      const observed = date <= historyEnd ? observations.find(isHere)?.VALUE : undefined;
      return { date, truth: values[t], observed, prior, posterior };
    });
  };
  return { history, method, summary, historyEnd, curve };
}

interface Row {
  VECTOR: string;
  DATE: string;
}

async function rowsOf<Columns>(file: string): Promise<(Row & Columns)[]> {
  const options = { header: true, skipEmptyLines: true, dynamicTyping: (name: unknown) => name !== 'DATE' };
  return Papa.parse<Row & Columns>(await readFile(file, 'utf8'), options).data;
}
