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
    reach: 0.3,
    nearness: 'correlation',
    transform: 'none',
    damping: 0,
    memory: 'all',
    fieldDamping: 0.3,
    fieldMemory: 46,
  });
  expectNumbers(
    numbers,
    [
      221955.29, 231208.601, 243011.136, 95623.3941, 104890.041, 113526.833, 38.9621665, 48.2668432,
      60.8717662, 295.954195, 305.175834, 315.763123, 0.5352227, 0.788700367, 0.239879025, 0.7375,
      0.267454331, 0.218558793,
    ],
  );
});

test('auto gives the same numbers for a field rate with correlated errors', () => {
  const forecastCase = caseOf(decliningField, { members: 50, dates: 14, seed: 2 });
  const { pin, numbers } = figuresOf({ ...forecastCase, correlationDays: 15 }, ['FOPT', 'FOPR']);
  expect(pin).toEqual({
    reach: 'field',
    nearness: 'correlation',
    transform: 'none',
    damping: 0,
    memory: 'all',
    fieldDamping: 0,
    fieldMemory: 'all',
  });
  expectNumbers(
    numbers,
    [
      334052.269, 351440.457, 368999.149, 459.7247, 526.711126, 592.19972, 0.486624004, 0.743333333,
      0.377410806, 0.76, 0.376815823, 0.128308564,
    ],
  );
});

test('auto gives the same numbers for wells that are damaged, choked and stopped', () => {
  const factorOf = (well: number, month: number) =>
    well === 1 && month % 25 > 21 ? 0 : Math.exp(-month / 150) * (well === 3 && month > 40 ? 0.7 : 1);
  const { posterior } = quickAuto(operated(monthlyCase({ members: 40 }), factorOf));
  const bands = [undefined, 'P3'].flatMap((well) => Object.values(liquidAt(posterior, MONTHS - 1, well)));
  expectNumbers(bands, [888.851175, 1504.23285, 1954.85356, 60.5017593, 236.405951, 344.31329]);
});
