// The default method. docs/method.md has its equations, in the order of these four steps:
//
//     fit      how the wells are run, how far the field differs from its members, and how to weigh the readings
//     update   the members, by one Kalman gain for each well
//     sample   each member's own discrepancy, stops and jumps
//     derive   sums, totals, ratios and snapshots

import { tellProgress } from '../../base/progress.js';
import { Draws } from '../../math/draws.js';
import type { Scratch } from '../../math/matrix.js';
import type { Ensemble } from '../../model/ensemble.js';
import type { ForecastCase } from '../case.js';
import { derive } from './derive.js';
import { type Fitted, withModel } from './fit/fit.js';
import { addPastScatter } from './sample/past-scatter.js';
import { sampler } from './sample/sample.js';
import { stratify } from './sample/stratify.js';
import { type DiscrepancySummary, summarize } from './summary.js';
import { update } from './update/update.js';

export interface AutoForecast {
  posterior: Ensemble;
  discrepancy: DiscrepancySummary;
  /** The posterior of another plan for the same members and history. It gets the same gains, and the same draws. */
  ofPlan(plan: ForecastCase): Ensemble;
}

export function autoForecast(fitted: Fitted, seed: number): AutoForecast {
  const { model, evidence, analysis } = fitted;
  tellProgress('Updating the members');
  const sample = sampler(update(evidence, analysis, model, seed), model);
  const { draws, reservoirShare } = stratify(sample, evidence.layout, model, seed);
  const drawn = sample(draws);
  addPastScatter(drawn.curves, evidence, model, draws);
  return {
    posterior: derive(drawn.curves, evidence.layout),
    discrepancy: summarize(evidence, model, drawn, reservoirShare),
    ofPlan: (plan) => drawPosterior(withModel(plan, model, fitted), seed, { draws }),
  };
}

/**
 * The posterior alone, from one draw for each member. That is enough for the checks, which average over many forecasts.
 *
 * @param space Holds the posterior, until it is used again.
 */
export function drawPosterior(
  { model, evidence, analysis }: Fitted,
  seed: number,
  {
    draws = Draws.of(seed, evidence.layout.prior.members.length),
    space,
  }: { draws?: Draws; space?: Scratch } = {},
): Ensemble {
  const { curves } = sampler(update(evidence, analysis, model, seed), model)(draws);
  addPastScatter(curves, evidence, model, draws);
  return derive(curves, evidence.layout, space);
}
