import { rebuild } from '../forecast/balance.js';
import { varianceOf } from '../inversion/anomalies.js';
import { copyOf, type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import type { Pin } from '../study/auto-settings.js';
import { analyseLocally } from './analysis.js';
import { historyLengths, matchHistory } from './history.js';
import { clip, limitsOf } from './limits.js';
import { fieldRecipe } from './recipe.js';
import { type Bounded, reconcile } from './reconcile.js';
import type { Scene } from './scene.js';

/** The join fades over this share of the forecast's dates, but no more than `LONGEST_FADE` of them. */
const FADE_SHARE = 0.1;
const LONGEST_FADE = 6;

/** The posterior for one choice: in-sample members over the history, joined to held-out members after it. */
export function forecastWith(scene: Scene, pin: Pin): Ensemble {
  const { prior } = scene.given;
  const values = copyOf(scene.problem.prior);
  const bounded = new Map<number, Bounded>();
  for (const { vector, ...bounds } of scene.balance.primary) {
    const curves = scene.curvesIn(values, vector);
    bounded.set(vector, { curves, limits: limitsOf(curves, bounds) });
  }
  const of = (vector: number): Bounded => bounded.get(vector) as Bounded;

  const lengths = historyLengths(scene);
  const uncertain = scene.places.flatMap(({ vectors }) => vectors).filter((vector) => bounded.has(vector));
  const from = uncertain.reduce(
    (first, vector) => Math.min(first, Math.max(0, lengths[vector] - 1)),
    scene.future - 1,
  );
  analyseLocally(scene, pin, 'held-out', (vector) =>
    rowRange(of(vector).curves, from, prior.dates.length - from),
  );
  for (const vector of uncertain) clip(of(vector).curves, of(vector).limits);
  reconcile(scene, fieldRecipe(pin), { values, from, of });

  for (const [vector, history] of matchHistory(scene, pin, lengths)) {
    const { curves, limits } = of(vector);
    clip(history, limits);
    join(history, curves);
    clip(curves, limits);
  }
  return rebuild(prior, scene.balance, values, 'same');
}

/** Writes the history over the start of the curves, and lets each member's step at its end fade out. */
function join(history: Matrix, curves: Matrix): void {
  const last = history.rows - 1;
  const steps = rowOf(history, last).map((value, j) => value - rowOf(curves, last)[j]);
  const variance = varianceOf(rowOf(curves, last));
  const fade = Math.min(LONGEST_FADE, Math.round(FADE_SHARE * (curves.rows - history.rows)));
  for (let k = 1; k <= fade && variance > 0; k++) {
    const row = rowOf(curves, last + k);
    // The step shrinks with the band, so it does not outlive a well that is choked back.
    const share = (1 - k / (fade + 1)) * Math.sqrt(Math.min(1, varianceOf(row) / variance));
    for (let j = 0; j < row.length; j++) row[j] += share * steps[j];
  }
  curves.data.set(history.data);
}
