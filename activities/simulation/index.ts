import type { Arrivals, Collection, PlanRef } from '../../workflows/simulation/types.js';
import type { StudyRef } from '../../workflows/types.js';
import type { WorkerSettings } from '../settings.js';
import { openStudy } from '../study/open-study.js';
import { customAdapter } from './adapters/custom.js';
import { type MemberActivity, memberActivity } from './member/activity.js';
import { openPlan } from './plan/plan.js';
import { finishedRuns } from './sources/files.js';
import { runStep } from './sources/task.js';
import { endOrphanedJobs, tooManyFailures } from './stopping.js';

export type SimulationActivities = {
  dsiPlanPrior(study: StudyRef, design?: string): Promise<PlanRef>;
  dsiAwaitRuns(study: StudyRef, since: number, seen?: number): Promise<Arrivals>;
  dsiRunMember: MemberActivity;
  dsiCollectPrior(study: StudyRef, plan: string, spent: number[]): Promise<Collection>;
  dsiGiveUp(study: StudyRef, plan: string, failed: number[]): Promise<never>;
  dsiEndJobs(study: StudyRef, plan: string): Promise<void>;
};

/** Anyone may start a workflow with any input, so these take only references, and no command or path. */
export function simulationActivities(settings: WorkerSettings): SimulationActivities {
  const { root } = settings;
  return {
    async dsiPlanPrior(reference, design) {
      const study = await openStudy(root, reference);
      // This plan reads nothing, so it is not worth a thread.
      if (study.settings.prior.adapter === 'files')
        return finishedRuns.plan({ ...study, key: reference.key, root }, {});
      const adapterVersion = customAdapter(study, settings.adapters)?.version;
      return runStep('plan', root, reference, { design: design ?? undefined, adapterVersion });
    },

    dsiAwaitRuns: (study, since, seen) => runStep('wait', root, study, { since, seen: seen ?? undefined }),

    dsiRunMember: memberActivity(settings),

    dsiCollectPrior: (study, plan, spent) => runStep('collect', root, study, { plan, spent }),

    async dsiGiveUp(reference, plan, failed) {
      const study = await openStudy(root, reference);
      throw await tooManyFailures(study, await openPlan(study, reference.key, plan), failed);
    },

    async dsiEndJobs(reference, plan) {
      const study = await openStudy(root, reference);
      await endOrphanedJobs(study, await openPlan(study, reference.key, plan));
    },
  };
}
