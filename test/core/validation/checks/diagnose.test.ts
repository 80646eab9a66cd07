import { expect, test } from 'vitest';
import { depletionCase } from '../../../../bench/scoreboard/depletion.js';
import { SUBJECTS } from '../../../../bench/scoreboard/studies.js';
import type { ForecastCase } from '../../../../core/forecast/case.js';
import { forecastOf } from '../../../../core/forecast/forecast.js';
import { createRandom } from '../../../../core/math/random.js';
import { runBackTest } from '../../../../core/validation/back-test.js';
import { diagnose } from '../../../../core/validation/checks/diagnose.js';
import { runCrossValidation } from '../../../../core/validation/cross-validate.js';
import { AUTO, caseOf, changed, declines, ESMDA, quickAuto, range } from '../../../support/cases.js';
import { day } from '../../../support/ensembles.js';
import { need } from '../../../support/needs.js';

const healthy = caseOf(declines(4, 60), { dates: 40 });
const byEsmda = (forecastCase: ForecastCase) => forecastOf(forecastCase, ESMDA, 1).posterior;
const warningsOf = (forecastCase: ForecastCase, evidence = {}) =>
  Object.fromEntries(
    diagnose(forecastCase, byEsmda(forecastCase), evidence).map(({ code, message }) => [code, message]),
  );

function codesOfAuto(forecastCase: ForecastCase) {
  const { pin, posterior, discrepancy } = quickAuto(forecastCase);
  return diagnose(forecastCase, posterior, {
    discrepancy,
    backTest: runBackTest(forecastCase, { ...AUTO, pin }, 1),
  }).map(({ code }) => code);
}

test('healthy studies raise no warning', () => {
  for (const seed of range(10)) expect(warningsOf(caseOf(declines(4, 60), { dates: 40, seed }))).toEqual({});
  expect(codesOfAuto(healthy)).toEqual([]);
  expect(codesOfAuto(depletionCase({ members: 60, wells: 4 }))).toEqual([]);
});

test.for(['egg', 'field25'])('the sample study %s raises no warning', async (name, context) => {
  const { forecastCase, localization } = await SUBJECTS[name](need(context, 'shared'));
  expect(diagnose(forecastCase, forecastOf(forecastCase, { ...ESMDA, localization }, 1).posterior)).toEqual(
    [],
  );
});

test('a well outside the prior is named, with its side', () => {
  const high = changed(
    healthy,
    ({ vector, value, error }) => vector === 'WOPR:P2' && { value: 4 * value, error: 4 * error },
  );
  expect(warningsOf(high)['prior-misses-history']).toMatch(/observations of WOPR:P2 \(above all members\)\./);
});

test('an outlier that a named method keeps is named, with the key that drops it', () => {
  const typed = changed(healthy, ({ value }, i) => i === 50 && { value: 10 * value });
  expect(warningsOf(typed)['outliers-kept']).toMatch(/WOPR:P2 on 2020-04-20.*outliers to drop/);
  expect(warningsOf(typed, { outliers: [] })).not.toHaveProperty('outliers-kept');
});

test('a mismatch over 5 names the worst vector first', () => {
  const stepped = changed(
    healthy,
    ({ vector, date, value }) => vector === 'WOPR:P3' && date > day(200) && { value: 3 * value },
  );
  expect(warningsOf(stepped)['poor-match']).toContain('worst for WOPR:P3');
});

test('errors that are too small are reported with the factor', () => {
  const warnings = warningsOf(changed(healthy, ({ error }) => ({ error: error / 3 })));
  expect(Number(/WOPR \((.*) times\)/.exec(warnings['errors-too-small'])?.[1])).toBeCloseTo(3, 0);
  expect(warnings).not.toHaveProperty('errors-correlated');
});

test('correlated errors are reported until the study declares them', () => {
  const exact = caseOf(declines(6, 120), { dates: 100, errorOf: () => 1e-9 });
  const random = createRandom(1, 'drifting meter');
  let noise = 0;
  const forecastCase = changed(exact, ({ value }) => {
    noise = 0.8 * noise + 0.6 * random.normal();
    return { value: value + 15 * noise, error: 15 };
  });
  expect(Object.keys(warningsOf(forecastCase))).toEqual(['errors-correlated']);
  expect(warningsOf({ ...forecastCase, correlationDays: -10 / Math.log(0.8) })).toEqual({});
});

test('a collapsed band is reported, with cross-validation or without', () => {
  const crowded = caseOf(declines(40, 20), { members: 40 });
  expect(warningsOf(crowded)['collapsed-band']).toContain('as wide as the prior');
  const validation = runCrossValidation(crowded, ESMDA, { seed: 1, truths: 5 });
  expect(warningsOf(crowded, { validation })['collapsed-band']).toContain('in cross-validation');
});

test('a narrow band that exact data justify is no collapse', () => {
  const exact = caseOf(declines(1, 60), { members: 100, dates: 40, errorOf: (value) => 0.005 * value });
  expect(warningsOf(exact)).toEqual({});
});

test('too few members are reported', () => {
  expect(warningsOf(caseOf(declines(1), { members: 12 }))['few-members']).toContain('only 12 members');
});

test('a history near the end of the simulations is reported', () => {
  expect(warningsOf(caseOf(declines(), { dates: 38 }))['history-near-end']).toContain('only 20 days');
  expect(warningsOf(caseOf(declines(), { dates: 40 }))['history-near-end']).toContain('nothing is left');
});

test('a failed back-test is reported', () => {
  const choked = changed(
    healthy,
    ({ date, value }) => date > day(270) && { value: value * (date > day(330) ? 0.5 : 0.8) },
  );
  expect(codesOfAuto(choked)).toContain('back-test-failed');
});
