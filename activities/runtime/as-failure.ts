import { ApplicationFailure } from '@temporalio/common';
import { describeFullDisk, describeProblems, InputError, isDiskFull } from '../../core/base/errors.js';
import { ArtifactLost, InternalError } from './failures.js';

/** Marks the errors that no retry can mend. Workflows and commands know them by the failure's type. */
export function asFailure(error: unknown, root: string): unknown {
  if (error instanceof InputError) {
    return ApplicationFailure.nonRetryable(describeProblems(error.problems, root), 'InputError');
  }
  if (error instanceof ArtifactLost) return ApplicationFailure.nonRetryable(error.message, 'ArtifactLost');
  if (error instanceof InternalError) {
    const message =
      `${error.message.replace(/\.?$/, '.')} This is a fault in reservoir-dsi, and it would recur, so the step was not tried ` +
      'again. Please report it, with the study. If it was the inversion, another inversion.method may work meanwhile.';
    return ApplicationFailure.create({
      message,
      type: error.name,
      nonRetryable: true,
      details: [error.stack],
    });
  }
  if (isDiskFull(error)) return ApplicationFailure.nonRetryable(describeFullDisk(error), 'DiskFull');
  return error;
}

/** The same activities, with their errors passed through `asFailure`. */
export function withFailures<Activities extends Record<string, (...input: never[]) => Promise<unknown>>>(
  activities: Activities,
  root: string,
): Activities {
  const guarded = Object.entries(activities).map(([name, run]) => [
    name,
    async (...input: never[]) => {
      try {
        return await run(...input);
      } catch (error) {
        throw asFailure(error, root);
      }
    },
  ]);
  return Object.fromEntries(guarded) as Activities;
}
