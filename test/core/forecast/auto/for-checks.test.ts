import { expect, test } from 'vitest';
import { DAY } from '../../../../core/base/time.js';
import { historyForChecks } from '../../../../core/forecast/auto/for-checks.js';
import { createRandom } from '../../../../core/math/random.js';
import { diagnose } from '../../../../core/validation/checks/diagnose.js';
import { meanMismatch, quickAuto, range } from '../../../support/cases.js';
import { monthlyCase, operated } from './support.js';

const monthly = monthlyCase({ members: 40 });

test('stops that are shorter than a report period are no poor match', () => {
  const random = createRandom(1, 'thirds');
  const observations = monthly.observations.flatMap(({ vector, date, value, error }) =>
    range(3).map((third) => {
      const until = date - (2 - third) * 10 * DAY;
      const lot = createRandom(1, vector.slice(-2), until).uniform();
      const uptime = lot < 0.1 ? 0 : lot < 0.3 ? 0.5 : 1;
      const own = Math.max(2, uptime * error);
      const read = uptime && uptime * value + own * random.normal();
      return { vector, from: until - 10 * DAY, date: until, value: read, error: own, uptime };
    }),
  );
  const forecastCase = { ...monthly, observations };
  const { posterior, discrepancy, model } = quickAuto(forecastCase);
  const { matched } = historyForChecks(forecastCase, model, false);
  expect(meanMismatch(posterior, forecastCase)).toBeGreaterThan(50);
  // Each month's own noise, and that of its thirds, make an ideal mismatch of 1.
  expect(meanMismatch(posterior, { ...forecastCase, observations: matched })).toBeLessThan(1.5);
  expect(diagnose(forecastCase, posterior, { discrepancy, matched }).map(({ code }) => code)).not.toContain(
    'poor-match',
  );
});

test('readings of whole report periods stay as they are', () => {
  const stopping = operated(monthly, (well, month) => (well === 1 && month % 25 > 21 ? 0 : 1));
  expect(historyForChecks(stopping, quickAuto(stopping).model, false).matched).toEqual(stopping.observations);
});
