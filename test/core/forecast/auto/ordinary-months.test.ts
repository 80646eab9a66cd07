import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { caseReader } from '../../../../bench/scoreboard/studies.js';
import { remainingVolumes } from '../../../../core/decisions/fluids.js';
import { fit } from '../../../../core/forecast/auto/fit/fit.js';
import type { ForecastCase } from '../../../../core/forecast/case.js';
import { forecastOf } from '../../../../core/forecast/forecast.js';
import { meanOf, median, quantilesOf, sumOf, varianceOf } from '../../../../core/math/statistics.js';
import { indexVectors } from '../../../../core/model/ensemble.js';
import { historyEnd } from '../../../../core/model/observations.js';
import { inversionSettings } from '../../../../core/study/inversion-settings.js';
import { AUTO, caseOf, changed, declines, meanMismatch, quickAuto, range } from '../../../support/cases.js';
import { need } from '../../../support/needs.js';
import { at, HISTORY, liquidAt, monthlyCase, operated, WELLS } from './support.js';

function remaining(forecastCase: ForecastCase, { total = 'FOPT', seed = 1, settings = AUTO } = {}) {
  const { posterior } = forecastOf(forecastCase, settings, seed);
  return quantilesOf(
    remainingVolumes(posterior, indexVectors(posterior).get(total)!, historyEnd(forecastCase.observations)),
  );
}

const healthy = monthlyCase();
const usual = remaining(healthy);

test("one well's last reading at a tenth hardly moves the field", () => {
  const dipped = operated(healthy, (well, month) => (well === 2 && month === HISTORY - 1 ? 0.1 : 1));
  expect(Math.abs(remaining(dipped).q50 / usual.q50 - 1)).toBeLessThan(0.08);
});

test('a last month at half its rate may be a stop or a new level, and the next month tells', () => {
  const halved = (...months: number[]) =>
    liquidAt(
      quickAuto(operated(healthy, (_, month) => (months.includes(HISTORY - month) ? 0.5 : 1))).posterior,
      HISTORY,
    );
  const whole = liquidAt(quickAuto(healthy).posterior, HISTORY).q50;
  const [open, passed, lasting] = [halved(1), halved(2), halved(1, 2, 3, 4, 5)];
  expect([open.q50, passed.q50, lasting.q50].map((rate) => rate / whole)).toEqual(
    [1, 1, 0.5].map((share) => expect.closeTo(share, 1)),
  );
  const chanceOfHalf = (month: number) =>
    sumOf(
      quickAuto(operated(healthy, (_, own) => (own === HISTORY - month ? 0.5 : 1))).model.operation.wells[
        'W:P0 P'
      ].endings.map(({ chance, shift }) => (shift < Math.log(0.7) ? chance : 0)),
    );
  expect(chanceOfHalf(1)).toBeGreaterThan(0.01);
  expect(chanceOfHalf(2)).toBeLessThan(0.001);
});

test('a workover that shuts off water is no outlier, and the forecast starts from it', () => {
  const treated = changed(healthy, ({ vector, date, value }) => {
    const month = healthy.prior.dates.indexOf(date);
    const factor =
      !vector.endsWith('P1') || month < HISTORY - 3
        ? 1
        : month === HISTORY - 3
          ? 0
          : vector.startsWith('WOPR')
            ? 2.5
            : 0.1;
    return { value: factor * value, error: Math.max(2, 0.05 * factor * value) };
  });
  const { posterior, model } = quickAuto(treated);
  const last = treated.observations.findLast(({ vector }) => vector === 'WOPR:P1')!.value;
  expect(model.outliers).toEqual([]);
  expect(Math.abs(median(at(posterior, 'WOPR:P1', HISTORY)) / last - 1)).toBeLessThan(0.15);
});

describe("readings of the field beside its wells'", () => {
  const fieldRate = (vector: string, wells: typeof healthy, factor: number) =>
    range(HISTORY).map((t) => {
      const own = wells.observations.filter(
        (one) => one.vector.startsWith('WOPR') && one.date === healthy.prior.dates[t],
      );
      const value = factor * sumOf(own.map((one) => one.value));
      return { vector, date: own[0].date, value, error: 0.005 * value };
    });

  test('count though a well is down for part of each month', () => {
    const timed = operated(
      healthy,
      (well) => (well === 0 ? 0.98 : 1),
      (uptime) => ({ uptime }),
    );
    const [low, high] = [0.95, 1.05].map((factor) => {
      const { posterior } = quickAuto({
        ...timed,
        observations: [...fieldRate('FOPR', timed, factor), ...timed.observations],
      });
      return meanOf(at(posterior, 'FOPR', HISTORY));
    });
    // The wells' readings still count, so the forecast moves by less than the tenth between the two.
    expect(high / low).toBeGreaterThan(1.05);
  });

  test('tell the gas, where only the field meters it', () => {
    const gassy = caseOf(
      (random) => {
        const [oil, ratio] = [declines(WELLS, 40)(random), 100 * Math.exp(0.3 * random.normal())];
        const gas = Object.entries(oil).map(
          ([name, rates]) => [name.replace('WOPR', 'WGPR'), rates.map((rate) => ratio * rate)] as const,
        );
        return {
          ...oil,
          ...Object.fromEntries(gas),
          FGPR: range(40).map((t) => sumOf(gas.map(([, rates]) => rates[t]))),
        };
      },
      { dates: 24 },
    );
    const observations = gassy.observations.flatMap((one) =>
      one.vector.startsWith('WGPR') ? [] : { ...one, uptime: one.vector === 'WOPR:P1' ? 0.98 : undefined },
    );
    const { posterior } = quickAuto({ ...gassy, observations });
    expect(
      meanMismatch(posterior, {
        ...gassy,
        observations: observations.filter(({ vector }) => vector === 'FGPR'),
      }),
    ).toBeLessThan(1);
    expect(varianceOf(at(posterior, 'FGPR', 24))).toBeLessThan(varianceOf(at(gassy.prior, 'FGPR', 24)) / 10);
  });
});

test('a pressure that is read while its well is shut is listed', () => {
  const withPressure = caseOf(
    (random) => ({
      ...declines(1, 30)(random),
      'WBHP:P1': range(30)
        .map(() => 200)
        .map((level) => level + 10 * random.normal()),
    }),
    { dates: 20 },
  );
  const stopped = changed(withPressure, (_, i) => i === 7 && { value: 0 });
  expect(fit(stopped, AUTO).model.whileShut).toEqual([
    { vector: 'WBHP:P1', date: '2020-03-21', reason: expect.stringContaining('shut') },
  ]);
});

describe('the known faults of release 0.2.0', () => {
  const read = async (context: Parameters<typeof need>[0], name: string, keys: object = {}) =>
    (await caseReader(join(need(context, 'shared'), `../cases/${name}/study.yaml`)))(keys);
  const expectToHold = ({ q10, q90 }: { q10: number; q90: number }, truth: number) =>
    expect(truth).toSatisfy((value: number) => q10 < value && value < q90);

  test('a well that starts after the history has a finite forecast', async (context) => {
    const settings = inversionSettings.parse({ pin: { transform: 'log' } });
    expect(remaining(await read(context, 'later-well'), { settings }).q10).toBeGreaterThan(0);
  });

  test("a new well's short first month is not its level", async (context) => {
    const until = (date: string, path = 'obs.csv') =>
      read(context, 'partial-first-month', { until: date, path }).then(remaining);
    expectToHold(await until('2018-12-31'), 1_873_000);
    const later = await until('2019-12-31');
    expectToHold(later, 1_177_000);
    expect(later.q50 / (await until('2019-12-31', 'obs-full-first-month.csv')).q50).toBeCloseTo(1, 1);
  });

  test('a shut-down of two weeks is no lasting loss', async (context) => {
    expectToHold(remaining(await read(context, 'half-month', { until: '2019-01-01' })), 779_000);
    expect(
      Math.abs(remaining(await read(context, 'half-month', { until: '2019-02-01' })).q50 / 736_000 - 1),
    ).toBeLessThan(0.06);
  });

  test("Volve's well F-12 is forecast from its workover", async (context) => {
    expectToHold(
      remaining(await read(context, 'workover', { until: '2015-03-31' }), { total: 'WOPT:F-12' }),
      183_000,
    );
  });

  test("the seed moves Volve's P90 by under 3%", async (context) => {
    const forecastCase = await read(context, 'workover', { until: '2014-11-30' });
    const lows = Float64Array.from(range(10), (k) => remaining(forecastCase, { seed: k + 1 }).q10);
    expect(Math.sqrt(varianceOf(lows)) / meanOf(lows)).toBeLessThan(0.03);
  });
});
