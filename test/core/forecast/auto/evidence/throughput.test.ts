import { expect, test } from 'vitest';
import { withRatesOfTotals } from '../../../../../core/forecast/auto/evidence/throughput.js';
import { layOut } from '../../../../../core/forecast/auto/layout/layout.js';
import { median } from '../../../../../core/math/statistics.js';
import { byVector } from '../../../../../core/model/observations.js';
import { caseOf, changed, declines, quickAuto } from '../../../../support/cases.js';
import { curves } from '../../../../support/ensembles.js';

const measured = caseOf(declines(3, 40), { dates: 24 });

/** The same history as the books' running totals. */
const inTotals = (forecastCase: typeof measured) => ({
  ...forecastCase,
  observations: [...byVector(forecastCase.observations)].flatMap(([rate, series]) => {
    let total = 0;
    return series.map(({ date, value }) => ({
      vector: rate.replace('WOPR', 'WOPT'),
      date,
      value: (total += 10 * value),
      error: 0.02 * total,
    }));
  }),
});

test('a well whose total has stopped growing starts shut', () => {
  const { posterior, discrepancy } = quickAuto(
    inTotals(changed(measured, (_, i) => i >= 20 && i < 24 && { value: 0 })),
  );
  expect(discrepancy!.wells[0]).toMatchObject({ well: 'P1', shut: { days: 40 } });
  expect(median(curves(posterior, 'WOPR:P1').map((rates) => rates[24]))).toBe(0);
});

test('the totals of a field that follows its prior show no discrepancy', () => {
  expect(quickAuto(inTotals(measured)).discrepancy).toMatchObject({ departures: [], wells: [] });
});

test('totals give back their rates, unless they fall or the rates are measured too', () => {
  const ratesIn = (history: typeof measured) =>
    withRatesOfTotals(layOut(history), history.observations).get('WOPR:P1');
  const [totals, own] = [inTotals(measured), measured.observations.slice(0, 24)];
  expect(ratesIn(totals)).toMatchObject(
    own.map(({ vector, date, value }) => ({ vector, date, value: expect.closeTo(value, 6) })),
  );
  expect(ratesIn(changed(totals, (_, i) => i === 9 && { value: 1 }))).toBeUndefined();
  expect(ratesIn({ ...totals, observations: [...own, ...totals.observations] })).toEqual(own);
});
