import { describe, expect, test } from 'vitest';
import { createRandom, type Random } from '../../../../../core/math/random.js';
import { meanOf, median, sumOf } from '../../../../../core/math/statistics.js';
import type { Ensemble } from '../../../../../core/model/ensemble.js';
import { type Observation, predict } from '../../../../../core/model/observations.js';
import { withTotals } from '../../../../../core/model/totals.js';
import { caseOf, quickAuto, range } from '../../../../support/cases.js';
import { ensembleOf, START } from '../../../../support/ensembles.js';
import { at, monthlyCase } from '../support.js';

const [WELLS, HISTORY, MONTHS] = [4, 48, 84];
/** The weights of oil, water and gas in what the deck gives its wells. */
const CONTROLS = { LRAT: [1, 1, 0], ORAT: [1, 0, 0], GRAT: [0, 0, 1], RESV: [1, 1.3, 0.005] };

/** A month in five is down by half, and each well has one stop of two months. */
const uptimeOf = (well: number, month: number) =>
  Math.abs(month - 10.5 - 8 * well) < 1 ? 0 : createRandom(well, month).uniform() < 0.2 ? 0.5 : 1;
const UPTIME = meanOf(
  Float64Array.from(range(WELLS * HISTORY), (i) => uptimeOf(i % WELLS, Math.floor(i / WELLS))),
);

interface Deck {
  control?: number[];
  /** How many months it gives the measured rates. After them, each member has a productivity of its own. */
  given?: number;
  regularity?: number;
  hours?: boolean;
  withH?: boolean;
}

function simulate(random: Random, { control = CONTROLS.LRAT, given = HISTORY, regularity = 1, withH }: Deck) {
  const wells = range(WELLS).flatMap((well) => {
    const [free, arrival, gassy] = [600, 50, 100].map((usual) => usual * Math.exp(0.2 * random.normal()));
    const months = range(MONTHS).map((t) => {
      const cut = 0.8 / (1 + Math.exp((arrival - t) / 12));
      const mix = [1 - cut, cut, (1 - cut) * gassy];
      const measured = 500 * uptimeOf(well, t) * (1 + 0.04 * createRandom(well, 'rate', t).normal());
      const liquid =
        t < given
          ? (measured * (control[2] === 1 ? 100 : 1)) / sumOf(mix.map((share, s) => share * control[s]))
          : free;
      return mix.map((share) => share * liquid);
    });
    const flows = ['OP', 'WP', 'GP'].flatMap((stream, s) => {
      const rates = months.map((month) => month[s]);
      const volumes = rates.map((rate, t) => 30 * rate * (t < given ? 1 : regularity));
      return [
        [`W${stream}R:P${well}`, rates],
        [`W${stream}T:P${well}`, volumes.map((_, t) => sumOf(volumes.slice(0, t + 1)))],
      ];
    });
    return withH
      ? [...flows, [`WOPRH:P${well}`, range(MONTHS).map((t) => (t < given ? 400 * uptimeOf(well, t) : 0))]]
      : flows;
  });
  return Object.fromEntries(wells) as Record<string, number[]>;
}

function deckCase(deck: Deck, history = HISTORY) {
  const ensemble = (labels: (string | number)[], own = deck) => {
    const runs = labels.map((label) => simulate(createRandom(1, label), own));
    const tenDaily = ensembleOf(
      Object.fromEntries(Object.keys(runs[0]).map((name) => [name, runs.map((run) => run[name])])),
    );
    return withTotals({ ...tenDaily, dates: tenDaily.dates.map((date) => START + 3 * (date - START)) })
      .ensemble;
  };
  const [truth, noise] = [ensemble(['truth'], { ...deck, given: MONTHS }), createRandom(1, 'noise')];
  const observations = truth.vectors.flatMap(({ name: vector }) =>
    range(/^W.PR:/.test(vector) ? history : 0).map((t): Observation => {
      const period = { vector, from: truth.dates[t - 1] ?? START, date: truth.dates[t] };
      const value = predict(truth, [period]).data[0] * (1 + 0.01 * noise.normal());
      return {
        ...period,
        value,
        error: Math.max(0.05 * value, 5),
        uptime: deck.hours ? uptimeOf(Number(vector.at(-1)), t) : undefined,
      };
    }),
  );
  return { prior: ensemble(range(50)), observations, wells: new Map() };
}

const liquidIn = (ensemble: Ensemble, from: number, to: number) =>
  sumOf(['FOPT', 'FWPT'].map((total) => meanOf(at(ensemble, total, to)) - meanOf(at(ensemble, total, from))));

describe.each(Object.entries(CONTROLS))('a deck that is given the measured rates as %s', (_, control) => {
  test.each([true, false])('is recognized, and its stops teach, with hours: %s', (hours) => {
    const forecastCase = deckCase({ control, hours, withH: hours });
    const { posterior, discrepancy, model } = quickAuto(forecastCase);
    const { until, control: found } = model.operation.historyMode!;
    expect(until).toBe(forecastCase.prior.dates[HISTORY - 1]);
    expect(['OP', 'WP', 'GP'].map((stream, s) => (found[stream] ?? 0) / (control[s] || 1))).toEqual(
      control.map((weight) => expect.closeTo(Number(weight > 0), 1)),
    );
    expect(discrepancy!.downtime).toMatchObject({ stops: WELLS, uptime: expect.closeTo(UPTIME, 1) });

    // The members have the history's downtime already, and it is not counted again.
    const controlAt = (ensemble: Ensemble, t: number) =>
      sumOf(['FOPR', 'FWPR', 'FGPR'].map((rate, s) => control[s] * median(at(ensemble, rate, t))));
    for (const t of [5, 10, 30, HISTORY - 1])
      expect(controlAt(posterior, t) / controlAt(forecastCase.prior, t)).toBeCloseTo(1, 1);
  });
});

test("the learnt uptime takes the place of the plan's regularity", () => {
  const [planned, unplanned] = [0.8, 1].map((regularity) => {
    const forecastCase = deckCase({ regularity, hours: true });
    return {
      prior: liquidIn(forecastCase.prior, HISTORY - 1, HISTORY + 11),
      ours: liquidIn(quickAuto(forecastCase).posterior, HISTORY - 1, HISTORY + 11),
    };
  });
  expect(planned.ours / unplanned.ours).toBeCloseTo(1, 2);
  expect(Math.abs(unplanned.ours / unplanned.prior - UPTIME)).toBeLessThan(0.07);
});

test('where the deck goes on with measured rates, the forecast keeps them', () => {
  const forecastCase = deckCase({ given: MONTHS });
  const { posterior, discrepancy } = quickAuto(forecastCase);
  expect(Date.parse(discrepancy!.drivenUntil!)).toBe(forecastCase.prior.dates.at(-1));
  expect(
    liquidIn(posterior, HISTORY, MONTHS - 1) / liquidIn(forecastCase.prior, HISTORY, MONTHS - 1),
  ).toBeCloseTo(1, 4);
});

test('a deck whose measured rates ended a year ago goes on from the readings since', () => {
  const forecastCase = deckCase({ hours: true }, HISTORY + 12);
  const { posterior, discrepancy } = quickAuto(forecastCase);
  expect(
    Math.abs(Date.parse(discrepancy!.drivenUntil!) - forecastCase.prior.dates[HISTORY - 1]),
  ).toBeLessThan(1);
  expect(
    Math.abs(liquidIn(posterior, HISTORY + 11, HISTORY + 17) / (180 * WELLS * 500 * UPTIME) - 1),
  ).toBeLessThan(0.1);
});

test('members that run on their own, or on a plateau, are not in history mode', () => {
  const plateau = (random: Random) => ({
    FOPR: range(60).map((t) => Math.min(1000, 4000 * Math.exp(0.2 * random.normal() - t / 30))),
  });
  for (const forecastCase of [monthlyCase(), caseOf(plateau, { dates: 30 })])
    expect(quickAuto(forecastCase).model.operation.historyMode).toBeUndefined();
});
