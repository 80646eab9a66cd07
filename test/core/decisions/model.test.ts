import { expect, test } from 'vitest';
import { closestRuns } from '../../../core/decisions/closest-runs.js';
import { decisionsOf } from '../../../core/decisions/decisions.js';
import { parameterEffects } from '../../../core/decisions/parameters.js';
import { readPrior } from '../../../core/inputs/prior/read-prior.js';
import { withTotals } from '../../../core/model/totals.js';
import { range } from '../../support/cases.js';
import { curves, day, ensembleOf } from '../../support/ensembles.js';
import { scratchFolder } from '../../support/folders.js';
import { POSTERIOR_STD, SPREAD, steadyField, studyWith } from './support.js';

test('the history pins down the parameter that it measures, and another goes on driving the forecast', () => {
  const { forecastCase, posteriorMean } = steadyField(500);
  const of = (name: string) => curves(forecastCase.prior, name).map(([value]) => value);
  const parameters = {
    idle: of('WBHP:P1'),
    measured: of('WOPR:P1').map((rate) => Math.exp(rate / 10)),
    unmeasured: of('WOPR:P2'),
  };
  const [unmeasured, measured, idle] = parameterEffects(forecastCase, parameters, 1)!;
  expect([unmeasured, measured, idle].map(({ name, drives }) => [name, drives])).toEqual([
    ['unmeasured', true],
    ['measured', true],
    ['idle', false],
  ]);
  expect(Math.abs(measured.spreadAfter - POSTERIOR_STD / SPREAD)).toBeLessThan(0.05);
  expect(Math.abs(10 * Math.log(measured.posterior.q50) - posteriorMean)).toBeLessThan(0.25 * POSTERIOR_STD);
  expect(Math.min(unmeasured.spreadAfter, idle.spreadAfter)).toBeGreaterThan(0.98);
  expect(unmeasured.correlation.posterior).toBeGreaterThan(unmeasured.correlation.prior);
});

test('the closest runs are members of the prior, chosen by what they produce after the history', () => {
  const rates = (values: number[]) =>
    withTotals(ensembleOf({ 'WOPR:P1': values.map((rate, j) => [100 * j, rate, rate]) })).ensemble;
  const prior = { ...rates([1, 11, 15.4, 18, 30]), members: [2, 4, 6, 8, 10] };
  const observations = [{ vector: 'WOPR:P1', date: day(10), value: 200, error: 10 }];
  const runs = closestRuns({ prior, observations, wells: new Map() }, rates(range(11).map((j) => 10 + j)), {
    6: 'six/CASE.SMSPEC',
  });
  expect(runs).toMatchObject([
    { case: 'low', member: 4, remaining: 220, forecast: 220, mismatch: 50 },
    { case: 'middle', member: 6, file: 'six/CASE.SMSPEC', forecast: 300, mismatch: 0 },
    { case: 'high', member: 8, remaining: 360, forecast: 380 },
  ]);
});

test('the closest runs of es-mda are its matched runs', () => {
  const rates = (values: number[]) =>
    withTotals(ensembleOf({ 'WOPR:P1': values.map((rate) => [rate, rate]) })).ensemble;
  const observations = [{ vector: 'WOPR:P1', date: day(10), value: 20, error: 1 }];
  const forecastCase = { prior: rates([20, 50, 90]), observations, booked: observations, wells: new Map() };
  const study = studyWith({});
  const { decisions } = decisionsOf(forecastCase, rates([21, 20, 19]), undefined, {
    inversion: { ...study.inversion, method: 'es-mda' },
  });
  expect(decisions.closestRuns!.map(({ member, remaining }) => [member, remaining])).toEqual([
    [2, 190],
    [1, 200],
    [0, 210],
  ]);
});

test("finished runs take their parameters from ERT's files, or from a design matrix", async () => {
  const files = range(3).flatMap((j) => [
    [
      `realization-${j}/iter-0/eclipse/model/run.csv`,
      `DATE,FOPR\n2020-01-01,${j + 1}\n2020-02-01,${j + 1}\n`,
    ],
    [
      `realization-${j}/iter-0/parameters.txt`,
      `ROCK:PERM ${10 ** j}\r\nLOG10_ROCK:PERM ${j}\r\nSAME 1\r\nFACIES sand${j}\r\n`,
    ],
  ]);
  const folder = scratchFolder({
    ...Object.fromEntries(files),
    'design.csv': 'REAL,KV\n2,0.3\n0,0.1\n1,0.2\n',
    'short.csv': 'REAL,KV\n0,0.1\n1,0.2\n',
  });
  const read = (parameters?: string) =>
    readPrior({ path: 'realization-*/iter-0/eclipse/model/run.csv', minMembers: 2, parameters }, { folder });
  expect((await read()).parameters).toEqual({ 'ROCK:PERM': [1, 10, 100] });
  expect((await read('design.csv')).parameters).toEqual({ KV: [0.1, 0.2, 0.3] });
  await expect(read('short.csv')).rejects.toThrow(/no row for these members of the prior: 2/);
});
