import { resolve } from 'node:path';
import { ApplicationFailure, CancelledFailure } from '@temporalio/common';
import { secondsOf } from '../../../core/study/fields.js';
import type { SimulatedPrior } from '../../../core/study/prior-settings.js';
import type { MemberTask } from '../../../workflows/simulation/types.js';
import type { Limit } from '../../limit.js';
import type { OpenStudy } from '../../study/open-study.js';
import type { SimulatorAdapter } from '../adapters/adapter.js';
import { programAdapter } from '../adapters/programs.js';
import type { Launcher } from '../launchers/launcher.js';
import { localLauncher } from '../launchers/local.js';
import { SlurmLauncher } from '../launchers/slurm.js';
import type { PlannedMember } from '../plan/plan.js';
import { recipeOf } from '../plan/recipe.js';
import type { Survey } from '../plan/survey.js';
import { StudyFault } from '../study-fault.js';
import { Attempt, homeOf } from './attempt.js';
import { claim } from './claim.js';
import { harvest } from './harvest.js';
import { failuresOf, resultsOf } from './results.js';
import { simulate } from './simulate.js';
import { stage, workFolder } from './stage.js';
import { assertNoErrorsReported, type Failure, judge } from './verdict.js';
import type { Watch } from './watch.js';

export interface Assignment {
  study: OpenStudy;
  prior: SimulatedPrior;
  planned: PlannedMember;
  survey: Survey;
  /** The host's, where the study names one. */
  adapter?: SimulatorAdapter;
  /** For members that run on the worker's own machine. */
  localLimit: Limit;
}

/**
 * Makes sure that a member has had one more attempt, and tells whether it now has a result. What uses up no
 * attempt is thrown, for Temporal to retry.
 */
export async function runMember(job: Assignment, { rejected }: MemberTask, watch: Watch): Promise<boolean> {
  const { study, prior, planned } = job;
  const home = homeOf(study.store, planned);
  const held = await claim(home, watch.signal);
  watch.holds(home);
  try {
    const stored = await resultsOf(study.store).find(planned.key);
    if (stored && stored.attempt !== rejected) return true;

    const attempt = (): Promise<Failure | undefined> => makeAttempt(job, home, watch.signal);
    const failure = await (prior.launcher === 'local' ? job.localLimit(attempt) : attempt());
    if (!failure) return true;
    if (failure.passing && watch.setbacks.passing < prior.backoff.retries) {
      throw retryLater(failure, prior, watch.count('passing'));
    }
    await failuresOf(study.store).put(planned.key, { reason: failure.reason });
    return false;
  } finally {
    await held.release();
  }
}

async function makeAttempt(job: Assignment, home: string, signal: AbortSignal): Promise<Failure | undefined> {
  const { study, prior, planned, survey } = job;
  const recipe = recipeOf(prior, planned, survey);
  const launcher = launcherOf(prior);
  const latest = await Attempt.latest(home);
  const resumed = latest && (await canResume(latest, launcher, signal));
  const attempt = resumed ? latest : await Attempt.begin(home, latest);
  const folder = workFolder(attempt.folder, study.folder, recipe);
  if (!resumed) {
    await stage(folder, recipe);
    survey.assertUnchanged([...recipe.inPlace, ...[...recipe.copies.values()].map(({ source }) => source)]);
  }

  let failure: Failure | undefined;
  try {
    const adapter = job.adapter ?? programAdapter(prior, recipe.invocation!);
    const output = await simulate(
      { adapter, launcher, attempt, timeout: prior.timeout },
      {
        member: planned.member,
        parameters: planned.values,
        options: prior.adapter === 'custom' ? prior.options : {},
        folder,
        studyFolder: study.folder,
        signal,
      },
    );
    await assertNoErrorsReported(attempt.folder);
    survey.assertUnchanged(recipe.inPlace);
    await harvest({
      output: resolve(folder, output),
      tables: study.settings.tables,
      shelf: resultsOf(study.store).folder,
      key: planned.key,
      attempt: attempt.number,
      account: await attempt.account(study.folder),
    });
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof CancelledFailure) throw error;
    if (error instanceof StudyFault) {
      await attempt.settle();
      throw error;
    }
    failure = await judge(error, attempt, study.folder);
  }
  await attempt.settle();
  return failure;
}

/** An attempt that lost its activity goes on if its job lives or has succeeded. Any other starts afresh. */
async function canResume(attempt: Attempt, launcher: Launcher, signal: AbortSignal): Promise<boolean> {
  if (attempt.isSettled) return false;
  return (await launcher.isRunning(attempt, signal)) || (await attempt.exitStatus()) === 0;
}

function launcherOf({ launcher, timeout }: SimulatedPrior): Launcher {
  return launcher === 'local' ? localLauncher : new SlurmLauncher(launcher.slurm, timeout);
}

function retryLater({ reason }: Failure, { backoff }: SimulatedPrior, count: number): ApplicationFailure {
  const seconds = Math.min(secondsOf(backoff.first) * 2 ** (count - 1), secondsOf(backoff.longest));
  return ApplicationFailure.create({
    type: 'PassingFailure',
    message: reason,
    nextRetryDelay: Math.ceil(seconds * 1000),
  });
}
