import { ApplicationFailure } from '@temporalio/common';
import { errorCode } from '../core/atomic.js';
import { describeProblems, InputError } from '../core/problems.js';
import { ArtifactLost } from './store/store.js';

const DISK_FULL =
  'The disk is full. Free some space (`dsi clean` may help) and run again: finished work is kept.';

/** Marks the errors that no retry can mend. Workflows and commands know them by the failure's type. */
export function asFailure(error: unknown, root: string): unknown {
  if (error instanceof InputError) {
    return ApplicationFailure.nonRetryable(describeProblems(error.problems, root), 'InputError');
  }
  if (error instanceof ArtifactLost) return ApplicationFailure.nonRetryable(error.message, 'ArtifactLost');
  if (errorCode(error) === 'ENOSPC' || errorCode(error) === 'EDQUOT') {
    return ApplicationFailure.nonRetryable(`${DISK_FULL} (${(error as Error).message})`, 'DiskFull');
  }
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
