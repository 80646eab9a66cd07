import { InputError, type InputProblem } from '../../core/problems.js';
import type { Study } from '../../core/study/study.js';
import { designOf } from './plan/design.js';
import { makePlan } from './plan/plan.js';

/** All that would stop a study's members from starting. It runs and stores nothing. */
export async function checkSimulation(settings: Study, folder: string): Promise<InputProblem[]> {
  if (settings.prior.adapter === 'files') return [];
  try {
    makePlan({ settings, folder }, await designOf({ settings, folder }));
    return [];
  } catch (error) {
    if (error instanceof InputError) return [...error.problems];
    throw error;
  }
}
