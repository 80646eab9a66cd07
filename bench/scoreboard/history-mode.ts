// A waterflood whose members are given the measured liquid rates for eight years, and then run under limits.

import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../core/base/collections.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { caseReader } from './studies.js';
import {
  type CsvRow,
  summedVolumes,
  IN_TIME,
  knownVolumes,
  readRows,
  type Tally,
  tallyOf,
  type Trial,
} from './trial.js';

const TOTALS = { Oil: 'WOPT', Water: 'WWPT' };
/** Ten Sm³ a day, the least error of a reading. */
const LEAST_VOLUME = 3650;

export async function historyModeTrials(data: string): Promise<Trial[]> {
  const folder = join(data, 'history-mode');
  const read = await caseReader(join(folder, 'study.yaml'));
  const truths = (await readdir(join(folder, 'truths'))).flatMap(
    (file) => /(.*)-future/.exec(file)?.[1] ?? [],
  );
  return truths.flatMap((name) => {
    const kind = name.replace(/-\d+$/, '');
    return (kind === 'operated' ? [true, false] : [true]).map((hasHours): Trial => {
      let future: CsvRow[];
      return {
        row: hasHours ? kind : `${kind}, no hours`,
        name,
        localization: IN_TIME,
        async load() {
          future = await readRows(join(folder, `truths/${name}-future.csv`));
          const timed = await read({ path: `truths/${name}-history.csv` });
          const untimed = timed.observations.map(({ uptime: _uptime, ...reading }) => reading);
          return hasHours ? timed : { ...timed, observations: untimed };
        },
        score: (forecast) => scoreYears(forecast(), future),
      };
    });
  });
}

function scoreYears(forecast: Ensemble, future: readonly CsvRow[]): Tally[] {
  const years = [...new Set(future.map((row) => Number(row.Year)))];
  const bounds = [...years, years.at(-1)! + 1].map((year) => Date.UTC(year, 0));
  const fluids = Object.entries(TOTALS).map(([column, total]) =>
    [...groupBy(future, (row) => row.Well)].map(([well, rows]) =>
      knownVolumes(
        forecast,
        `${total}:${well}`,
        bounds,
        rows.map((row) => Number(row[column])),
      ),
    ),
  );
  return [
    tallyOf('wells', fluids.flat(2), LEAST_VOLUME),
    tallyOf('field', fluids.flatMap(summedVolumes), LEAST_VOLUME),
  ];
}
