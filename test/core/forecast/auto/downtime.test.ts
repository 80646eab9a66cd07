import { expect, test } from 'vitest';
import { autoForecast } from '../../../../core/forecast/auto/auto.js';
import { AUTO_CONSTANTS } from '../../../../core/forecast/auto/constants.js';
import { fit } from '../../../../core/forecast/auto/fit/fit.js';
import { createRandom } from '../../../../core/math/random.js';
import { meanOf } from '../../../../core/math/statistics.js';
import type { Ensemble } from '../../../../core/model/ensemble.js';
import { AUTO, caseOf, changed, quickAuto, range } from '../../../support/cases.js';
import { day } from '../../../support/ensembles.js';
import { at, HISTORY, monthlyCase, MONTHS, operated } from './support.js';

const healthy = monthlyCase();
const remaining = (posterior: Ensemble, total = 'FOPT') =>
  meanOf(at(posterior, total, MONTHS - 1)) - meanOf(at(posterior, total, HISTORY - 1));
const undisturbed = quickAuto(healthy).posterior;
/** Without the real wells' jumps and stops that never end, which take their own share of any field that has downtime. */
const withNoLosses = (history: typeof healthy) =>
  autoForecast(
    fit(history, AUTO, {
      ...AUTO_CONSTANTS,
      losses: { perYear: 0, years: 1 },
      jumps: { ...AUTO_CONSTANTS.jumps, perYear: 0 },
    }),
    1,
  );

test.each([1, 4])('a well that has been shut for %i readings is no outlier, and starts shut', (months) => {
  const shut = operated(healthy, (well, month) => Number(well !== 2 || month < HISTORY - months));
  expect(fit(shut, AUTO).model.outliers).toEqual([]);
  const { posterior, discrepancy } = quickAuto(shut);
  expect(discrepancy!.wells[0]).toMatchObject({ well: 'P2', shut: { days: 30 * months } });
  const [own, flowing] = [posterior, undisturbed].map((each) => meanOf(at(each, 'WOPR:P2', HISTORY)));
  expect(Math.max(...at(posterior, 'WOPR:P2', HISTORY - 1))).toBe(0);
  expect(own).toBeLessThan(0.35 * flowing);
  expect(meanOf(at(posterior, 'WOPR:P2', MONTHS - 1))).toBeGreaterThan(0);
});

test('a well that has been shut for years is taken to be shut for good', () => {
  const { posterior, discrepancy } = quickAuto(
    operated(healthy, (well, month) => Number(well !== 2 || month < 20)),
  );
  expect(discrepancy!.wells[0].shut!.chanceForGood).toBeGreaterThan(0.85);
  expect(remaining(posterior, 'WOPT:P2')).toBeLessThan(0.1 * remaining(undisturbed, 'WOPT:P2'));
});

test('stops that ended are counted, and cost the forecast their share', () => {
  const stopped = operated(healthy, (well, month) =>
    Number((month + 3 * well + 2) % 20 > 1 || month > HISTORY - 3),
  );
  const { posterior, discrepancy } = withNoLosses(stopped);
  expect(fit(stopped, AUTO).model.outliers).toEqual([]);
  expect(discrepancy!.downtime!.uptime).toBeCloseTo(0.9, 1);
  expect(discrepancy!.downtime!.stopDays).toSatisfy((days) => days > 50 && days < 70);
  expect(remaining(posterior) / remaining(undisturbed)).toSatisfy((share) => share > 0.8 && share < 0.95);
  expect(remaining(quickAuto(stopped).posterior)).toBeLessThan(remaining(posterior));
});

test.each([
  ['with', (uptime: number) => ({ uptime })],
  ['without', () => ({})],
])('months with part of their time on stream are forecast too, %s the hours', (_, hours) => {
  // Without hours, low months at the very end could as well be a new level.
  const uptimeOf = (well: number, month: number) =>
    month < HISTORY - 2 && createRandom(well, month).uniform() < 0.25 ? 0.4 : 1;
  const { posterior } = withNoLosses(operated(healthy, uptimeOf, hours));
  expect(Math.abs(remaining(posterior) / remaining(undisturbed) - 0.85)).toBeLessThan(0.06);
});

test('a breakthrough just before a stop is no outlier, and a typing error still is', () => {
  const flooded = caseOf(
    (random) => {
      const arrival = 19.5 + 0.2 * random.normal();
      const water = range(40).map((t) => Math.max(0, 25 * (t - arrival)));
      return { 'WOPR:P1': water.map((rate) => 600 - rate), 'WWPR:P1': water };
    },
    { members: 20, dates: 32, errorOf: (value) => Math.max(1, 0.03 * value) },
  );
  const stopped = changed(flooded, ({ date, value }, i) =>
    date === day(250) ? { value: 0, error: 1 } : i === 5 && { value: 10 * value },
  );
  expect(fit(stopped, AUTO).model.outliers).toMatchObject([{ vector: 'WOPR:P1', date: '2020-03-01' }]);
});

test.each([
  ['no oil', 0],
  ['condensate that is not booked', 1e-5],
])('gas wells with %s stop and flow by their gas', (_, condensate) => {
  const field = caseOf(
    (random) =>
      Object.fromEntries(
        ['G1', 'G2'].flatMap((well) => {
          const start = 5e5 * Math.exp(0.2 * random.normal());
          const gas = range(30).map((t) => start * Math.exp(-t / 50));
          return [
            [`WGPR:${well}`, gas],
            [`WOPR:${well}`, gas.map((rate) => condensate * rate)],
          ];
        }),
      ),
    { members: 30, dates: 20, errorOf: (value) => Math.max(2, 0.05 * value) },
  );
  const history = changed(
    field,
    ({ vector, date }) =>
      (vector.startsWith('WOPR') || (vector === 'WGPR:G2' && date > day(170))) && { value: 0, error: 2 },
  );
  const { posterior, discrepancy } = quickAuto(history);
  expect(discrepancy!.wells.filter(({ shut }) => shut)).toMatchObject([{ well: 'G2', shut: { days: 30 } }]);
  const last = history.observations.findLast(({ vector }) => vector === 'WGPR:G1')!;
  expect(meanOf(at(posterior, 'WGPR:G1', 20)) / last.value).toSatisfy((share) => share > 0.8 && share < 1.2);
});

test('no hours beside a volume are no stop', () => {
  const untimed = changed(healthy, () => ({ uptime: 0 }));
  expect(quickAuto(untimed).posterior.values.data).toEqual(undisturbed.values.data);
});

test("wells that have not started yet flow at their prior's rates once they do", () => {
  const first = healthy.observations.filter(({ date }) => date === healthy.prior.dates[0]);
  const { posterior } = quickAuto(operated({ ...healthy, observations: first }, () => 0));
  expect(posterior.values.data.every(Number.isFinite)).toBe(true);
  const [best, usual] = [Math.max(...at(posterior, 'WOPR:P2', 12)), meanOf(at(healthy.prior, 'WOPR:P2', 12))];
  expect(best / usual).toSatisfy((share) => share > 0.8 && share < 4);
});
