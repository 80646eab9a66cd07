import { expect, test } from 'vitest';
import { distancesBetween } from '../../../../../core/forecast/auto/update/distances.js';
import { findDomains } from '../../../../../core/forecast/auto/update/domains.js';
import { rowOf } from '../../../../../core/math/matrix.js';
import type { Random } from '../../../../../core/math/random.js';
import type { WellPositions } from '../../../../../core/model/observations.js';
import { caseOf, range } from '../../../../support/cases.js';

/** Five wells in a row, each like the one before it, and a well that never flows. */
function chain(random: Random) {
  let score = random.normal();
  const wells = range(5).map((well) => {
    score = 0.8 * score + 0.6 * random.normal();
    return [`WOPR:P${well}`, range(12).map((t) => (100 + 10 * score) * 0.9 ** t)];
  });
  return { ...Object.fromEntries(wells), 'WOPR:DRY': Array(12).fill(0) };
}

const { prior } = caseOf(chain, { members: 400 });
const domains = findDomains(prior);
const fromFirst = (wells: WellPositions) => [...rowOf(distancesBetween(domains, prior, wells), 0)];

test('each uncertain well is a place, and the field is one more', () => {
  expect(domains.map(({ wells }) => wells[0])).toEqual(['P0', 'P1', 'P2', 'P3', 'P4', undefined]);
});

test("without positions, the prior's correlations put the wells in their true order", () => {
  expect(fromFirst(new Map())).toEqual([0, 1, 2, 3, 4, 0].map((rank) => Math.sqrt(rank / 3)));
});

test('distances on the map are in well spacings, whatever the unit', () => {
  const map = (step: number) => new Map(range(5).map((well) => [`P${well}`, { x: step * well, y: 0 }]));
  expect(fromFirst(map(300))).toEqual([0, 0.5, 1, 1.5, 2, 0]);
  expect(fromFirst(map(1))).toEqual(fromFirst(map(300)));
});

test('a well that the map lacks gets its distance from the correlations', () => {
  const wells = new Map([0, 2, 3, 4].map((well) => [`P${well}`, { x: well, y: 0 }]));
  expect(fromFirst(wells)[1]).toBe(Math.sqrt(1 / 3));
});
