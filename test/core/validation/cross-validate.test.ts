import { describe, expect, test } from 'vitest';
import { depletionCase } from '../../../bench/scoreboard/depletion.js';
import { InputError } from '../../../core/base/errors.js';
import { inferErrorModel } from '../../../core/forecast/error-model.js';
import { createRandom, type Random } from '../../../core/math/random.js';
import { selectMembers } from '../../../core/model/ensemble.js';
import { predict } from '../../../core/model/observations.js';
import { runCrossValidation } from '../../../core/validation/cross-validate.js';
import { ScoreAccumulator, scoreForecast } from '../../../core/validation/scores.js';
import { withTruth } from '../../../core/validation/truths.js';
import { AUTO, caseOf, changed, declines, ESMDA, range } from '../../support/cases.js';

test('the CRPS of a standard normal sample at its centre is (√2 − 1) / √π', () => {
  const sample = createRandom(1).fill(new Float64Array(20_000));
  expect(scoreForecast(sample, 0).crps).toBeCloseTo((Math.SQRT2 - 1) / Math.sqrt(Math.PI), 2);
  expect([-1.4, -1.2, 1.2, 1.4].map((truth) => scoreForecast(sample, truth).inside)).toEqual([
    false,
    true,
    true,
    false,
  ]);
});

test('the sampling error counts truths, not the values of each', () => {
  const tally = new ScoreAccumulator();
  for (const truth of range(100)) {
    for (const _ of range(50)) tally.add(truth, { inside: truth < 80, crps: 1, priorCrps: 2 });
  }
  expect(tally.score()).toEqual({
    coverage: { value: 0.8, error: expect.closeTo(0.04, 3) },
    crps: { value: 0.5, error: 0 },
  });
});

test('an exact method scores a coverage of 0.8, and an error equal to the share of the spread that it leaves', () => {
  // One reading with an error of 3 leaves 3/5 of a spread of 4.
  const level = (random: Random) => ({ 'WOPR:P1': Array<number>(2).fill(100 + 4 * random.normal()) });
  const forecastCase = caseOf(level, { members: 400, dates: 1, errorOf: () => 3 });
  const { rates, oil, mismatch } = runCrossValidation(forecastCase, ESMDA, { seed: 1, truths: 400 });
  expect(Math.abs(rates!.coverage.value - 0.8)).toBeLessThan(3 * rates!.coverage.error);
  expect(Math.abs(rates!.crps.value - 0.6)).toBeLessThan(3 * rates!.crps.error);
  expect(oil!.crps.value).toBeCloseTo(rates!.crps.value, 6);
  expect(mismatch).toBeLessThan(0.6);
});

test('a history that says nothing scores as the prior does', () => {
  const forecastCase = changed(caseOf(declines(2, 12), { members: 30, dates: 4 }), () => ({ error: 1e9 }));
  expect(runCrossValidation(forecastCase, ESMDA, { seed: 1 }).oil!.crps.value).toBeCloseTo(1, 4);
});

test('scores come for totals, by kind and by horizon', () => {
  const scores = runCrossValidation(depletionCase({ members: 30, wells: 3 }), AUTO, { seed: 1, truths: 8 });
  expect(Object.keys(scores)).toEqual(expect.arrayContaining(['rates', 'totals', 'oil', 'water', 'gas']));
  expect(scores.byKind.map(({ kind }) => kind)).toEqual(
    expect.arrayContaining(['WOPR', 'WWCT', 'WBHP', 'FOPT']),
  );
  expect(scores.byHorizon).toHaveLength(3);
  expect(scores.byHorizon[2].horizon).toBe('to 2026-01-01');
  expect(scores.truths).toBe(8);
});

test('es-mda and a tiny prior are refused with the cure', () => {
  const forecastCase = caseOf(declines(1, 16), { members: 8 });
  expect(() => runCrossValidation(forecastCase, { ...AUTO, method: 'es-mda' }, { seed: 1 })).toThrow(
    /Validate auto/,
  );
  const tiny = { ...forecastCase, prior: selectMembers(forecastCase.prior, [0, 1, 2]) };
  expect(() => runCrossValidation(tiny, AUTO, { seed: 1 })).toThrow(InputError);
});

describe('a member that serves as the truth', () => {
  const measured = (errorOf: (value: number) => number, correlationDays?: number) => {
    const forecastCase = {
      ...caseOf(declines(6, 400), { members: 6, dates: 300, errorOf }),
      correlationDays,
    };
    const made = withTruth(forecastCase, 2, inferErrorModel(forecastCase.observations), 1);
    return { made, truth: predict(selectMembers(forecastCase.prior, [2]), made.observations).data };
  };

  test('leaves the prior', () => {
    expect(measured(() => 5).made.prior.members).toEqual([0, 1, 3, 4, 5]);
  });

  test("gets errors in proportion to its own values where the study's are", () => {
    const { made, truth } = measured((value) => Math.max(0.1 * value, 20));
    made.observations.forEach(({ error }, i) =>
      expect(error / Math.max(0.1 * truth[i], 20)).toBeCloseTo(1, 1),
    );
  });

  test('keeps errors that are constant', () => {
    expect(new Set(measured(() => 5).made.observations.map(({ error }) => error))).toEqual(new Set([5]));
  });

  test("gets noise with the study's correlation in time", () => {
    const { made, truth } = measured(() => 5, 20);
    const noise = made.observations.map(({ value }, i) => (value - truth[i]) / 5);
    const product = noise.slice(1).reduce((sum, one, i) => sum + one * noise[i], 0) / noise.length;
    expect(Math.abs(product - Math.exp(-10 / 20))).toBeLessThan(0.12);
  });
});
