import { type Matrix, copyOf, rowRange } from '../linalg/matrix.js';
import { curvesOf, indexVectors } from '../model/ensemble.js';
import { firstAtOrAfter } from '../model/time.js';
import { groupBy } from '../trust/statistics.js';
import { analyseLocally } from './analysis.js';
import type { Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { tighten } from './tighten.js';

/** For each vector, how many dates its history spans: up to the last observation that it has a part in. */
export function historyLengths({ given: { prior, observations }, balance }: Scene): Int32Array {
  const positions = indexVectors(prior);
  const lengths = new Int32Array(prior.vectors.length);
  const extend = (vector: number, length: number): void => {
    lengths[vector] = Math.max(lengths[vector], Math.min(length, prior.dates.length));
  };
  for (const { vector, date } of observations) {
    extend(positions.get(vector) ?? -1, firstAtOrAfter(prior.dates, date) + 1);
  }
  for (const rule of balance.derived.toReversed()) {
    for (const part of 'sumOf' in rule ? rule.sumOf : [rule.rate]) extend(part, lengths[rule.vector]);
  }
  return lengths;
}

/** The members matched to the history, for each primary vector that has one: its dates by members. */
export function matchHistory(scene: Scene, recipe: Recipe, lengths: Int32Array): Map<number, Matrix> {
  const matched = new Map<number, Matrix>();
  // Damping and a short memory serve the forecast. The history is matched with every datum at its own error.
  analyseLocally(scene, { ...recipe, damping: 0, memory: 'all' }, 'in-sample', (vector) => {
    if (lengths[vector] === 0) return undefined;
    matched.set(vector, copyOf(rowRange(scene.curvesIn(scene.problem.prior, vector), 0, lengths[vector])));
    return matched.get(vector);
  });

  const { prior, observations, correlationDays } = scene.given;
  const series = groupBy(observations, ({ vector }) => vector);
  for (const [vector, values] of matched) {
    const own = series.get(prior.vectors[vector].name);
    const alone = {
      ...prior,
      vectors: [prior.vectors[vector]],
      dates: prior.dates.slice(0, values.rows),
      values,
    };
    if (own) tighten(alone, curvesOf(prior, vector), own, correlationDays);
  }
  return matched;
}
