import { InputError, listSome } from '../../core/problems.js';
import { membersNeeded } from '../../core/study/fields.js';
import type { OpenStudy } from '../study/open-study.js';
import { cancelJobs } from './launchers/slurm.js';
import { Attempt, homeOf } from './member/attempt.js';
import { isClaimed } from './member/claim.js';
import { failuresOf } from './member/results.js';
import type { Plan } from './plan/plan.js';

const MOST_REASONS_SHOWN = 3;

/** Why `minMembers` is out of reach. */
export async function tooManyFailures(study: OpenStudy, plan: Plan, failed: number[]): Promise<InputError> {
  const { minMembers } = study.settings.prior;
  const total = plan.members.length;
  const members = plan.members.filter(({ member }) => failed.includes(member));
  const reasons = members.slice(0, MOST_REASONS_SHOWN).map(async ({ member, key }) => {
    const failure = await failuresOf(study.store).find(key);
    return { message: `Member ${member}: ${failure?.reason ?? 'It failed.'}` };
  });
  const message =
    `${members.length} of ${total} members failed (${listSome(
      members.map(({ member }) => member),
      10,
    )}), but ` +
    `prior.minMembers (${minMembers}) asks for ${membersNeeded(minMembers, total)}. Mend the cause, or lower ` +
    'minMembers, and run again: finished members are kept.';
  return new InputError([{ message }, ...(await Promise.all(reasons))]);
}

/** Cancels the plan's Slurm jobs that no activity, of this workflow or another, is waiting for. */
export async function endOrphanedJobs(study: OpenStudy, plan: Plan): Promise<void> {
  const orphans: Attempt[] = [];
  for (const planned of plan.members) {
    const attempt = await Attempt.latest(homeOf(study.store, planned));
    if (attempt && !attempt.isSettled && !(await isClaimed(attempt.home))) orphans.push(attempt);
  }
  if (orphans.length > 0) await cancelJobs(orphans);
}
