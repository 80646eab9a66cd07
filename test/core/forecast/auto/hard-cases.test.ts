import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readCase } from '../../../../bench/scoreboard/studies.js';
import { mergeDomains } from '../../../../core/forecast/auto/update/domains.js';
import { forecastOf } from '../../../../core/forecast/forecast.js';
import { missingPositions } from '../../../../core/inputs/wells/positions.js';
import type { Random } from '../../../../core/math/random.js';
import { meanOf, median, quantileOf } from '../../../../core/math/statistics.js';
import type { Ensemble } from '../../../../core/model/ensemble.js';
import { inversionSettings } from '../../../../core/study/inversion-settings.js';
import { runCrossValidation } from '../../../../core/validation/cross-validate.js';
import { AUTO, caseOf, changed, declines, quickAuto, range } from '../../../support/cases.js';
import { curves, day } from '../../../support/ensembles.js';
import { need } from '../../../support/needs.js';

const finals = (ensemble: Ensemble, name: string) =>
  Float64Array.from(curves(ensemble, name), (curve) => curve.at(-1)!).sort();

test("PUNQ-S3's band holds the true oil and water, and few members are drier than the prior", async (context) => {
  const forecastCase = await readCase(join(need(context, 'shared'), 'punq/study.yaml'));
  const { posterior } = quickAuto(forecastCase);
  for (const [total, truth] of Object.entries({ FOPT: 3.88e6, FWPT: 0.727e6 })) {
    expect(quantileOf(finals(posterior, total), 0.05)).toBeLessThan(truth);
    expect(quantileOf(finals(posterior, total), 0.95)).toBeGreaterThan(truth);
  }
  const [driest] = finals(forecastCase.prior, 'FWPT');
  expect(finals(posterior, 'FWPT').filter((water) => water < driest).length).toBeLessThanOrEqual(9);
});

test('a field that declines faster than its members goes on from its own rate, and not from theirs', () => {
  const field = (random: Random) => ({ FOPR: declines(1, 60)(random)['WOPR:P1'] });
  const steep = changed(caseOf(field, { members: 100, dates: 30 }), ({ date }) => ({
    value: 500 * Math.exp((day(0) - date) / (day(120) - day(0))),
    error: 10,
  }));
  const { posterior } = forecastOf(steep, { ...AUTO, discrepancy: 'none' }, 1);
  expect(median(curves(posterior, 'FOPR').map((curve) => curve[40]))).toBeLessThan(
    steep.observations[29].value,
  );
});

test('twenty members forecast no worse than the prior where the history tells nothing of the future', () => {
  const unrelated = (random: Random) => {
    const [past, future] = [declines(4, 20)(random), declines(4, 20)(random)];
    return Object.fromEntries(Object.keys(past).map((well) => [well, [...past[well], ...future[well]]]));
  };
  // One set of twenty members scores by luck to within 5%.
  const errors = range(6).map(
    (seed) =>
      runCrossValidation(caseOf(unrelated, { members: 20, dates: 20, seed }), AUTO, { seed: 1 }).oil!.crps
        .value,
  );
  expect(meanOf(Float64Array.from(errors))).toBeLessThan(1.02);
});

test('a rate that is imposed on all members but a few is forecast no worse than by the prior', () => {
  const injected = (random: Random) => {
    const loss = Math.max(0, random.normal() - 1.2);
    return {
      ...declines(4, 24)(random),
      'WWIR:I': range(24).map((t) => 800 - 10 * loss * Math.max(0, t - 14)),
    };
  };
  const { byKind } = runCrossValidation(caseOf(injected, { members: 30 }), AUTO, { seed: 1 });
  expect(byKind.find(({ kind }) => kind === 'WWIR')!.crps.value).toBeLessThan(1.05);
});

test('past the limit of memory, wells join their neighbours and keep their names, and the field stays apart', () => {
  const order = [3, 0, 2, 1];
  const wells = order.map((well) => ({ wells: [`P${well}`], isField: false, vectors: [well] }));
  const field = { wells: [], isField: true, vectors: [4] };
  const map = new Map(order.map((well) => [`P${well}`, { x: 0, y: 100 * well }]));
  expect(mergeDomains([...wells, field], 3, map)).toEqual([
    field,
    { wells: ['P0', 'P1'], isField: false, vectors: [0, 1] },
    { wells: ['P2', 'P3'], isField: false, vectors: [2, 3] },
  ]);
});

test("the keys of the paper's method need no map in auto, and a warning says that it ignores them", () => {
  const inversion = inversionSettings.parse({ localization: { length: 500 }, assimilations: 8, energy: 0.9 });
  const forecastCase = caseOf(declines(), { members: 10 });
  const ignored = (settings: typeof AUTO) =>
    forecastOf(forecastCase, settings, 1).warnings.filter(({ code }) => code === 'settings-ignored');
  expect(missingPositions(forecastCase.prior, [], { inversion })).toEqual([]);
  expect(ignored(inversion)[0].message).toMatch(
    /inversion.localization.*inversion.assimilations.*inversion.energy/,
  );
  expect(ignored(AUTO)).toEqual([]);
});
