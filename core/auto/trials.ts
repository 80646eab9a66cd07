import { parseFlow } from '../forecast/flows.js';
import { meanOf } from '../inversion/anomalies.js';
import { copyOf, type Matrix, rowOf, takeRows } from '../linalg/matrix.js';
import { analyseGlobally, analyseLocally } from './analysis.js';
import type { Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { evenlySpaced } from './dates.js';
import { isProduced, remainingOf, streamCurves, streamsOf } from './streams.js';

/**
 * Forecasts every member from the others with one recipe. Gives each member's error, on a scale where the prior's
 * mean errs by 1 on average. Bands come from these same errors, so their CRPS is in proportion.
 */
export type Trial = (recipe: Recipe) => Float64Array;

const DATES_SCORED = 10;

/** The trial on rates, or on all vectors where no rate is uncertain. None if nothing after the history is. */
export function trialOnWells(scene: Scene): Trial | undefined {
  const { prior } = scene.given;
  const dates = evenlySpaced(scene.future, prior.dates.length - 1, DATES_SCORED);
  const all = scene.uncertain
    .map((vector) => ({ vector, truth: takeRows(scene.curvesIn(scene.problem.prior, vector), dates) }))
    .filter(({ truth }) => spreadOf(truth) > 0);
  const rates = all.filter(({ vector }) => prior.vectors[vector].kind === 'rate');
  const scored = rates.length > 0 ? rates : all;
  if (scored.length === 0) return undefined;

  // Errors add up within one unit of volume. Each such group then counts by its number of vectors.
  const groupOf = (vector: number): string => {
    const { name } = prior.vectors[vector];
    const flow = parseFlow(name);
    return flow ? `${flow.scope} ${flow.stream[0] === 'G' ? 'gas' : 'liquid'}` : name;
  };
  const groups = new Map<string, { spread: number; count: number }>();
  for (const { vector, truth } of scored) {
    const { spread, count } = groups.get(groupOf(vector)) ?? { spread: 0, count: 0 };
    groups.set(groupOf(vector), { spread: spread + spreadOf(truth), count: count + 1 });
  }

  return (recipe) => {
    const forecasts = new Map(scored.map(({ vector, truth }) => [vector, copyOf(truth)]));
    analyseLocally(scene, recipe, 'as-truth', (vector) => forecasts.get(vector));
    const errors = new Float64Array(prior.members.length);
    for (const { vector, truth } of scored) {
      const { spread, count } = groups.get(groupOf(vector)) as { spread: number; count: number };
      addErrors(errors, forecasts.get(vector) as Matrix, truth, count / scored.length / spread);
    }
    return errors;
  };
}

/** The trial on the field's remaining oil, water and gas, or else on whatever the field has. */
export function trialOnField(scene: Scene): Trial | undefined {
  const all = streamsOf(scene)
    .map((stream) => ({
      stream,
      truth: remainingOf(scene, streamCurves(scene, stream, scene.problem.prior)),
    }))
    .filter(({ truth }) => spreadOf(truth) > 0);
  const produced = all.filter(({ stream }) => isProduced(scene, stream));
  const truths = (produced.length > 0 ? produced : all).map(({ truth }) => truth);
  if (truths.length === 0) return undefined;

  return (recipe) => {
    const forecasts = truths.map(copyOf);
    analyseGlobally(scene, recipe, 'as-truth', forecasts);
    const errors = new Float64Array(scene.problem.prior.columns);
    truths.forEach((truth, k) => addErrors(errors, forecasts[k], truth, 1 / truths.length / spreadOf(truth)));
    return errors;
  };
}

/** The members' mean distance from their mean, summed over the rows. */
function spreadOf(values: Matrix): number {
  let sum = 0;
  for (let i = 0; i < values.rows; i++) {
    const row = rowOf(values, i);
    const mean = meanOf(row);
    for (let j = 0; j < row.length; j++) sum += Math.abs(row[j] - mean);
  }
  return sum / values.columns;
}

function addErrors(errors: Float64Array, forecast: Matrix, truth: Matrix, weight: number): void {
  // A real forecast would be clipped too.
  const low = truth.data.every((value) => value >= 0) ? 0 : -Infinity;
  for (let row = 0, i = 0; row < truth.rows; row++) {
    for (let j = 0; j < errors.length; j++, i++) {
      errors[j] += weight * Math.abs(Math.max(forecast.data[i], low) - truth.data[i]);
    }
  }
}
