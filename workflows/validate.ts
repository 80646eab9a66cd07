import { rebuildingLosses } from './failures.js';
import { ProgressBoard } from './progress.js';
import { obtainPrior } from './simulation/obtain-prior.js';
import { crossValidate, loadStudy, storeScores } from './steps.js';
import type { ValidateRequest, ValidateResult } from './types.js';

/** Scores methods on a study's own prior, by taking members as truths whose future is known. */
export async function dsiValidate(request: ValidateRequest): Promise<ValidateResult> {
  const board = new ProgressBoard();
  return rebuildingLosses(async () => {
    const study = await loadStudy(request, 'validate');
    const rivals = (request.methods ?? []).map((method) =>
      loadStudy({ ...request, methods: undefined, inversion: { ...request.inversion, method } }, 'validate'),
    );
    const candidates = rivals.length > 0 ? await Promise.all(rivals) : [study];

    board.begin('prior', study.simulated ? 'Simulating the prior' : 'Reading the prior');
    const prior = await obtainPrior(study, { onProgress: board.showSimulation });

    const validations = [];
    for (const candidate of candidates) {
      board.begin('validation', `Cross-validating ${candidate.method}`);
      validations.push(await crossValidate(candidate, prior, request.truths));
    }
    const result = await storeScores(study, validations);
    board.finish('Done');
    return result;
  });
}
