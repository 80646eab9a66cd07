import { describe, expect, test } from 'vitest';
import { forecastOf } from '../../../../core/forecast/forecast.js';
import { createRandom, type Random } from '../../../../core/math/random.js';
import { type Quantiles, quantilesOf, sumOf } from '../../../../core/math/statistics.js';
import { AUTO, caseOf, changed, meanMismatch, quickAuto, range } from '../../../support/cases.js';
import { curves } from '../../../support/ensembles.js';
import { at, HISTORY, liquidAt, monthlyCase, MONTHS, operated, WELLS } from './support.js';

const healthy = monthlyCase();
const reservoirAlone = (history: typeof healthy) => forecastOf(history, { ...AUTO, discrepancy: 'none' }, 1);
const undisturbed = reservoirAlone(healthy);
const width = ({ q10, q50, q90 }: Quantiles) => (q90 - q10) / q50;

test("a field that follows its prior gets all but the reservoir's band alone", () => {
  const { posterior, discrepancy } = quickAuto(healthy);
  expect(discrepancy).toMatchObject({ departures: [], wells: [] });
  expect(discrepancy!.reservoirShare.FOPT).toBeGreaterThan(0.95);
  const [own, alone] = [posterior, undisturbed.posterior].map((each) => liquidAt(each, MONTHS - 1));
  expect(Math.abs(own.q50 / alone.q50 - 1)).toBeLessThan(0.01);
  expect(Math.abs(width(own) / width(alone) - 1)).toBeLessThan(0.1);
  expect(undisturbed.discrepancy).toBeUndefined();
});

test('what twenty members fail to span is not taken for a departure', () => {
  const found = range(8).map((seed) => quickAuto(monthlyCase({ members: 20, seed })).discrepancy!.departures);
  expect(found.flat()).toEqual([]);
});

describe('wells whose rates wander by 15% a year', () => {
  const walks = range(WELLS).map((well) => {
    const random = createRandom(1, 'walk', well);
    let level = 0;
    return range(HISTORY).map(() => Math.exp((level += (0.15 / Math.sqrt(12)) * random.normal())));
  });
  const { posterior, discrepancy } = quickAuto(operated(healthy, (well, month) => walks[well][month]));

  test('have that size learnt, and most of their band put down to it', () => {
    expect(discrepancy!.departures).toMatchObject([{ quantity: 'throughput' }]);
    const [{ level, slope }] = discrepancy!.departures;
    expect(Math.hypot(level, slope)).toSatisfy((inAYear) => inAYear > 0.11 && inAYear < 0.2);
    expect(discrepancy!.reservoirShare.FWPT).toBeLessThan(0.7);
  });

  test("start from today's rate, with a band that widens", () => {
    for (const well of range(WELLS)) {
      const [next, last] = [HISTORY, MONTHS - 1].map((month) => liquidAt(posterior, month, `P${well}`));
      const expected = walks[well].at(-1)! * liquidAt(undisturbed.posterior, HISTORY, `P${well}`).q50;
      expect(Math.abs(next.q50 / expected - 1)).toBeLessThan(0.12);
      expect(width(last)).toBeGreaterThan(1.5 * width(next));
    }
  });

  test('keep the water cut that their history shows', () => {
    for (const well of range(WELLS)) {
      const [own, expected] = [posterior, undisturbed.posterior].map(
        (ensemble) => quantilesOf(at(ensemble, `WWCT:P${well}`, HISTORY)).q50,
      );
      expect(Math.abs(own - expected)).toBeLessThan(0.03);
    }
  });

  test('stay physical: ratios follow rates, totals follow rates, and the field is the sum of its wells', () => {
    const [oil, water, cut, total] = ['WOPR', 'WWPR', 'WWCT', 'WOPT'].map((name) =>
      curves(posterior, `${name}:P2`),
    );
    const wells = range(WELLS).map((well) => at(posterior, `WOPR:P${well}`, 80));
    at(posterior, 'FOPR', 80).forEach((field, j) => {
      expect(Math.min(...oil[j])).toBeGreaterThan(0);
      expect(cut[j][80]).toBeCloseTo(water[j][80] / (oil[j][80] + water[j][80]), 9);
      expect(total[j].at(-1)! / (30 * sumOf(oil[j]))).toBeCloseTo(1, 9);
      expect(field / sumOf(wells.map((well) => well[j]))).toBeCloseTo(1, 9);
    });
  });
});

test('a loss that all wells share goes on, where the reservoir alone would end it', () => {
  const factorAt = (month: number) => Math.exp((-0.1 * month) / 12);
  const damaged = operated(healthy, (_, month) => factorAt(month));
  const truth = factorAt(MONTHS - 1) * liquidAt(undisturbed.posterior, MONTHS - 1).q50;
  const [learnt, alone] = [quickAuto(damaged), reservoirAlone(damaged)].map(({ posterior }) =>
    liquidAt(posterior, MONTHS - 1),
  );
  expect(learnt.q10).toBeLessThan(truth);
  expect(learnt.q90).toBeGreaterThan(truth);
  expect(Math.abs(learnt.q50 / truth - 1)).toBeLessThan(0.1);
  expect(alone.q10).toBeGreaterThan(truth);
});

test('one well that is choked back stays so, and is named first', () => {
  const { posterior, discrepancy } = quickAuto(
    operated(healthy, (well, month) => (well === 3 && month > 40 ? 0.5 : 1)),
  );
  const [own, free] = [posterior, undisturbed.posterior].map((each) => liquidAt(each, HISTORY + 3, 'P3').q50);
  expect(Math.abs(own / free - 0.5)).toBeLessThan(0.08);
  expect(discrepancy!.wells[0].well).toBe('P3');
});

test('wells that turn wetter than any member keep the liquid rate that their history shows', () => {
  const oilOf = new Map(healthy.observations.map(({ vector, date, value }) => [`${vector} ${date}`, value]));
  const wetter = changed(healthy, ({ vector, date, value }) => {
    const oil = oilOf.get(`${vector.replace('WWPR', 'WOPR')} ${date}`)!;
    const lost = date > healthy.prior.dates[20] ? 0.4 * oil : 0;
    return { value: vector.startsWith('WOPR') ? value - lost : value + lost };
  });
  const { posterior, discrepancy } = quickAuto(wetter);
  expect(discrepancy!.departures.map(({ quantity }) => quantity)).toEqual(['oilShare']);
  for (const well of range(WELLS)) {
    const [own, expected] = [posterior, undisturbed.posterior].map(
      (each) => liquidAt(each, MONTHS - 1, `P${well}`).q50,
    );
    expect(Math.abs(own / expected - 1)).toBeLessThan(0.05);
  }
});

describe.each(['FOPR', 'WOPR:P1'])('%s that falls in steps, far below most members', (vector) => {
  const decline = (random: Random) => {
    const [peak, rate] = [1000 * Math.exp(0.2 * random.normal()), 0.012 * Math.exp(0.6 * random.normal())];
    return { [vector]: range(120).map((t) => peak * Math.exp(-rate * t)) };
  };
  const rateAt = (t: number) => 1000 * 0.6 ** Math.floor(t / 16) * (1 + 0.25 * Math.sin(t / 2));
  const history = changed(caseOf(decline, { members: 100, dates: 96 }), (_, t) => ({
    value: rateAt(t),
    error: 0.1 * rateAt(t),
  }));

  test('is followed over its history, with no member near zero', () => {
    const { posterior, discrepancy } = quickAuto(history);
    expect(discrepancy!.departures).toMatchObject([{ quantity: 'throughput' }]);
    const shares = curves(posterior, vector).flatMap((curve) => range(96).map((t) => curve[t] / rateAt(t)));
    expect(Math.min(...shares)).toBeGreaterThan(1 / 3);
    // Older readings are matched as means over spans, which are longer than these swings.
    expect(Math.max(...shares)).toBeLessThan(3);
    expect(shares.filter((share) => share > 2).length / shares.length).toBeLessThan(0.01);
    expect(meanMismatch(posterior, history)).toBeLessThan(2);
  });
});
