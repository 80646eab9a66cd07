import { type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import { indexVectors } from '../model/ensemble.js';
import { historyEnd } from '../model/observations.js';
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
  const draft = new Draft(scene);
  const past = (vector: number): Matrix => rowRange(draft.curves(vector), 0, lengths[vector]);
  // An observed total is matched through its rate, which only a linear update does.
  const hasTotals = scene.balance.derived.some(
    (rule) => 'rate' in rule && scene.observationsOf(rule.vector).length > 0,
  );
  const transform = hasTotals ? 'none' : recipe.transform;
  // Damping and a short memory serve the forecast. The history is matched with every datum at its own error.
  analyseLocally(scene, { ...recipe, transform, damping: 0, memory: 'all' }, 'in-sample', past);
  for (const vector of scene.uncertain) {
    draft.clip(vector);
    tighten(scene, vector, past(vector));
    draft.clip(vector);
  }
  matchField(scene, draft);
  return draft;
}

/** Where the field is measured too, its wells must add up to that. */
function matchField(scene: Scene, draft: Draft): void {
  const measured = streamsOf(scene).filter(
    (stream) => !scene.isPrimary(stream.vector) && measuredLength(scene, stream) > 0,
  );
  const wholes = measured.map((stream) =>
    rowRange(streamCurves(scene, stream, scene.problem.prior), 0, measuredLength(scene, stream)),
  );
  analyseGlobally(scene, PLAIN, 'in-sample', wholes);
  measured.forEach(({ vector, parts }, k) => {
    tighten(scene, vector, wholes[k]);
    for (let t = 0; t < wholes[k].rows; t++) distribute(rowOf(wholes[k], t), draft, parts, t);
  });
}

/** How many dates the observations of a field rate, or of its total, span. */
function measuredLength({ given: { prior, observations } }: Scene, { vector }: Stream): number {
  const rate = prior.vectors[vector].name;
  const own = observations.filter((one) => one.vector === rate || one.vector === `${rate.slice(0, -1)}T`);
  return own.length === 0 ? 0 : datesUpTo(prior, historyEnd(own));
}
