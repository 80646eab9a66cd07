import { rebuild } from '../forecast/balance.js';
import { varianceOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf, rowRange } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import type { Pin } from '../study/auto-settings.js';
import { analyseLocally } from './analysis.js';
import { Draft } from './draft.js';
import { historyLengths, matchHistory } from './history.js';
import { fieldRecipe } from './recipe.js';
import { reconcile } from './reconcile.js';
import type { Scene } from './scene.js';

/** The join fades over this share of the forecast's dates, but no more than `LONGEST_FADE` of them. */
const FADE_SHARE = 0.1;
const LONGEST_FADE = 6;

/** The posterior for one choice: in-sample members over the history, joined to held-out members after it. */
export function forecastWith(scene: Scene, pin: Pin): Ensemble {
  const lengths = historyLengths(scene);
  // A vector that is not observed has no history to match, and is forecast from its first date on.
  const shortest = scene.uncertain.reduce((least, vector) => Math.min(least, lengths[vector]), scene.future);
  const draft = heldOut(scene, pin, Math.max(0, shortest - 1));
  const history = matchHistory(scene, pin, lengths);
  for (const vector of scene.uncertain.filter((one) => lengths[one] > 0)) {
    const isTotal = scene.given.prior.vectors[vector].kind === 'total';
    join(rowRange(history.curves(vector), 0, lengths[vector]), draft.curves(vector), isTotal);
    draft.clip(vector);
  }
  return rebuild(scene.given.prior, scene.balance, draft.values, 'same');
}

/** The same after the history, but for the join. The history itself stays the prior's, which halves the work. */
export function futureWith(scene: Scene, pin: Pin): Ensemble {
  // A total that is updated itself could not fall from the prior's history to its own future.
  const from = scene.balance.primary.some(({ rising }) => rising) ? 0 : scene.future - 1;
  return rebuild(scene.given.prior, scene.balance, heldOut(scene, pin, from).values, 'same');
}

function heldOut(scene: Scene, pin: Pin, from: number): Draft {
  const draft = new Draft(scene);
  const count = scene.given.prior.dates.length - from;
  analyseLocally(scene, pin, 'held-out', (vector) => rowRange(draft.curves(vector), from, count));
  for (const vector of scene.uncertain) draft.clip(vector);
  reconcile(scene, fieldRecipe(pin), draft, from);
  return draft;
}

/** Writes the history over the start of the curves. Each member's step at its end fades out, or stays in a total. */
function join(history: Matrix, curves: Matrix, isTotal: boolean): void {
  const last = history.rows - 1;
  const ahead = curves.rows - history.rows;
  const steps = rowOf(history, last).map((value, j) => value - rowOf(curves, last)[j]);
  const variance = varianceOf(rowOf(curves, last));
  const fade = variance > 0 ? Math.min(LONGEST_FADE, Math.round(FADE_SHARE * ahead)) : 0;
  for (let k = 1; k <= (isTotal ? ahead : fade); k++) {
    const row = rowOf(curves, last + k);
    // The step shrinks with the band, so it does not outlive a well that is choked back.
    const share = isTotal ? 1 : (1 - k / (fade + 1)) * Math.sqrt(Math.min(1, varianceOf(row) / variance));
    for (let j = 0; j < row.length; j++) row[j] += share * steps[j];
  }
  curves.data.set(history.data);
}
