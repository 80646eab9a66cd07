import { expect, test } from 'vitest';
import { depletionCase } from '../../../../bench/scoreboard/depletion.js';
import type { ForecastCase } from '../../../../core/forecast/case.js';
import { findOutliers } from '../../../../core/forecast/outliers/outliers.js';
import type { Random } from '../../../../core/math/random.js';
import { caseOf, changed, declines, range } from '../../../support/cases.js';

const tenth = (value: number) => Math.max(0.1 * Math.abs(value), 1);
const healthy = caseOf(declines(2, 40), { members: 30, dates: 30, errorOf: tenth });
const found = (forecastCase: ForecastCase) => {
  const kept = new Set(findOutliers(forecastCase).observations);
  return forecastCase.observations.flatMap((one, i) => (kept.has(one) ? [] : [i]));
};
/** As a study's `error: { relative: 0.1 }` sets them. */
const withErrorsFromReadings = (forecastCase: ForecastCase) =>
  changed(forecastCase, ({ value }) => ({ error: tenth(value) }));

test.each([
  ['ten times too large', 10, [12]],
  ['ten times too small', 0.1, [12]],
  ['mistyped at the first and the last date', 10, [0, 29]],
  ['of a shut-in of three months', 0, [15, 16, 17]],
  ['of a shut-in of a year', 0, range(12).map((month) => 8 + month)],
])('readings %s are found, and no others', (_, factor, positions) => {
  const faulty = changed(healthy, ({ value }, i) => positions.includes(i) && { value: factor * value });
  expect(found(faulty)).toEqual(positions);
  expect(found(withErrorsFromReadings(faulty))).toEqual(positions);
});

test('each outlier is listed with its reason, under one warning', () => {
  const { excluded, warnings } = findOutliers(changed(healthy, (_, i) => i === 3 && { value: 9999 }));
  expect(excluded).toEqual([
    { vector: 'WOPR:P1', date: '2020-02-10', reason: expect.stringContaining('9999') },
  ]);
  expect(warnings).toEqual([{ code: 'outliers', message: expect.stringContaining('WOPR:P1 on 2020-02-10') }]);
});

test('30,000 readings with normal noise hold none', () => {
  const forecastCase = caseOf(declines(100, 300), { members: 5, dates: 300, errorOf: tenth });
  expect(found(forecastCase)).toEqual([]);
  expect(found(withErrorsFromReadings(forecastCase))).toEqual([]);
});

test('shut-ins, late starts and the ends of plateaus that the prior has too are none', () => {
  for (const truth of range(10)) expect(found(depletionCase({ members: 20, months: 60, truth }))).toEqual([]);
});

test('a shut-in that members have at other dates nearby is none', () => {
  const tripping = (random: Random) => {
    const trip = Math.floor(30 * random.uniform());
    return { 'WOPR:P1': declines(1, 40)(random)['WOPR:P1'].map((rate, t) => (t === trip ? 0 : rate)) };
  };
  expect(found(caseOf(tripping, { dates: 30, errorOf: tenth }))).toEqual([]);
});

test('a reading whose own large error admits it is none', () => {
  expect(
    found(changed(healthy, ({ value }, i) => i === 12 && { value: 3 * value, error: 2 * value })),
  ).toEqual([]);
});

test('errors that are too small throughout make no outliers', () => {
  expect(found(changed(healthy, ({ error }) => ({ error: error / 10 })))).toEqual([]);
});

test('a rise at the start of a history that is steeper than in any member is none', () => {
  const late = changed(healthy, ({ value }, i) => i < 3 && { value: [0, 0, 0.3][i] * value });
  expect(found(withErrorsFromReadings(late))).toEqual([]);
});
