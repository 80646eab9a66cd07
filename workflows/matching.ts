import { proxyActivities } from '@temporalio/workflow';
import { obtainPrior } from './simulation/obtain-prior.js';
import { COMPUTING } from './steps.js';
import type { PriorRef, SimulationProgress, StudyRef } from './types.js';

export interface MatchStart {
  /** Of the first state. A state's key is also that of its design. */
  key: string;
  steps: number;
}

export interface Match {
  /** What the matched members simulate. It excludes the members that any step lost. */
  ensemble: PriorRef;
  /** The key of their parameters. */
  design: string;
}

export type MatchingActivities = {
  dsiStartMatch(study: StudyRef, prior: PriorRef): Promise<MatchStart>;
  dsiAssimilate(study: StudyRef, state: string, simulated: PriorRef): Promise<string>;
  dsiFinishMatch(study: StudyRef, state: string, simulated: PriorRef): Promise<Match>;
};

export interface MatchOptions {
  /** Hears what is happening, in plain words. */
  onStep?: (label: string) => void;
  onProgress: (progress: SimulationProgress) => void;
}

/** ES-MDA in model space: update the parameters, simulate again, and repeat. The prior's runs are the first. */
export async function matchHistory(
  study: StudyRef,
  prior: PriorRef,
  { onStep, onProgress }: MatchOptions,
): Promise<Match> {
  const began = Date.now();
  const activity = (summary: string): MatchingActivities =>
    proxyActivities<MatchingActivities>({ ...COMPUTING, summary, taskQueue: study.queues.inversion });

  const { key, steps } = await activity("Read the prior's parameters").dsiStartMatch(study, prior);
  let [state, simulated] = [key, prior];
  for (let step = 1; step <= steps; step++) {
    const which = `Assimilation ${step} of ${steps}`;
    onStep?.(`${which}: updating the parameters`);
    state = await activity(which).dsiAssimilate(study, state, simulated);
    onStep?.(`${which}: simulating ${simulated.members} members`);
    simulated = await obtainPrior(study, { design: state, onProgress });
  }

  const { ensemble, design } = await activity('Gather the matched members').dsiFinishMatch(
    study,
    state,
    simulated,
  );
  return { ensemble: { ...ensemble, seconds: (Date.now() - began) / 1000 }, design };
}
