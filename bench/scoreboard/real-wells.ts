// Real offshore wells of the US Gulf of Mexico and Brazil. A case is a field at a date, with up to eight years of history
// and five to forecast. No simulation of them is public, so smooth curves stand in for one.

import { join } from 'node:path';
import { groupBy } from '../../core/base/collections.js';
import { DAY, HOUR } from '../../core/base/time.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { zeros } from '../../core/math/matrix.js';
import { createRandom } from '../../core/math/random.js';
import { median, sumOf } from '../../core/math/statistics.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import type { Observation } from '../../core/model/observations.js';
import { withTotals } from '../../core/model/totals.js';
import { describeVector } from '../../core/model/vector.js';
import { distanceFrom, pairDistances } from '../../core/validation/scores.js';
import {
  type CsvRow,
  summedVolumes,
  IN_TIME,
  type KnownVolume,
  knownVolumes,
  monthNumber,
  readRows,
  sumsOf,
  type Tally,
  type Trial,
} from './trial.js';

/** The first year of each forecast, by source. The later dates were kept for checking what the first had suggested. */
export const WELL_ORIGINS = { gulf: [2014, 2019], brazil: [1996, 2004, 2012] };
export const OTHER_WELL_ORIGINS = { gulf: [2012, 2016, 2018], brazil: [1992, 2000, 2008, 2016] };

const [MOST_SHOWN, LEAST_SHOWN, AHEAD] = [96, 36, 60];
const [FEWEST_WELLS, FEW_WELLS, MOST_WELLS] = [4, 6, 30];
const MEMBERS = 100;
/** A reading's error is a tenth of it, and at least this share of the field's usual oil rate for a well. */
const LEAST_ERROR = 0.02;

interface WellCase {
  name: string;
  /** The months' bounds, over history and forecast. */
  bounds: number[];
  shown: number;
  wells: { name: string; oil: number[]; water: number[]; hours: (number | undefined)[] }[];
}

export async function realWellTrials(data: string, origins: Record<string, number[]>): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const [source, years] of Object.entries(origins)) {
    for (const [field, rows] of groupBy(
      await readRows(join(data, `wells/${source}.csv`)),
      (row) => row.Field,
    )) {
      for (const one of years.flatMap((year) => wellCase(`${field} ${year}`, rows, 12 * (year - 1970)))) {
        trials.push({
          row: '',
          name: one.name,
          localization: IN_TIME,
          load: () =>
            ({
              prior: standInPrior(one),
              observations: historyOf(one),
              wells: new Map(),
            }) satisfies ForecastCase,
          score: (forecast) => scoreOil(forecast(), one),
        });
      }
    }
  }
  return trials;
}

/** Its wells are those that gave oil in the year before the origin. */
function wellCase(name: string, rows: readonly CsvRow[], origin: number): WellCase[] {
  const months = rows.map((row) => monthNumber(row.Month));
  const flowing = new Set(
    rows.flatMap((row, i) =>
      Number(row.Oil) > 0 && months[i] >= origin - 12 && months[i] < origin ? row.Well : [],
    ),
  );
  const own = rows.filter((row, i) => flowing.has(row.Well) && months[i] >= origin - MOST_SHOWN);
  const first = Math.min(...own.map((row) => monthNumber(row.Month)));
  const isLong = first <= origin - LEAST_SHOWN && months.some((month) => month >= origin + AHEAD - 1);
  if (flowing.size < FEWEST_WELLS || flowing.size > MOST_WELLS || !isLong) return [];

  const count = origin + AHEAD - first;
  const wells = [...groupBy(own, (row) => row.Well)].map(([well, some]) => {
    const byMonth = new Map(some.map((row) => [monthNumber(row.Month) - first, row]));
    const column = (key: string): number[] =>
      Array.from({ length: count }, (_, t) => Math.max(0, Number(byMonth.get(t)?.[key] ?? 0)));
    const oil = column('Oil');
    return {
      name: well,
      oil,
      water: column('Water'),
      hours: 'Hours' in some[0] ? column('Hours') : oil.map(() => undefined),
    };
  });
  const bounds = Array.from({ length: count + 1 }, (_, t) => Date.UTC(1970, first + t));
  return [{ name, bounds, shown: origin - first, wells }];
}

function ratesOf(volumes: readonly number[], bounds: readonly number[]): number[] {
  return volumes.map((volume, t) => (volume * DAY) / (bounds[t + 1] - bounds[t]));
}

function historyOf({ bounds, shown, wells }: WellCase): Observation[] {
  const least =
    LEAST_ERROR * median(wells.flatMap(({ oil }) => ratesOf(oil.slice(0, shown), bounds).filter(Boolean)));
  return (['oil', 'water'] as const).flatMap((fluid) =>
    wells.flatMap(({ name, hours, [fluid]: volumes }) =>
      ratesOf(volumes.slice(0, shown), bounds).map((value, t) => {
        const [from, date, onStream] = [bounds[t], bounds[t + 1], hours[t]];
        const uptime =
          onStream === undefined || (onStream === 0 && value > 0)
            ? undefined
            : Math.min(1, (onStream * HOUR) / (date - from));
        return {
          vector: `${fluid === 'oil' ? 'WOPR' : 'WWPR'}:${name}`,
          from,
          date,
          value,
          error: Math.max(0.1 * value, least),
          uptime,
        };
      }),
    ),
  );
}

/** A hyperbolic decline of the liquid and a rising water-oil ratio, which know only each well's first year. */
function standInPrior({ name, bounds, shown, wells }: WellCase): Ensemble {
  const months = bounds.length - 1;
  const values = zeros(2 * wells.length * months, MEMBERS);
  wells.forEach((well, k) => {
    const [oil, water] = [ratesOf(well.oil, bounds), ratesOf(well.water, bounds)];
    const firstYear = [...oil.keys()].filter((t) => t < shown && oil[t] + water[t] > 0).slice(0, 12);
    const liquids = firstYear.map((t) => oil[t] + water[t]);
    const cut = Math.min(0.99, Math.max(0.01, sumOf(firstYear.map((t) => water[t])) / sumOf(liquids)));
    const random = createRandom(1, name, well.name);
    const spread = (size: number): number => Math.exp(size * random.normal());
    for (let j = 0; j < MEMBERS; j++) {
      const [start, decline, b] = [
        median(liquids) * spread(0.4),
        0.1 * spread(0.9),
        0.05 + 0.95 * random.uniform(),
      ];
      const [firstOdds, power] = [(cut / (1 - cut)) * spread(1.2), 1.2 * spread(0.6)];
      for (let t = firstYear[0]; t < months; t++) {
        const age = (t - firstYear[0]) / 12;
        const [liquid, odds] = [
          start * (1 + b * decline * age) ** (-1 / b),
          firstOdds * (1 + age / 2) ** power,
        ];
        values.data[(2 * k * months + t) * MEMBERS + j] = liquid / (1 + odds);
        values.data[((2 * k + 1) * months + t) * MEMBERS + j] = (liquid * odds) / (1 + odds);
      }
    }
  });
  return withTotals({
    members: [...Array(MEMBERS).keys()],
    start: bounds[0],
    dates: bounds.slice(1),
    vectors: wells.flatMap((well) =>
      ['WOPR', 'WWPR'].map((keyword) => describeVector(`${keyword}:${well.name}`)),
    ),
    values,
  }).ensemble;
}

/** Each case counts alike. Its error is over the oil from a year before the forecast on, since some fields end at once. */
function scoreOil(forecast: Ensemble, { bounds, shown, wells }: WellCase): Tally[] {
  const years = bounds.filter((_, t) => t >= shown && (t - shown) % 12 === 0);
  const volumes = wells.map(({ name, oil }) =>
    knownVolumes(forecast, `WOPT:${name}`, years, sumsOf(oil.slice(shown), 12)),
  );
  const produced = sumOf(wells.flatMap(({ oil }) => oil.slice(shown - 12)));
  const tally = (measure: string, some: readonly KnownVolume[]): Tally => {
    const scores = some.map(scoreWithTies);
    const [hits, crps] = [sumOf(scores.map(({ inside }) => inside)), sumOf(scores.map((one) => one.crps))];
    return { measure, hits: hits / some.length, cases: 1, miss: crps / produced, scale: 1 };
  };
  const tallies = [tally('wells', volumes.flat()), tally('field', summedVolumes(volumes))];
  const ofFew = tallies.map((one) => ({ ...one, measure: `${one.measure}, up to ${FEW_WELLS} wells` }));
  return wells.length <= FEW_WELLS ? [...tallies, ...ofFew] : tallies;
}

/** A truth that ties with members, as a dead well's zero does, is inside by the share of their ranks that are. */
function scoreWithTies({ members, truth }: KnownVolume): { inside: number; crps: number } {
  const sorted = members.map((volume) => (volume < 1 ? 0 : volume)).sort();
  const { length } = sorted;
  const below = sorted.filter((volume) => volume < truth).length / length;
  const upTo = sorted.filter((volume) => volume <= truth).length / length + 1e-9;
  return {
    inside: Math.max(0, Math.min(upTo, 0.9) - Math.max(below, 0.1)) / (upTo - below),
    crps: distanceFrom(sorted, truth) / length - pairDistances(sorted) / length ** 2,
  };
}
