import { type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import { curvesOf, indexVectors } from '../model/ensemble.js';
import { historyEnd } from '../model/observations.js';
import { groupBy } from '../trust/statistics.js';
import { analyseGlobally, analyseLocally } from './analysis.js';
import { datesUpTo } from './dates.js';
import { distribute } from './distribute.js';
import { Draft } from './draft.js';
import { PLAIN, type Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { type Stream, streamCurves, streamsOf } from './streams.js';
import { tighten } from './tighten.js';

/** For each vector, how many dates its history spans: up to the last observation that it has a part in. */
export function historyLengths({ given: { prior, observations }, balance }: Scene): Int32Array {
  const positions = indexVectors(prior);
  const lengths = new Int32Array(prior.vectors.length);
  const extend = (vector: number, length: number): void => {
    lengths[vector] = Math.max(lengths[vector], length);
  };
  for (const { vector, date } of observations) {
    extend(positions.get(vector) ?? -1, datesUpTo(prior, date));
  }
  for (const rule of balance.derived.toReversed()) {
    for (const part of 'sumOf' in rule ? rule.sumOf : [rule.rate]) extend(part, lengths[rule.vector]);
  }
  return lengths;
}

/** The members matched to the history. Each vector's curves hold for its first `lengths` dates. */
export function matchHistory(scene: Scene, recipe: Recipe, lengths: Int32Array): Draft {
  const { prior, observations, correlationDays } = scene.given;
  const series = groupBy(observations, ({ vector }) => vector);
  const fit = (vector: number, values: Matrix): void => {
    const own = series.get(prior.vectors[vector].name);
    const alone = {
      ...prior,
      vectors: [prior.vectors[vector]],
      dates: prior.dates.slice(0, values.rows),
      values,
    };
    if (own) tighten(alone, curvesOf(prior, vector), own, correlationDays);
  };

  const draft = new Draft(scene);
  const past = (vector: number): Matrix => rowRange(draft.curves(vector), 0, lengths[vector]);
  // Damping and a short memory serve the forecast. The history is matched with every datum at its own error.
  // An observed total is matched through its rate, which only a linear update does.
  const hasTotals = scene.balance.derived.some(
    (rule) => 'rate' in rule && series.has(prior.vectors[rule.vector].name),
  );
  const transform = hasTotals ? 'none' : recipe.transform;
  analyseLocally(scene, { ...recipe, transform, damping: 0, memory: 'all' }, 'in-sample', past);
  for (const vector of scene.uncertain) {
    draft.clip(vector);
    fit(vector, past(vector));
    draft.clip(vector);
  }

  // Where the field is measured too, its wells must add up to that.
  const sums = streamsOf(scene).filter((stream) => !scene.isPrimary(stream.vector));
  const measured = sums.filter((stream) => measuredLength(scene, stream) > 0);
  const wholes = measured.map((stream) =>
    rowRange(streamCurves(scene, stream, scene.problem.prior), 0, measuredLength(scene, stream)),
  );
  analyseGlobally(scene, PLAIN, 'in-sample', wholes);
  measured.forEach(({ vector, parts }, k) => {
    fit(vector, wholes[k]);
    for (let t = 0; t < wholes[k].rows; t++) distribute(rowOf(wholes[k], t), draft, parts, t);
  });
  return draft;
}

/** How many dates the observations of a field rate, or of its total, span. */
function measuredLength({ given: { prior, observations } }: Scene, { vector }: Stream): number {
  const rate = prior.vectors[vector].name;
  const own = observations.filter((one) => one.vector === rate || one.vector === `${rate.slice(0, -1)}T`);
  return own.length === 0 ? 0 : datesUpTo(prior, historyEnd(own));
}
