// Truths for field25 that have something which no member has: other rock or fluids, or wells that are run otherwise.

import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { groupBy } from '../../core/base/collections.js';
import { DAY, firstAtOrAfter, parseIsoDate, YEAR } from '../../core/base/time.js';
import { createRandom } from '../../core/math/random.js';
import { rowMeans, sumOf } from '../../core/math/statistics.js';
import {
  curvesOf,
  type Ensemble,
  indexVectors,
  selectMembers,
  selectVectors,
} from '../../core/model/ensemble.js';
import type { Observation } from '../../core/model/observations.js';
import { withTotals } from '../../core/model/totals.js';
import { wellOf } from '../../core/model/vector-names.js';
import { periodLengths, yearBounds } from '../../core/model/volumes.js';
import { quarterly, SUBJECTS } from './studies.js';
import { summedVolumes, knownVolumes, readRows, type Tally, tallyOf, type Trial } from './trial.js';

const COLUMNS = { Oil: 'WOP', Water: 'WWP', Injected: 'WWI' };
const NOISE = { share: 0.1, least: 10 };
/** The kinds of truth whose wells are run otherwise. The others have other rock or fluids. */
const OPERATED = /damage|chokes|stops|uptime/;
const FEW_WELLS = ['PROD03', 'PROD05', 'PROD08', 'PROD11'];
const TODAY = Date.UTC(2015, 0);

/** What a well gave in each of the prior's report periods, by the columns of its file. */
type WellVolumes = Record<keyof typeof COLUMNS, number[]>;

/**
 * A method sees ten years of quarterly volumes, with no hours on stream.
 *
 * @param fewWells Takes four producers for the whole field, with 100 members. Few wells show a discrepancy less clearly.
 */
export async function departureTrials(data: string, fewWells = false): Promise<Trial[]> {
  const { forecastCase, localization } = await SUBJECTS.field25(data);
  const { prior: whole, wells } = quarterly(forecastCase);
  const isKept = (well = ''): boolean => !fewWells || FEW_WELLS.includes(well);
  const prior = fewWells
    ? withTotals(
        selectVectors(selectMembers(whole, [...Array(100).keys()]), ({ name }) => isKept(wellOf(name))),
      ).ensemble
    : whole;
  return (await readdir(join(data, 'departures'))).sort().map((file) => {
    let truth: Map<string, WellVolumes>;
    return {
      row: '',
      name: file.replace('.csv', ''),
      localization,
      async load() {
        truth = new Map(
          [...(await readTruth(join(data, 'departures', file), prior))].filter(([well]) => isKept(well)),
        );
        return { prior, wells, observations: measure(truth, prior, file) };
      },
      score(forecast) {
        const [ofWells, ofField] = scoreTruth(forecast(), truth);
        const kind = OPERATED.test(file) ? 'run otherwise' : 'other rock or fluids';
        return [ofWells, ofField, { ...ofWells, measure: `wells, ${kind}` }];
      },
    };
  });
}

async function readTruth(file: string, { dates }: Ensemble): Promise<Map<string, WellVolumes>> {
  const wells = [...groupBy(await readRows(file), (row) => row.Well)].map(([well, rows]) => {
    const byPeriod = groupBy(rows, (row) => firstAtOrAfter(dates, parseIsoDate(row.Month)! + 1));
    const column = (name: string): number[] =>
      dates.map((_, t) => sumOf(byPeriod.get(t)?.map((row) => Number(row[name])) ?? []));
    return [well, { Oil: column('Oil'), Water: column('Water'), Injected: column('Injected') }] as const;
  });
  return new Map(wells);
}

/** Each period's volumes with noise, from when the members drill the well. */
function measure(truth: ReadonlyMap<string, WellVolumes>, prior: Ensemble, name: string): Observation[] {
  const [positions, days] = [indexVectors(prior), periodLengths(prior)];
  const flows = (vector: string): boolean[] =>
    positions.has(vector)
      ? Array.from(rowMeans(curvesOf(prior, positions.get(vector)!)), (rate) => rate > 0)
      : [];
  return [...truth]
    .flatMap(([well, volumes]) => {
      const columns = flows(`WWIR:${well}`).includes(true)
        ? (['Injected'] as const)
        : (['Oil', 'Water'] as const);
      const drilled = flows(`${COLUMNS[columns[0]]}R:${well}`).indexOf(true);
      return columns.flatMap((column) => {
        const random = createRandom(1, name, well, column);
        return prior.dates.flatMap((date, t) => {
          if (t < drilled || date > TODAY) return [];
          const value = (volumes[column][t] / days[t]) * (1 + NOISE.share * random.normal());
          const error = Math.max(NOISE.share * value, NOISE.least);
          return {
            vector: `${COLUMNS[column]}R:${well}`,
            from: prior.dates[t - 1] ?? prior.start,
            date,
            value,
            error,
          };
        });
      });
    })
    .sort((a, b) => (a.vector === b.vector ? a.date - b.date : a.vector < b.vector ? -1 : 1));
}

function scoreTruth(posterior: Ensemble, truth: ReadonlyMap<string, WellVolumes>): Tally[] {
  const bounds = yearBounds(posterior).filter((date) => date >= TODAY);
  const positions = indexVectors(posterior);
  const yearly = (volumes: readonly number[]): number[] =>
    bounds
      .slice(1)
      .map((end, k) =>
        sumOf(volumes.filter((_, t) => posterior.dates[t] > bounds[k] && posterior.dates[t] <= end)),
      );
  const fluids = (['Oil', 'Water'] as const).map((column) =>
    [...truth].flatMap(([well, volumes]) => {
      const total = `${COLUMNS[column]}T:${well}`;
      return positions.has(total) ? [knownVolumes(posterior, total, bounds, yearly(volumes[column]))] : [];
    }),
  );
  return [
    tallyOf('wells', fluids.flat(2), (NOISE.least * YEAR) / DAY),
    tallyOf('field', fluids.flatMap(summedVolumes)),
  ];
}
