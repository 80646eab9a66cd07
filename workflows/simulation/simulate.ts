import { rebuildingLosses } from '../failures.js';
import { ProgressBoard } from '../progress.js';
import { loadStudy } from '../steps.js';
import type { PriorRef, SimulationProgress } from '../types.js';
import { buildPrior } from './build-prior.js';
import { progressSignal, tellParent } from './signals.js';
import type { PriorOrder, SimulateRequest } from './types.js';

/** Obtains a study's prior and stores it. Only members that the store lacks are simulated. */
export async function dsiSimulate(request: SimulateRequest | PriorOrder): Promise<PriorRef> {
  const board = new ProgressBoard();
  const order = isOrder(request) ? request : undefined;
  const onProgress = (progress: SimulationProgress): void => {
    board.showSimulation(progress);
    if (order) void tellParent(progressSignal, progress);
  };

  const prior = await rebuildingLosses(async () => {
    const study = order?.loaded ?? (await loadStudy(request, 'simulate'));
    board.begin('prior', study.simulated ? 'Simulating the prior' : 'Reading the prior');
    return buildPrior(study, { onProgress, design: order?.design });
  });
  board.finish(`The prior has ${prior.members} members`);
  return prior;
}

/** The input may have been typed by hand, and an error in workflow code would be retried for ever. */
function isOrder(request: unknown): request is PriorOrder {
  const study = (request as Partial<PriorOrder> | undefined)?.loaded;
  return typeof study?.path === 'string' && Boolean(study.queues);
}
