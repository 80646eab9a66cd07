import { expect, test } from 'vitest';
import { DAY } from '../../../core/base/time.js';
import { pairScenarios } from '../../../core/decisions/scenario-prior.js';
import { conditionScenarios, memberGains, scenarioGain } from '../../../core/decisions/scenarios.js';
import type { ForecastCase } from '../../../core/forecast/case.js';
import { meanOf, varianceOf } from '../../../core/math/statistics.js';
import { type Ensemble, selectMembers, selectVectors } from '../../../core/model/ensemble.js';
import { historyEnd } from '../../../core/model/observations.js';
import { withTotals } from '../../../core/model/totals.js';
import { caseOf, changed, declines, quickAuto, range } from '../../support/cases.js';
import { curves, day, ensembleOf } from '../../support/ensembles.js';
import { DAYS, FUTURE, PAST, planOf, POSTERIOR_STD, steadyField, studyWith } from './support.js';

const Z90 = 1.2816;

function gainsOf(forecastCase: ForecastCase, plan: Ensemble, settings: object = {}) {
  const study = studyWith({ scenarios: { plan: { path: 'c.csv' } }, ...settings });
  const conditioned = conditionScenarios(forecastCase, new Map([['plan', plan]]), study);
  const [gains] = memberGains(conditioned, study, historyEnd(forecastCase.observations));
  return {
    ...conditioned,
    ...scenarioGain(gains, conditioned.scenarios[0].unpaired),
    oil: gains.remaining.oil!,
  };
}

test.each(['auto', 'dsi-esmda', 'dsi'])(
  'by %s, the gain of a linear Gaussian field is that of the closed form',
  (method) => {
    const { forecastCase, posteriorMean } = steadyField(400);
    const plan = planOf(forecastCase.prior, (rates) => ({ 'WOPR:NEW': rates['WOPR:P1'] / 2 }));
    const [mean, std] = [posteriorMean, POSTERIOR_STD].map((rate) => (rate / 2) * FUTURE * DAYS);
    const { gain, chance } = gainsOf(forecastCase, plan, {
      // The closed form has no discrepancy.
      inversion: method === 'auto' ? { discrepancy: 'none' } : { method },
      economics: { prices: { oil: 2 }, discount: 0 },
      scenarios: { plan: { path: 'c.csv', investment: 2 * (mean - std) } },
    });
    const { q10, q90 } = gain.remaining.oil!;
    // `auto` works on logarithms, on which this field is only nearly Gaussian.
    const tolerance = (method === 'auto' ? 0.25 : 0.2) * std;
    expect(Math.abs(gain.remaining.oil!.mean - mean)).toBeLessThan(tolerance);
    expect(Math.abs((q90 - q10) / (2 * Z90 * std) - 1)).toBeLessThan(0.15);
    expect(Math.abs(gain.npv!.mean - 2 * std)).toBeLessThan(2 * tolerance);
    expect(Math.abs(chance - 0.841)).toBeLessThan(0.07);
  },
);

/** Three wells that yield a fifth less than their simulator says, and of which one has stopped twice. */
function operatedField() {
  const simulated = caseOf(declines(3, 60), { dates: 36 });
  return changed(simulated, ({ value, error }, i) => ({
    value: [7, 8, 20].includes(i) ? 0 : value * (1 - 0.012 * (i % 36)),
    error,
  }));
}

test('the same plan gains exactly nothing, though wells stop and depart, and the base is the forecast itself', () => {
  const forecastCase = operatedField();
  const { oil, base } = gainsOf(
    forecastCase,
    planOf(forecastCase.prior, () => ({})),
  );
  const { posterior, discrepancy } = quickAuto(forecastCase);
  expect(discrepancy).toBeDefined();
  expect(base.values.data).toEqual(posterior.values.data);
  expect(oil.every((gain) => gain === 0)).toBe(true);
});

test("a plan that lifts every rate by a tenth gains a tenth of each member's booked volume", () => {
  const forecastCase = operatedField();
  const lifted = (rates: Record<string, number>) =>
    Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, 1.1 * rate]));
  const { oil, base } = gainsOf(forecastCase, planOf(forecastCase.prior, lifted, 36));
  const shares = curves(base, 'FOPT').map((totals, j) => oil[j] / (totals[59] - totals[35]));
  // A lifted well is nearer to its record, so a member whose wells rise gains a little less.
  const gaps = shares.map((share) => Math.abs(share - 0.1)).sort((a, b) => b - a);
  expect(gaps[0]).toBeLessThan(0.015);
  expect(gaps[3]).toBeLessThan(0.01);
});

test('a well that only the scenario drills stops like the others', () => {
  const forecastCase = operatedField();
  const { oil } = gainsOf(
    forecastCase,
    planOf(forecastCase.prior, () => ({ 'WOPR:NEW': 100 }), 36),
  );
  expect(varianceOf(oil)).toBeGreaterThan(0);
  expect(meanOf(oil) / (100 * 24 * DAYS)).toSatisfy((share: number) => share > 0.7 && share < 1.1);
});

const small = steadyField(20).forecastCase;
const pair = (plan: Ensemble) =>
  pairScenarios(small.prior, new Map([['plan', plan]]), { today: day(PAST * DAYS), minMembers: '90%' });
const same = planOf(small.prior, () => ({}));

test('members are paired by number, and those on one side alone are named', () => {
  const plan = {
    ...selectMembers(
      same,
      range(20).filter((j) => j !== 3),
    ),
  };
  const { base, unpaired, warnings } = pair({ ...plan, members: plan.members.with(-1, 40) });
  expect([base.members.length, unpaired]).toEqual([18, [[3, 19, 40]]]);
  expect(warnings[0].message).toMatch(/plan lacks the base's members 3, 19. The base lacks member 40/);
  expect(() => pair(selectMembers(same, range(10)))).toThrow(/Only 10 of 20 members.*asks for 18/);
});

test('a scenario with another history is refused, with the vector and the date', () => {
  const early = (change: (rates: Record<string, number>) => Record<string, number>) => () =>
    pair(planOf(small.prior, change, 2));
  expect(early((rates) => ({ 'WOPR:P2': rates['WOPR:P2'] * 1.02 }))).toThrow(
    /WOPR:P2 of member 0 is .* on 2020-01-31/,
  );
  expect(early(() => ({ 'WOPR:NEW': 50 }))).toThrow(/another history.*on 2020-01-31/);
  expect(early((rates) => ({ 'WOPR:P2': rates['WOPR:P2'] * 1.0001 }))).not.toThrow();
  expect(() => pair({ ...selectMembers(same, range(20).reverse()), members: range(20) })).toThrow(
    /the same number in both/,
  );
});

test('a scenario that is shorter, lacks a well or has other units is refused', () => {
  expect(() => pair({ ...same, dates: same.dates.map((date) => date - DAY) })).toThrow(
    /ends on 2020-04-09, and the base on 2020-04-10/,
  );
  expect(() => pair(selectVectors(same, ({ name }) => name !== 'WOPR:P2'))).toThrow(/has no WOPR:P2/);
  const inUnit = (ensemble: Ensemble, unit: string) => ({
    ...ensemble,
    vectors: ensemble.vectors.map((vector) => ({ ...vector, unit })),
  });
  expect(() =>
    pairScenarios(inUnit(same, 'SM3/DAY'), new Map([['plan', inUnit(same, 'STB/DAY')]]), {
      today: day(40),
      minMembers: 2,
    }),
  ).toThrow(/in STB\/DAY, and the base has it in SM3\/DAY/);
});

test("a scenario with a report of its own at the plan's start keeps its volumes", () => {
  const base = withTotals(
    ensembleOf({
      'WOPR:P1': [
        [10, 10, 10],
        [20, 20, 20],
      ],
    }),
  ).ensemble;
  const plan = {
    ...ensembleOf({
      'WOPR:P1': [
        [10, 10, 30, 30],
        [20, 20, 60, 60],
      ],
    }),
    dates: [10, 15, 20, 30].map(day),
  };
  const [aligned] = pairScenarios(base, new Map([['plan', plan]]), {
    today: day(10),
    minMembers: 2,
  }).scenarios;
  expect([curves(aligned, 'WOPR:P1')[0], curves(aligned, 'FOPT')[0]]).toEqual([
    [10, 20, 30],
    [100, 300, 600],
  ]);
});

test('what only the scenario writes is no gain, but an injection that it begins has its cost', () => {
  const rates = (rate: number, from = 0) =>
    range(20).map(() => range(PAST + FUTURE).map((t) => (t < from ? 0 : rate)));
  const plan = ensembleOf({
    ...Object.fromEntries(same.vectors.map(({ name }) => [name, curves(same, name)])),
    FGPR: rates(1000),
    'WWPR:P1': rates(50, PAST + 1),
    'WWIR:OLD': rates(70),
    'WGIR:NEW': rates(30, PAST),
  });
  const { gain } = gainsOf(small, plan, {
    inversion: { method: 'dsi-esmda' },
    economics: {
      prices: { oil: 1, gas: 1 },
      costs: { water: 1, injection: 1, gasInjection: 2 },
      discount: 0,
    },
  });
  expect(Object.keys(gain.remaining)).toEqual(['oil']);
  expect(gain.npv!.mean).toBeCloseTo(-2 * 30 * FUTURE * DAYS, 6);
});

test('a scenario with fewer reports is compared where it has them, and must have one where the history ends', () => {
  const base = withTotals(ensembleOf({ 'WOPR:P1': range(2).map(() => [40, 30, 20, 10, 10]) })).ensemble;
  const paired = (days: number[], rates: number[], totals: number[]) => {
    const plan = ensembleOf({ 'WOPR:P1': [rates, rates], 'WOPT:P1': [totals, totals] });
    const rules = { today: day(40), minMembers: 2 };
    return pairScenarios(base, new Map([['plan', { ...plan, dates: days.map(day) }]]), rules).scenarios[0];
  };
  for (const plan of [
    paired([20, 40, 50], [30, 10, 25], [700, 1000, 1250]),
    paired([40, 50], [10, 25], [1000, 1250]),
  ])
    expect(curves(plan, 'FOPT')[0]).toEqual([400, 700, 900, 1000, 1250]);
  expect(() => paired([20, 40, 50], [30, 10, 25], [750, 1000, 1250])).toThrow(
    /WOPT:P1 .* 750.* on 2020-01-21/,
  );
  expect(() => paired([20, 50], [30, 25], [700, 1250])).toThrow(/no report on 2020-02-10/);
});

test.each([
  ['rates', /^(WOPR:P|FOPR)/, /./],
  ['totals', /^(WOP.:P|FOPT)/, /./],
  ['totals, in runs without rates,', /^(WOPT:P|FOPT)/, /^.OPT/],
])("a new well that only the field's %s show gains as much as one that is listed", (_, written, inBase) => {
  const { prior, observations, wells } = caseOf(declines(3, 20), { dates: 12 });
  const listed = withTotals(planOf(prior, () => ({ 'WOPR:NEW': 5 }), 12)).ensemble;
  const total = {
    vector: 'WOPT:P1',
    date: historyEnd(observations),
    value: curves(prior, 'WOPT:P1')[0][11],
    error: 500,
  };
  const { oil } = gainsOf(
    { prior: selectVectors(prior, ({ name }) => inBase.test(name)), observations: [total], wells },
    selectVectors(listed, ({ name }) => written.test(name)),
    { inversion: { method: 'dsi' } },
  );
  for (const gain of oil) expect(gain).toBeCloseTo(5 * 8 * DAYS, 3);
});
