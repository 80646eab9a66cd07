// Norne's real production, with a simulated prior whose members are given the measured offtake to the end.

import { join } from 'node:path';
import { groupBy } from '../../core/base/collections.js';
import { sumOf } from '../../core/math/statistics.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { caseReader } from './studies.js';
import {
  type CsvRow,
  summedVolumes,
  type KnownVolume,
  knownVolumes,
  readRows,
  type Tally,
  tallyOf,
  type Trial,
} from './trial.js';

const TOTALS = { Oil: 'WOPT', Water: 'WWPT', Gas: 'WGPT' };
/** The history ends with the November of each, and the years that are scored begin on 1 December. */
const ORIGINS = [2001, 2002, 2003, 2004];
const LAST_YEAR = 2006;

export async function norneTrials(data: string): Promise<Trial[]> {
  const read = await caseReader(join(data, 'norne/study.yaml'));
  const rows = await readRows(join(data, 'norne/history.csv'));
  return ORIGINS.map((year) => ({
    row: '',
    name: String(year),
    localization: { length: 2000, days: 6000 },
    load: () => read({ until: `${year}-11-30` }),
    score: (forecast) => scoreFluids(forecast(), rows, year),
  }));
}

function scoreFluids(forecast: Ensemble, rows: readonly CsvRow[], origin: number): Tally[] {
  const years = Array.from({ length: LAST_YEAR - origin }, (_, k) => origin + k);
  const bounds = [...years, LAST_YEAR].map((year) => Date.UTC(year, 11));
  const tally = (measure: string, volumes: KnownVolume[]): Tally =>
    tallyOf(measure, volumes, Math.max(...volumes.map(({ truth }) => truth)) / 1000);
  return Object.entries(TOTALS).flatMap(([column, total]) => {
    const wells = [...groupBy(rows, (row) => row.Well)].map(([well, own]) => {
      const inYear = (year: number): CsvRow[] =>
        own.filter(({ Month }) => Month >= `${year}-12` && Month < `${year + 1}-12`);
      const truths = years.map((year) => sumOf(inYear(year).map((row) => Number(row[column]))));
      return knownVolumes(forecast, `${total}:${well}`, bounds, truths);
    });
    const fluid = column.toLowerCase();
    return [tally(`wells' ${fluid}`, wells.flat()), tally(`field's ${fluid}`, summedVolumes(wells))];
  });
}
