import { copyOf, type Matrix, rowOf, zeros } from '../../../math/matrix.js';
import { curvesOf, type Ensemble } from '../../../model/ensemble.js';
import { flowName, keywordOf, parseFlow } from '../../../model/vector-names.js';
import type { Vector } from '../../../model/vector.js';
import { periodLengths } from '../../../model/volumes.js';

/** A well that gives water alone would have an endless rate of it. */
const MOST_CUT = 0.999;

/** A rate from two other vectors of its well, by keywords without their scope. Each may use those before it. */
const FORMULAS: readonly [rate: string, from: [string, string], (a: number, b: number) => number][] = [
  ['OPR', ['LPR', 'WPR'], (liquid, water) => liquid - water],
  ['OPR', ['LPR', 'WCT'], (liquid, cut) => liquid * (1 - cut)],
  ['WPR', ['LPR', 'OPR'], (liquid, oil) => liquid - oil],
  ['WPR', ['OPR', 'WCT'], (oil, cut) => (oil * cut) / (1 - Math.min(cut, MOST_CUT))],
  ['WPR', ['OPR', 'WOR'], (oil, ratio) => oil * ratio],
  ['GPR', ['OPR', 'GOR'], (oil, ratio) => oil * ratio],
  ['OPR', ['GPR', 'OGR'], (gas, ratio) => gas * ratio],
  ['WPR', ['GPR', 'WGR'], (gas, ratio) => gas * ratio],
];

/** The prior, followed by the rates that it has only as a total or a ratio. `auto` updates rates, and derives the rest. */
export function withImpliedRates(prior: Ensemble): Ensemble {
  const known = new Map(prior.vectors.map(({ name }, vector) => [name, curvesOf(prior, vector)]));
  const added: Vector[] = [];
  const add = (name: string, curves: Matrix): void => {
    added.push({ name, kind: 'rate' });
    known.set(name, curves);
  };

  for (const { name, kind } of prior.vectors) {
    const flow = kind === 'total' && parseFlow(name);
    const rate = flow && flowName({ ...flow, measure: 'R' });
    if (!rate || known.has(rate)) continue;
    const rates = incrementsOf(known.get(name)!);
    periodLengths(prior).forEach((days, t) =>
      rowOf(rates, t).forEach((volume, j, row) => (row[j] = days > 0 ? volume / days : 0)),
    );
    add(rate, rates);
  }
  for (const [keyword, [first, second], formula] of FORMULAS) {
    for (const [name, a] of [...known].filter(
      ([one]) => /^[FGW]/.test(one) && keywordOf(one).slice(1) === first,
    )) {
      const [rate, b] = [name.replace(first, keyword), known.get(name.replace(first, second))];
      if (b && !known.has(rate))
        add(rate, { ...a, data: a.data.map((value, i) => Math.max(0, formula(value, b.data[i]))) });
    }
  }
  if (added.length === 0) return prior;

  const vectors = [...prior.vectors, ...added];
  const whole = {
    ...prior,
    vectors,
    values: zeros(vectors.length * prior.dates.length, prior.members.length),
  };
  vectors.forEach(({ name }, vector) => curvesOf(whole, vector).data.set(known.get(name)!.data));
  return whole;
}

/** What a total gains in each report period. */
export function incrementsOf(totals: Matrix): Matrix {
  const increments = copyOf(totals);
  for (let i = totals.columns; i < totals.data.length; i++)
    increments.data[i] -= totals.data[i - totals.columns];
  return increments;
}
