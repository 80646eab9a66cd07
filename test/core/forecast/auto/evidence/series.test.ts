import { expect, test } from 'vitest';
import { drawPosterior } from '../../../../../core/forecast/auto/auto.js';
import { fit } from '../../../../../core/forecast/auto/fit/fit.js';
import type { Random } from '../../../../../core/math/random.js';
import { meanOf, varianceOf } from '../../../../../core/math/statistics.js';
import { reservoirAlone } from '../../../../../core/study/inversion-settings.js';
import { caseOf, range } from '../../../../support/cases.js';
import { curves } from '../../../../support/ensembles.js';

const [READINGS, ERROR] = [2560, 40];

function steady(random: Random) {
  const level = 200 + 20 * random.normal();
  return { 'WBHP:P': range(READINGS + 10).map(() => level) };
}

const large = caseOf(steady, { members: 900, dates: READINGS, errorOf: () => ERROR });

test.for([
  ['independent', undefined, READINGS],
  // So many independent readings tell a level as well as these do.
  ['correlated', 20, (READINGS * (1 - Math.exp(-0.5))) / (1 + Math.exp(-0.5))],
] as const)(
  'merged readings with %s errors tell a level as well as all of them',
  ([, correlationDays, worth]) => {
    const fitted = fit({ ...large, correlationDays }, reservoirAlone());
    expect(fitted.evidence.series[0].points.length).toBeLessThan(100);

    const levels = Float64Array.from(curves(drawPosterior(fitted, 1), 'WBHP:P'), (curve) => curve.at(-1)!);
    const expected = ERROR / Math.sqrt(worth);
    // The spread of 900 members has a standard error of 2.4%.
    expect(Math.abs(Math.sqrt(varianceOf(levels)) / expected - 1)).toBeLessThan(0.08);
    const mean = meanOf(Float64Array.from(large.observations, ({ value }) => value));
    const towardsPrior = ((200 - mean) * expected ** 2) / (20 ** 2 + expected ** 2);
    expect(Math.abs(meanOf(levels) - mean - towardsPrior)).toBeLessThan(0.2 * expected);
  },
);
