import { inverse, Matrix as Dense } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import { localGains } from '../../../../../core/forecast/auto/update/gains.js';
import type { AnalysisMode } from '../../../../../core/forecast/auto/update/gains.js';
import type { Matrix } from '../../../../../core/math/matrix.js';
import { createRandom } from '../../../../../core/math/random.js';
import { range } from '../../../../support/cases.js';

const MEMBERS = 14;
const WEIGHTS = [1, 0.3];
const random = createRandom(1, 'gains');

const draw = (rows: number, scale = 1) =>
  new Dense(rows, MEMBERS).apply(function (this: Dense, i, j) {
    this.set(i, j, scale * random.normal());
  });
const flat = (dense: Dense): Matrix => ({
  rows: dense.rows,
  columns: dense.columns,
  data: Float64Array.from(dense.to1DArray()),
});
const anomalies = (dense: Dense) =>
  dense
    .clone()
    .center('row')
    .div(Math.sqrt(MEMBERS - 1));

/** The naive twin: the Kalman gain is formed anew for each member, from the members that it may learn from. */
function naive(y: Dense, x: Dense, q: Dense, variances: number[], mode: AnalysisMode) {
  const changes = range(MEMBERS).map((j) => {
    const teachers = range(MEMBERS).filter((k) => k !== j);
    const [ys, xs] = [y, x].map((all) => all.subMatrixColumn(teachers));
    const [dy, dx] = [ys, xs].map(anomalies);
    const gain = dy.mmul(dx.transpose()).mmul(inverse(dx.mmul(dx.transpose()).add(Dense.diag(variances))));
    if (mode !== 'leave-one-out') return gain.mmul(q.getColumnVector(j)).to1DArray();
    const seen = x.getColumnVector(j).add(q.getColumnVector(j)).subColumnVector(xs.mean('row'));
    return gain.mmul(seen).addColumnVector(ys.mean('row')).sub(y.getColumnVector(j)).to1DArray();
  });
  return new Dense(changes).transpose().to1DArray();
}

describe.each([
  ['few observations', [2, 3]],
  ['more observations than members', [11, 9]],
])('with %s', (_, sizes) => {
  test.each<AnalysisMode>(['held-out', 'leave-one-out'])(
    'the closed form for %s members equals its naive twin',
    (mode) => {
      const [xs, qs, y] = [sizes.map((size) => draw(size, 5)), sizes.map((size) => draw(size)), draw(3)];
      const whitened = {
        members: MEMBERS,
        sizes,
        of: (domain: number) => ({ anomalies: flat(anomalies(xs[domain])), innovations: flat(qs[domain]) }),
      };
      const [gain] = localGains(whitened, { rows: 1, columns: 2, data: Float64Array.from(WEIGHTS) }, mode);

      const stack = (parts: Dense[]) => new Dense(parts.flatMap((part) => part.to2DArray()));
      const variances = sizes.flatMap((size, domain) => Array<number>(size).fill(1 / WEIGHTS[domain]));
      const expected = naive(y, stack(xs), stack(qs), variances, mode);
      gain(flat(anomalies(y))).data.forEach((change, i) => expect(change).toBeCloseTo(expected[i], 9));
    },
  );
});
