import { misplacedWells } from '../../core/matching/reach.js';
import { gaussianForms } from '../../core/matching/scalars.js';
import { InputError } from '../../core/problems.js';
import { inflationsOf } from '../../core/study/inversion-settings.js';
import type { MatchStart } from '../../workflows/matching.js';
import type { PriorRef, StudyRef } from '../../workflows/types.js';
import { loadCase, withoutOutliers } from '../forecast/case.js';
import { designOf, simulatedPriorOf } from '../simulation/plan/design.js';
import { keyOf } from '../store/hash.js';
import { openStudy } from '../study/open-study.js';
import { checkMatching, surroundingsOf } from './check.js';
import { filesKeyOf, type MatchState, obtainState } from './state.js';

/** Stores what a match starts from: the parameters that the prior was simulated with, and the history. */
export async function task(job: { root: string; study: StudyRef; prior: PriorRef }): Promise<MatchStart> {
  const study = await openStudy(job.root, job.study);
  const { settings } = study;
  const loaded = await loadCase(study, job.prior.key);
  const problems = await checkMatching(settings, study.folder);
  const surroundings = problems.length === 0 && (await surroundingsOf(study));
  if (surroundings) problems.push(...misplacedWells(loaded, surroundings));
  if (problems.length > 0)
    throw new InputError(problems.map((problem) => ({ file: study.file, ...problem })));

  const design = await designOf(study);
  const forms = gaussianForms(simulatedPriorOf(study), design, settings.seed);
  const scores = forms.flatMap((form) => design.members.map((member) => form.priorScore(member)));
  const state: MatchState = {
    step: 0,
    history: {
      observations: withoutOutliers(loaded, settings.inversion).observations,
      wells: [...loaded.wells],
      correlationDays: loaded.correlationDays,
    },
    original: design,
    design,
    scores: { rows: forms.length, columns: design.members.length, data: Float64Array.from(scores) },
    dropped: [],
    filesKey: await filesKeyOf(study, design),
  };
  const key = keyOf(state);
  await obtainState(study, key, () => state);
  return { key, steps: inflationsOf(settings.inversion.assimilations).length };
}
