import { executeChild, proxyActivities, workflowInfo } from '@temporalio/workflow';
import { dsiForecast } from 'reservoir-dsi/workflows';
import type * as activities from './activities.js';

// This line makes the forecast's workflows part of this worker.
export * from 'reservoir-dsi/workflows';

const { simulate, recordDecision } = proxyActivities<typeof activities>({ startToCloseTimeout: '10m' });

export interface Appraisal {
  members: number;
  /** The remaining oil that pays for the field's upkeep. */
  breakEven: number;
}

/** Runs the team's own simulator, forecasts from those runs, and decides on the low case. */
export async function appraiseField({ members, breakEven }: Appraisal): Promise<string> {
  const runs = `runs/${workflowInfo().runId}`;
  await Promise.all(Array.from({ length: members }, (_, member) => simulate(runs, member)));

  const forecast = await executeChild(dsiForecast, {
    args: [{ study: 'study.yaml', priorPath: `${runs}/realization-*/result.csv` }],
    staticSummary: 'Forecast from our own runs',
  });

  const lowCase = forecast.headline.find(({ vector }) => vector === 'FOPT')?.remaining.posterior.q10 ?? 0;
  const decision = lowCase >= breakEven ? 'keep producing' : 'review the field';
  await recordDecision({ decision, lowCase, report: forecast.report });
  return decision;
}
