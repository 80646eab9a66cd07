import { expect, test } from 'vitest';
import { drawPosterior } from '../../../core/forecast/auto/auto.js';
import { fit } from '../../../core/forecast/auto/fit/fit.js';
import type { Random } from '../../../core/math/random.js';
import { median, sumOf } from '../../../core/math/statistics.js';
import { runBackTest } from '../../../core/validation/back-test.js';
import type { BackTestScores } from '../../../core/validation/scores.js';
import { AUTO, caseOf, changed, declines } from '../../support/cases.js';
import { curves, day } from '../../support/ensembles.js';

const forecastCase = caseOf(declines(10, 40), { dates: 30 });

const scores = (history: typeof forecastCase) => runBackTest(history, AUTO, 1) as Required<BackTestScores>;

test('a healthy history is forecast well from three origins, and scored by horizon', () => {
  const result = scores(forecastCase);
  expect(result).toMatchObject({
    origins: ['2020-05-30', '2020-07-19', '2020-09-07'],
    to: '2020-10-27',
    observations: 150,
    byHorizon: [
      { days: 50, volumes: 30 },
      { days: 100, volumes: 20 },
      { days: 150, volumes: 10 },
    ],
    field: { volumes: 6 },
  });
  expect(Math.abs(result.coverage - 0.8)).toBeLessThan(0.15);
  expect(result.crps).toBeLessThan(0.4);
  const [{ vector, dates, q50 }] = result.forecasts;
  const came = sumOf(
    forecastCase.observations.filter(({ date }) => date === day(300)).map(({ value }) => value),
  );
  expect([vector, dates[0], dates.at(-1)]).toEqual(['FOPR', '2020-06-09', '2020-10-27']);
  expect(q50.at(-1)! / came).toSatisfy((ratio: number) => Math.abs(ratio - 1) < 0.1);
});

test('the hidden part does not reach its own forecast', () => {
  const halved = changed(forecastCase, ({ date, value }) => date > day(250) && { value: value / 2 });
  const { byHorizon, coverage } = scores(halved);
  // Each origin's last window lies after the change, and the furthest horizon has no other.
  expect(byHorizon[2].coverage).toBe(0);
  expect(coverage).toBeLessThanOrEqual(0.5);
});

test('a short history is skipped, and the result says why', () => {
  expect(runBackTest(caseOf(declines(), { dates: 5 }), AUTO, 1)).toEqual({
    skipped: expect.stringContaining('has 5'),
  });
});

test("a history of the field's total is back-tested by the forecast that the study itself would make", () => {
  const withOwnTotals = (random: Random) => {
    const wells = Object.values(declines(2, 20)(random));
    // Each period yields more than its last snapshot tells.
    const totals = wells.map((rates) => rates.map((_, t) => 10.5 * sumOf(rates.slice(0, t + 1))));
    const sum = ([a, b]: number[][]) => a.map((value, t) => value + b[t]);
    const ofWells = [0, 1].flatMap((k) => [
      [`WOPR:P${k}`, wells[k]],
      [`WOPT:P${k}`, totals[k]],
    ]);
    return { ...Object.fromEntries(ofWells), FOPR: sum(wells), FOPT: sum(totals) };
  };
  const all = caseOf(withOwnTotals, { members: 30, dates: 16 });
  const observations = all.observations.filter(({ vector }) => vector === 'FOPT');
  const [{ vector, origin, q50 }] = scores({ ...all, observations }).forecasts;
  const known = observations.filter(({ date }) => date <= Date.parse(origin));
  const forecast = curves(drawPosterior(fit({ ...all, observations: known }, AUTO), 1), 'FOPR');
  expect(vector).toBe('FOPR');
  expect(q50.at(-1)! / median(forecast.map((curve) => curve[15]))).toBeCloseTo(1, 4);
});
