import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { membersNeeded } from '../../../core/study/fields.js';
import { keyOf } from '../../store/hash.js';
import { resultsOf } from '../member/results.js';
import { designOf, designsOf, simulatedPriorOf } from '../plan/design.js';
import { makePlan, plansOf } from '../plan/plan.js';
import { gatherMembers } from './gather.js';
import type { PriorSource } from './source.js';

const SLURM_CONCURRENCY = 100;

/** Members that a simulator adapter runs, one by one, into the store. */
export const simulatedRuns: PriorSource = {
  async plan(study, { design, adapterVersion }) {
    const { launcher, concurrency, attempts, minMembers } = simulatedPriorOf(study);
    const chosen = design === undefined ? await designOf(study) : await designsOf(study.store).get(design);
    const plan = makePlan(study, chosen, adapterVersion);
    const key = keyOf('plan', study.key, plan.members);
    await plansOf(study.store).put(key, { ...plan, study: study.key, studyName: basename(study.file) });

    // Damage shows when the results are gathered, and then sends the member back.
    const results = resultsOf(study.store);
    const pending = plan.members.filter((planned) => !existsSync(results.fileOf(planned.key)));
    const total = plan.members.length;
    return {
      key,
      total,
      pending: pending.map(({ member }) => member),
      tolerance: total - membersNeeded(minMembers, total),
      concurrency: concurrency ?? (launcher === 'local' ? availableParallelism() : SLURM_CONCURRENCY),
      attempts,
      hasJobs: launcher !== 'local',
    };
  },

  collect: gatherMembers,
};
