// These figures guard against changes that nobody meant. Whoever changes the method on purpose writes new ones.
import { expect, test } from 'vitest';
import type { ForecastCase } from '../../../../core/forecast/case.js';
import type { Random } from '../../../../core/math/random.js';
import { quantilesOf } from '../../../../core/math/statistics.js';
import { checkedForecast } from '../../../../core/validation/checked-forecast.js';
import { AUTO, caseOf, meanMismatch, quickAuto, range } from '../../../support/cases.js';
import { curves } from '../../../support/ensembles.js';
import { liquidAt, monthlyCase, MONTHS, operated } from './support.js';

/** Four producers with water breakthrough, whose rock is partly shared, and an injector's pressure. */
function waterflood(random: Random) {
  const shared = random.normal();
  const producers = range(4).flatMap((well) => {
    const liquid = 400 * Math.exp(0.15 * shared + 0.2 * random.normal());
    const arrival = 14 * Math.exp(0.3 * random.normal() - 0.1 * shared);
    const cuts = range(30).map((t) => 0.9 / (1 + Math.exp((arrival - t) / 3)));
    return [
      [`WOPR:P${well}`, cuts.map((cut) => liquid * (1 - cut))],
      [`WWPR:P${well}`, cuts.map((cut) => liquid * cut)],
    ];
  });
  return { ...Object.fromEntries(producers), 'WBHP:I': range(30).map((t) => 250 - 20 * shared + t) };
}

function decliningField(random: Random) {
  const [start, pace] = [900 * Math.exp(0.25 * random.normal()), 0.04 * Math.exp(0.4 * random.normal())];
  return { FOPR: range(36).map((t) => start / (1 + pace * t) ** 2) };
}

function figuresOf(forecastCase: ForecastCase, vectors: string[]) {
  const { posterior, model, validation, backTest } = checkedForecast(forecastCase, AUTO, 1);
  const bands = vectors.flatMap((name) =>
    Object.values(quantilesOf(Float64Array.from(curves(posterior, name), (curve) => curve.at(-1)!))),
  );
  const scores = [validation!.rates!, validation!.totals!].flatMap(({ coverage, crps }) => [
    coverage.value,
    crps.value,
  ]);
  const { crps } = backTest!.result as { crps: number };
  return {
    pin: model!.choice.pin,
    numbers: [...bands, meanMismatch(posterior, forecastCase), ...scores, crps],
  };
}

function expectNumbers(found: number[], pinned: number[]) {
  expect(found.map((value, i) => value / pinned[i])).toEqual(pinned.map(() => expect.closeTo(1, 6)));
}

test('auto gives the same numbers for a waterflood with a map', () => {
  const wells = new Map(
    ['P0', 'P1', 'P2', 'P3', 'I'].map((name, k) => [name, { x: 500 * k, y: 90 * k * k }]),
  );
  const forecastCase = caseOf(waterflood, { members: 40, errorOf: (value) => Math.max(5, 0.08 * value) });
  const { pin, numbers } = figuresOf({ ...forecastCase, wells }, ['FOPT', 'FWPT', 'WOPR:P2', 'WBHP:I']);
  expect(pin).toEqual({
    reach: 0.15,
    nearness: 'correlation',
    transform: 'sqrt',
    damping: 0.1,
    memory: 'all',
    fieldDamping: 0,
    fieldMemory: 'all',
  });
  expectNumbers(
    numbers,
    [
      220208.873, 227524.363, 243757.406, 85972.2703, 104012.059, 116730.332, 35.6709849, 50.8787827,
      64.5528902, 301.161429, 310.956353, 322.052886, 0.485970752, 0.864089557, 0.275225838, 0.8875,
      0.252464969, 0.225960814,
    ],
  );
});

test('auto gives the same numbers for a field rate with correlated errors', () => {
  const forecastCase = caseOf(decliningField, { members: 50, dates: 14, seed: 2 });
  const { pin, numbers } = figuresOf({ ...forecastCase, correlationDays: 15 }, ['FOPT', 'FOPR']);
  expect(pin).toEqual({
    reach: 'field',
    nearness: 'correlation',
    transform: 'sqrt',
    damping: 0.1,
    memory: 'all',
    fieldDamping: 0,
    fieldMemory: 'all',
  });
  expectNumbers(
    numbers,
    [
      344804.834, 361353.117, 379099.059, 486.748912, 540.340349, 604.733272, 0.411745945, 0.891111111,
      0.310287742, 0.88, 0.307998902, 0.110860486,
    ],
  );
});

test('auto gives the same numbers for wells that are damaged, choked and stopped', () => {
  const factorOf = (well: number, month: number) =>
    well === 1 && month % 25 > 21 ? 0 : Math.exp(-month / 150) * (well === 3 && month > 40 ? 0.7 : 1);
  const { posterior } = quickAuto(operated(monthlyCase({ members: 40 }), factorOf));
  const bands = [undefined, 'P3'].flatMap((well) => Object.values(liquidAt(posterior, MONTHS - 1, well)));
  expectNumbers(bands, [981.558306, 1356.12013, 1752.11536, 110.61759, 188.834774, 374.331386]);
});
