import { expect, test } from 'vitest';
import { discrepancyAccount } from '../../../../core/report/sections/discrepancy.js';

const textOf = (...given: Parameters<typeof discrepancyAccount>) =>
  discrepancyAccount(...given).markup.replaceAll(/\s+/g, ' ');

test('a field that follows its prior is said to owe nearly all its range to the reservoir', () => {
  expect(textOf({ departures: [], wells: [], reservoirShare: { FOPT: 1 } })).toContain(
    'nearly all of the range comes from',
  );
});

test("the account splits the oil's range, and names the wells as text", () => {
  const text = textOf({
    departures: [{ quantity: 'throughput', level: 0.1, slope: 0, scatter: 0, common: 0.25 }],
    downtime: { uptime: 0.9, stops: 4, stopsPerYear: 0.2, stopDays: 60, forGood: 0.1 },
    wells: [
      { well: '<b>', departure: 0, uptime: 0.5, shut: { days: 400, chanceForGood: 0.8 } },
      { well: 'P2', departure: -0.3, uptime: 1 },
    ],
    reservoirShare: { FWPT: 0.6, FOPT: 0.35 },
  });
  expect(text).toMatch(/35% of the range for the remaining oil\. The other 65%/);
  expect(text).toContain('10% in a year and 20% in five');
  expect(text).toMatch(/&#60;b&#62;.*Shut for 400 days, and stays shut with a chance of 80%.*–.*P2.*30/);
});

test('a loss from stopped injection is told unless it rounds to nothing', () => {
  const downtime = { uptime: 0.9, stops: 4, stopsPerYear: 0.2, stopDays: 60, forGood: 0.1 };
  const [some, none] = [0.2, 0.00005].map((lossAtHalfInjection) =>
    textOf({ departures: [], downtime: { ...downtime, lossAtHalfInjection }, wells: [], reservoirShare: {} }),
  );
  expect(some).toContain('the producers lose 20%');
  expect(none).not.toContain('the producers lose');
});

test('many shut wells leave room for one that flows far from its simulation', () => {
  const shut = Array.from({ length: 12 }, (_, k) => ({
    well: `S${k}`,
    departure: 0,
    uptime: 0.5,
    shut: { days: 900 - k, chanceForGood: 0.8 },
  }));
  const text = textOf({
    departures: [{ quantity: 'throughput', level: 0.1, slope: 0, scatter: 0, common: 0.25 }],
    wells: [...shut, { well: 'P2', departure: -0.3, uptime: 1 }],
    reservoirShare: {},
  });
  expect(text.match(/\b[SP]\d+\b/g)).toEqual(['S11', 'S10', 'S9', 'S8', 'S7', 'P2', 'S6', 'S5', 'S4', 'S3']);
});
