import { firstAtOrAfter } from '../base/time.js';
import { fit, withModel } from '../forecast/auto/fit/fit.js';
import type { Model } from '../forecast/auto/model.js';
import { updateRows } from '../forecast/auto/update/update.js';
import type { ForecastCase } from '../forecast/case.js';
import { dot, rowOf, stackRows } from '../math/matrix.js';
import { normalCdf, normalQuantile } from '../math/normal.js';
import { quantileOf, type Quantiles, quantilesOf, varianceOf } from '../math/statistics.js';
import type { Prior } from '../model/ensemble.js';
import { historyEnd } from '../model/observations.js';
import { reservoirAlone } from '../study/inversion-settings.js';
import { LEAST_TO_VALIDATE } from '../validation/cross-validate.js';
import { mainFluidOf, remainingVolumes } from './fluids.js';

/** What one of the simulator's parameters does to the forecast, and what the history says about it. */
export interface ParameterEffect {
  name: string;
  prior: Quantiles;
  posterior: Quantiles;
  /** Its spread after the history as a share of that before: near 0 it is pinned down, and at 1 it is not. */
  spreadAfter: number;
  /** Its rank correlation with the remaining volume of the main fluid, before and after the history. */
  correlation: { prior: number; posterior: number };
  /** Whether either correlation is more than chance would give. */
  drives: boolean;
}

/** In standard errors. Chance passes it for one parameter in a hundred. */
const BEYOND_CHANCE = 2.6;

/**
 * Conditions the parameters beside the field's remaining volume, each member by a gain from the others alone. They are
 * updated as normal scores, so that each keeps its bounds. The strongest driver comes first.
 *
 * @param model What `auto` fitted. With any other method, this is one plain Kalman update.
 */
export function parameterEffects(
  forecastCase: ForecastCase,
  parameters: NonNullable<Prior['parameters']>,
  seed: number,
  model?: Model,
): ParameterEffect[] | undefined {
  const { prior, observations } = forecastCase;
  const [main, entries] = [mainFluidOf(prior), Object.entries(parameters)];
  if (!main || entries.length === 0 || prior.members.length < LEAST_TO_VALIDATE) return undefined;
  const remaining = remainingVolumes(prior, main.total, historyEnd(observations));
  const before = stackRows([remaining, ...entries.map(([, values]) => normalScores(values))]);
  const fitted = model ? withModel(forecastCase, model) : fit(forecastCase, reservoirAlone());
  const after = updateRows(before, fitted.evidence, fitted.analysis, fitted.model, seed);

  const effects = entries.map(([name, values], k): ParameterEffect => {
    const [sorted, scores] = [Float64Array.from(values).sort(), quantilesOf(rowOf(after, k + 1))];
    const valueAt = (score: number): number => quantileOf(sorted, normalCdf(score));
    const [was, is] = [before, after].map((rows) => rankCorrelation(rowOf(rows, 0), rowOf(rows, k + 1)));
    return {
      name,
      prior: quantilesOf(sorted),
      posterior: { q10: valueAt(scores.q10), q50: valueAt(scores.q50), q90: valueAt(scores.q90) },
      spreadAfter: Math.min(1, Math.sqrt(varianceOf(rowOf(after, k + 1)) / varianceOf(rowOf(before, k + 1)))),
      correlation: { prior: was, posterior: is },
      drives: Math.max(Math.abs(was), Math.abs(is)) > BEYOND_CHANCE / Math.sqrt(values.length - 1),
    };
  });
  const strength = ({ correlation }: ParameterEffect): number =>
    Math.max(...Object.values(correlation).map(Math.abs));
  return effects.sort((a, b) => strength(b) - strength(a));
}

/** Each value's place among the others, between 0 and 1. Equal values share theirs. */
function ranksOf(values: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(values).sort();
  return Float64Array.from(values, (value) => {
    const first = firstAtOrAfter(sorted, value);
    let end = first;
    while (sorted[end] === value) end++;
    return (first + end) / 2 / sorted.length;
  });
}

function normalScores(values: readonly number[]): Float64Array {
  return ranksOf(values).map(normalQuantile);
}

function rankCorrelation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map((values) => ranksOf(values).map((rank) => rank - 0.5));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y)) || 0;
}
