// Norwegian oil fields, from the Offshore Directorate's monthly production. No simulation of them is public, so each
// gets a prior of smooth decline curves that knows only the best year of its history.

import { join } from 'node:path';
import { groupBy } from '../../core/base/collections.js';
import { DAY, YEAR } from '../../core/base/time.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { zeros } from '../../core/math/matrix.js';
import { createRandom } from '../../core/math/random.js';
import { sumOf } from '../../core/math/statistics.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { withTotals } from '../../core/model/totals.js';
import { periodLengths } from '../../core/model/volumes.js';
import { IN_TIME, knownVolumes, readRows, sumsOf, type Tally, tallyOf, type Trial } from './trial.js';

const HISTORIES = [5, 8, 12];
const YEARS_AHEAD = 6;
const MEMBERS = 200;
/** A field that gave less in the last year of its history, in Sm³ a day, has all but ceased. */
const LEAST_RATE = 200;
const DAYS_PER_MONTH = YEAR / DAY / 12;

export async function realFieldTrials(data: string): Promise<Trial[]> {
  const fields = await readFields(join(data, 'real/field_production_monthly.csv'));
  return HISTORIES.flatMap((years) =>
    [...fields].flatMap(([field, all]): Trial | [] => {
      const [shown, rates] = [12 * years, all.slice(0, 12 * (years + YEARS_AHEAD))];
      const isLong = rates.length === shown + 12 * YEARS_AHEAD;
      if (!isLong || sumOf(rates.slice(shown - 12, shown)) / 12 <= LEAST_RATE) return [];
      return {
        row: '',
        name: `${field} after ${years} years`,
        localization: IN_TIME,
        load: () => fieldCase(field, rates.slice(0, shown), rates.length),
        score: (forecast) => [scoreField(forecast(), rates, shown)],
      };
    }),
  );
}

/** Each field's monthly oil rates, from its first twelve months of unbroken production on. */
async function readFields(file: string): Promise<Map<string, number[]>> {
  const byField = groupBy(await readRows(file), (row) => row.prfInformationCarrier);
  return new Map(
    [...byField].map(([name, rows]) => {
      const volumes = new Map(
        rows.map((row) => [
          12 * Number(row.prfYear) + Number(row.prfMonth),
          1e6 * Number(row.prfPrdOilNetMillSm3),
        ]),
      );
      const months = [...volumes.keys()].sort((a, b) => a - b);
      const first = months.findIndex(
        (_, k) =>
          k + 12 <= months.length && months.slice(k, k + 12).every((month) => volumes.get(month)! > 0),
      );
      const length = first < 0 ? 0 : months.at(-1)! - months[first];
      return [
        name,
        Array.from({ length }, (_, k) => Math.max(0, volumes.get(months[first] + k) ?? 0) / DAYS_PER_MONTH),
      ];
    }),
  );
}

function fieldCase(name: string, history: readonly number[], months: number): ForecastCase {
  const prior = declineCurves(name, history, months);
  const leastError = 0.02 * Math.max(...history);
  const observations = history.map((value, t) => ({
    vector: 'FOPR',
    date: prior.dates[t],
    value,
    error: Math.max(0.1 * value, leastError),
  }));
  return { prior, observations, wells: new Map() };
}

/** Each field counts alike. Its error is over the volume from a year before the end of the history on. */
function scoreField(forecast: Ensemble, rates: readonly number[], shown: number): Tally {
  const volumes = periodLengths(forecast).map((days, t) => days * rates[t]);
  const bounds = forecast.dates.filter((_, t) => t >= shown - 1 && t % 12 === 11);
  const tally = tallyOf('field', knownVolumes(forecast, 'FOPT', bounds, sumsOf(volumes.slice(shown), 12)));
  return { ...tally, miss: tally.miss / sumOf(volumes.slice(shown - 12)), scale: 1 };
}

/** Build-up, plateau and Arps's decline. */
function declineCurves(name: string, history: readonly number[], months: number): Ensemble {
  const best = Math.max(...history.slice(11).map((_, k) => sumOf(history.slice(k, k + 12)) / 12));
  const values = zeros(months, MEMBERS);
  for (let j = 0; j < MEMBERS; j++) {
    const random = createRandom(j, name, history.length);
    const peak = best * Math.exp(0.2 * random.normal());
    const [buildUp, plateau] = [0.1 + 2.9 * random.uniform(), -3 * Math.log(random.uniform())];
    const [decline, b] = [0.22 * Math.exp(0.6 * random.normal()), 0.05 + 0.95 * random.uniform()];
    for (let t = 0; t < months; t++) {
      const years = (t + 0.5) / 12;
      const declined = (1 + b * decline * Math.max(0, years - buildUp - plateau)) ** (-1 / b);
      values.data[t * MEMBERS + j] = peak * Math.min(1, 0.2 + (0.8 * years) / buildUp) * declined;
    }
  }
  return withTotals({
    members: Array.from({ length: MEMBERS }, (_, j) => j),
    start: Date.UTC(2000, 0),
    dates: Array.from({ length: months }, (_, t) => Date.UTC(2000, t + 1)),
    vectors: [{ name: 'FOPR', kind: 'rate', unit: 'SM3/DAY' }],
    values,
  }).ensemble;
}
