import { executeChild, setHandler, uuid4 } from '@temporalio/workflow';
import type { PriorRef, StudyRef } from '../types.js';
import { buildPrior, type PriorOptions } from './build-prior.js';
import { progressSignal } from './signals.js';
import { dsiSimulate } from './simulate.js';

/** The study's prior, from any adapter. Simulation goes to a child, which keeps the caller's history short. */
export async function obtainPrior(study: StudyRef, options: PriorOptions): Promise<PriorRef> {
  if (!study.simulated) return buildPrior(study, options);
  setHandler(progressSignal, options.onProgress);
  const prior = await executeChild(dsiSimulate, {
    workflowId: `dsi-simulate-${uuid4()}`,
    staticSummary: 'Simulate the prior',
    args: [{ loaded: study, design: options.design }],
  });
  // A report that arrives late must not show in the caller's next step.
  setHandler(progressSignal, () => {});
  return prior;
}
