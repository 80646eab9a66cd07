// Planning and collecting read whole decks and ensembles, so they run in a thread.
import type { StudyRef } from '../../../workflows/types.js';
import { openStudy } from '../../study/open-study.js';
import { inThread } from '../../thread/in-thread.js';
import { awaitRuns, finishedRuns } from './files.js';
import { simulatedRuns } from './simulated.js';
import type { PriorSource, SourceStudy } from './source.js';

const sourceOf = (study: SourceStudy): PriorSource =>
  study.settings.prior.adapter === 'files' ? finishedRuns : simulatedRuns;

const steps = {
  plan: (study: SourceStudy, options: Parameters<PriorSource['plan']>[1]) =>
    sourceOf(study).plan(study, options),
  collect: (study: SourceStudy, options: Parameters<PriorSource['collect']>[1]) =>
    sourceOf(study).collect(study, options),
  wait: (study: SourceStudy, { since, seen }: { since: number; seen?: number }) =>
    awaitRuns(study, since, seen),
};

type Steps = typeof steps;

export function runStep<Step extends keyof Steps>(
  step: Step,
  root: string,
  study: StudyRef,
  options: Parameters<Steps[Step]>[1],
): ReturnType<Steps[Step]> {
  return inThread<typeof task>(new URL(import.meta.url), { step, root, study, options }) as ReturnType<
    Steps[Step]
  >;
}

export async function task(input: {
  step: keyof Steps;
  root: string;
  study: StudyRef;
  options: object;
}): Promise<unknown> {
  const { step, root, study, options } = input;
  return steps[step]({ ...(await openStudy(root, study)), key: study.key, root }, options as never);
}
