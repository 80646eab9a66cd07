import type { Match } from '../../workflows/matching.js';
import type { PriorRef, StudyRef } from '../../workflows/types.js';
import { designsOf } from '../simulation/plan/design.js';
import { keyOf } from '../store/hash.js';
import { openStudy } from '../study/open-study.js';
import { getState, survivorsOf } from './state.js';

/** Stores the last ensemble with the members that any step lost, and the parameters of those that are left. */
export async function task(job: {
  root: string;
  study: StudyRef;
  state: string;
  simulated: PriorRef;
}): Promise<Match> {
  const study = await openStudy(job.root, job.study);
  const state = await getState(study, job.state);
  const simulated = await study.priors.get(job.simulated.key);
  const { columns, dropped } = survivorsOf(study, state, simulated);

  const key = keyOf('matched', job.state, job.simulated.key);
  const excluded = dropped.toSorted((a, b) => a.member - b.member);
  const code = 'member-excluded';
  const warnings = [
    ...excluded.map(({ member, reason }) => ({ code, message: `Member ${member} is excluded. ${reason}` })),
    ...simulated.warnings.filter((warning) => warning.code !== code),
  ];
  await study.priors.obtain(key, () => ({ ...simulated, excluded, warnings }));
  await designsOf(study.store).obtain(key, () => ({
    members: columns.map((column) => state.design.members[column]),
  }));
  return { ensemble: { ...job.simulated, key, excluded: excluded.length }, design: key };
}
