import { ApplicationFailure, CancelledFailure } from '@temporalio/common';
import { InputError } from '../../../core/problems.js';
import type { MemberTask } from '../../../workflows/simulation/types.js';
import type { StudyRef } from '../../../workflows/types.js';
import { asFailure } from '../../failures.js';
import { createLimit } from '../../limit.js';
import type { WorkerSettings } from '../../settings.js';
import { openStudy } from '../../study/open-study.js';
import { customAdapter } from '../adapters/custom.js';
import { simulatedPriorOf } from '../plan/design.js';
import { openPlan } from '../plan/plan.js';
import { Survey } from '../plan/survey.js';
import { runMember } from './run-member.js';
import { Watch } from './watch.js';

/** Temporal retries a member without limit, so errors of no known kind, such as a disk's, are counted here. */
const MOST_UNEXPECTED_ERRORS = 5;

export type MemberActivity = (study: StudyRef, plan: string, task: MemberTask) => Promise<boolean>;

export function memberActivity({ root, adapters, maxSimulations }: WorkerSettings): MemberActivity {
  const localLimit = createLimit(maxSimulations);
  return async (reference, planKey, task) => {
    const watch = new Watch();
    try {
      const study = await openStudy(root, reference);
      const { members, findings } = await openPlan(study, reference.key, planKey);
      const planned = members.find(({ member }) => member === task?.member);
      if (!planned) throw new InputError(`This study has no member ${JSON.stringify(task?.member)}.`);
      const [prior, adapter] = [simulatedPriorOf(study), customAdapter(study, adapters)];
      const survey = new Survey(study.folder, findings);
      return await runMember({ study, prior, planned, survey, adapter, localLimit }, task, watch);
    } catch (thrown) {
      watch.signal.throwIfAborted();
      const error = asFailure(thrown, root);
      const isKnown = error instanceof ApplicationFailure || error instanceof CancelledFailure;
      if (isKnown || watch.count('unexpected') < MOST_UNEXPECTED_ERRORS) throw error;
      throw ApplicationFailure.fromError(error, { nonRetryable: true });
    } finally {
      watch.end();
    }
  };
}
