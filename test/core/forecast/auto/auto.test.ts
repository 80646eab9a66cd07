import { describe, expect, test } from 'vitest';
import { depletionCase, PLATEAU, SHUT_MONTHS } from '../../../../bench/scoreboard/depletion.js';
import type { ForecastCase } from '../../../../core/forecast/case.js';
import type { Random } from '../../../../core/math/random.js';
import { meanOf, varianceOf } from '../../../../core/math/statistics.js';
import type { Ensemble } from '../../../../core/model/ensemble.js';
import { inversionSettings } from '../../../../core/study/inversion-settings.js';
import { checkedForecast } from '../../../../core/validation/checked-forecast.js';
import { runCrossValidation } from '../../../../core/validation/cross-validate.js';
import {
  AUTO,
  caseOf,
  changed,
  declines,
  ESMDA,
  meanMismatch,
  quickAuto,
  range,
} from '../../../support/cases.js';
import { curves, day } from '../../../support/ensembles.js';

const at = (ensemble: Ensemble, name: string, t: number) =>
  Float64Array.from(curves(ensemble, name), (curve) => curve[t]);
const spreadAt = (ensemble: Ensemble, name: string, t: number) =>
  Math.sqrt(varianceOf(at(ensemble, name, t)));
const isFinite = ({ values }: Ensemble) => values.data.every(Number.isFinite);

describe('on a depleting field with rates, ratios and pressures observed', () => {
  const forecastCase = depletionCase({ members: 60, wells: 4 });
  const { posterior } = quickAuto(forecastCase);
  const all = (keyword: string) => range(4).flatMap((well) => curves(posterior, `${keyword}:P${well + 1}`));

  test('the history is matched', () => {
    expect(meanMismatch(forecastCase.prior, forecastCase)).toBeGreaterThan(20);
    expect(meanMismatch(posterior, forecastCase)).toBeLessThan(0.7);
  });

  test('rates are never negative, water cuts lie within 0 and 1, and totals never fall', () => {
    expect(['WOPR', 'WWPR', 'WGPR'].flatMap(all).every((curve) => Math.min(...curve) >= 0)).toBe(true);
    expect(all('WWCT').every((curve) => Math.min(...curve) >= 0 && Math.max(...curve) <= 1)).toBe(true);
    const totals = [...all('WOPT'), ...curves(posterior, 'FWPT')];
    expect(totals.every((curve) => curve.every((value, t) => t === 0 || value >= curve[t - 1]))).toBe(true);
  });

  test('a well that is shut in all members gives nothing, in the history and after it', () => {
    for (const month of SHUT_MONTHS) expect(Math.max(...at(posterior, 'WOPR:P1', month))).toBe(0);
    expect(Math.max(...at(posterior, 'WWPR:P4', 5))).toBe(0);
  });

  test('no member passes a plateau that the prior holds', () => {
    for (const month of range(10))
      expect(Math.max(...at(posterior, 'WOPR:P2', month))).toBeLessThanOrEqual(PLATEAU);
  });

  test('the field is the sum of its wells', () => {
    const wells = range(4).map((well) => at(posterior, `WOPR:P${well + 1}`, 50));
    at(posterior, 'FOPR', 50).forEach((field, j) =>
      expect(field).toBeCloseTo(
        wells.reduce((sum, well) => sum + well[j], 0),
        6,
      ),
    );
  });

  test('members step no further across the end of history than just after it', () => {
    const step = (t: number) =>
      meanOf(Float64Array.from(all('WOPR'), (curve) => Math.abs(curve[t + 1] - curve[t])));
    expect(step(29)).toBeLessThan(1.25 * step(30));
  });
});

describe('on a linear Gaussian prior', () => {
  // A + B·t with A ~ N(0, 2²) and B ~ N(1, 1), seen as 3 and 5 at t = 1 and 2 with an error of 1.
  const line = (random: Random) => {
    const [a, b] = [2 * random.normal(), 1 + random.normal()];
    return { LINE: [1, 2, 3, 4].map((t) => a + b * t) };
  };
  const observations = [3, 5].map((value, t) => ({
    vector: 'LINE',
    date: day(10 * (t + 1)),
    value,
    error: 1,
  }));
  const forecastCase: ForecastCase = { ...caseOf(line, { members: 4000 }), observations };

  test.each([0, 0.7])('auto gives the exact posterior, with errors correlated by %s', (link) => {
    const correlationDays = link === 0 ? undefined : -10 / Math.log(link);
    const { posterior } = quickAuto({ ...forecastCase, correlationDays });
    const covariance = (s: number, t: number) => 4 + s * t;
    const [p, q, r] = [covariance(1, 1) + 1, covariance(1, 2) + link, covariance(2, 2) + 1];
    for (const t of [1, 2, 3, 4]) {
      const [c1, c2] = [covariance(t, 1), covariance(t, 2)];
      const [k1, k2] = [c1 * r - c2 * q, c2 * p - c1 * q].map((k) => k / (p * r - q * q));
      const spread = Math.sqrt(covariance(t, t) - k1 * c1 - k2 * c2);
      expect(Math.abs(meanOf(at(posterior, 'LINE', t - 1)) - (t + 2 * k1 + 3 * k2))).toBeLessThan(
        0.1 * spread,
      );
      expect(spreadAt(posterior, 'LINE', t - 1) / spread).toBeCloseTo(1, 1);
    }
  });
});

test('with many wells and no positions, auto goes local and holds where the plain method collapses', () => {
  const forecastCase = caseOf(declines(20, 16), { members: 30, dates: 8 });
  expect(quickAuto(forecastCase).pin).toMatchObject({ reach: expect.any(Number), nearness: 'correlation' });
  const [auto, plain] = [AUTO, ESMDA].map(
    (settings) => runCrossValidation(forecastCase, settings, { seed: 1, truths: 10 }).rates!,
  );
  expect(plain.coverage.value).toBeLessThan(0.4);
  expect(auto.coverage.value).toBeGreaterThan(0.72);
  expect(auto.crps.value).toBeLessThan(plain.crps.value / 2);
});

test('wells that share a fixed offtake still add up to it after a local analysis', () => {
  const shared = (random: Random) => {
    const wells = Object.values(declines(4, 24)(random));
    const slack = 1 + 0.002 * random.normal();
    const sums = range(24).map((t) => wells.reduce((sum, well) => sum + well[t], 0));
    return Object.fromEntries(
      wells.map((well, w) => [`WWPR:P${w}`, well.map((rate, t) => (1000 * slack * rate) / sums[t])]),
    );
  };
  const forecastCase = caseOf(shared, { members: 40, dates: 6 });
  const pinned = inversionSettings.parse({ discrepancy: 'none', pin: { reach: 0.15, fieldDamping: 1 } });
  const { posterior } = checkedForecast(forecastCase, pinned, 1);
  expect(spreadAt(posterior, 'WWPR:P1', 23)).toBeGreaterThan(5);
  expect(spreadAt(posterior, 'FWPR', 23)).toBeLessThan(3);
  expect(Math.abs(meanOf(at(posterior, 'FWPR', 23)) - 1000)).toBeLessThan(3);
});

describe('a whole run of auto', () => {
  const forecastCase = caseOf(declines(3, 20), { members: 20, dates: 10 });
  const result = checkedForecast(forecastCase, AUTO, 1);

  test('records its choice with the reason, and validates it on every member of a small prior', () => {
    expect(result.model!.choice.reason).toMatch(
      /Each of 20 members was forecast from the others\. .* of the prior's/,
    );
    expect(result.validation).toMatchObject({ method: 'auto', truths: 20 });
    expect(Math.abs(result.validation!.rates!.coverage.value - 0.8)).toBeLessThan(0.12);
  });

  test('gives the same forecast when its choice is pinned', () => {
    const settings = inversionSettings.parse(JSON.parse(JSON.stringify({ pin: result.model!.choice.pin })));
    const pinned = checkedForecast(forecastCase, settings, 1);
    expect(pinned.posterior.values.data).toEqual(result.posterior.values.data);
    expect(pinned.model!.choice.reason).toContain('pins');
  });

  test('gives the same numbers for the same seed only', () => {
    expect(quickAuto(forecastCase, 1).posterior.values.data).toEqual(result.posterior.values.data);
    expect(quickAuto(forecastCase, 2).posterior.values.data).not.toEqual(result.posterior.values.data);
  });

  test('sets a typing error aside unless told to keep it', () => {
    const typed = changed(forecastCase, ({ value }, i) => i === 4 && { value: 10 * value });
    const screened = checkedForecast(typed, AUTO, 1);
    expect(screened.excluded).toEqual([
      { vector: 'WOPR:P1', date: '2020-02-20', reason: expect.stringContaining('outlier') },
    ]);
    expect(screened.observations).toHaveLength(29);
    expect(checkedForecast(typed, { ...AUTO, outliers: 'keep' }, 1).observations).toHaveLength(30);
  });
});

test("a change of a vector's unit changes nothing else", () => {
  const withPressure = (unit: number) => (random: Random) => {
    const rates = declines(2, 20)(random);
    return { ...rates, 'WBHP:P1': rates['WOPR:P1'].map((rate) => unit * (100 + rate / 5)) };
  };
  const [bar, pascal] = [1, 1e5].map(
    (unit) => quickAuto(caseOf(withPressure(unit), { members: 30 })).posterior,
  );
  at(bar, 'WOPR:P1', 19).forEach((rate, j) => expect(at(pascal, 'WOPR:P1', 19)[j]).toBeCloseTo(rate, 5));
});

test('field rates and totals alone are matched', () => {
  const forecastCase = depletionCase({ members: 60, wells: 4, observed: ['FOPR', 'FOPT'] });
  expect(meanMismatch(quickAuto(forecastCase).posterior, forecastCase)).toBeLessThan(1);
});

test('twenty members match a history with more bends than they have', () => {
  const forecastCase = depletionCase({ members: 20, wells: 3, months: 60 });
  expect(meanMismatch(quickAuto(forecastCase).posterior, forecastCase)).toBeLessThan(0.8);
});

test('errors that are given far too small are not fitted', () => {
  const forecastCase = changed(caseOf(declines(2, 60), { members: 30, dates: 40 }), ({ error }) => ({
    error: error / 20,
  }));
  expect(meanMismatch(quickAuto(forecastCase).posterior, forecastCase)).toBeGreaterThan(100);
});

test.each([
  ['two members', { members: 2 }, false],
  ['five members', { members: 5 }, true],
  ['one observed date', { members: 12, dates: 1 }, true],
  ['no date after the history', { members: 12, dates: 16 }, false],
  ['errors near zero', { members: 12, errorOf: () => 1e-12 }, true],
])('auto gives a finite forecast with %s', (_, options, isValidated) => {
  const { posterior, validation } = checkedForecast(caseOf(declines(2, 16), options), AUTO, 1);
  expect(isFinite(posterior)).toBe(true);
  expect(validation !== undefined).toBe(isValidated);
  expect(JSON.stringify(validation ?? {})).not.toContain('null');
});

test('a prior whose members all agree comes back unchanged', () => {
  const forecastCase = caseOf(() => ({ 'WOPR:P1': range(16).map((t) => 100 - t) }), { members: 6 });
  expect(checkedForecast(forecastCase, AUTO, 1).posterior.values.data).toEqual(
    forecastCase.prior.values.data,
  );
});

test('totals that have no rates are forecast, and never fall', () => {
  const totals = (random: Random) => {
    let sum = 0;
    return { 'WOPT:P1': declines(1, 24)(random)['WOPR:P1'].map((rate) => (sum += rate)) };
  };
  const { posterior, validation } = checkedForecast(caseOf(totals, { members: 30 }), AUTO, 1);
  expect(
    curves(posterior, 'WOPT:P1').every((curve) =>
      curve.every((value, t) => t === 0 || value >= curve[t - 1]),
    ),
  ).toBe(true);
  expect(validation!.byHorizon[0].crps.value).toBeLessThan(0.3);
  expect(validation!.byHorizon[0].coverage.value).toBeGreaterThan(0.6);
});
