import { constants } from 'node:os';
import type { Attempt } from '../member/attempt.js';

export interface Job {
  attempt: Attempt;
  command: readonly string[];
  /** Added to the worker's environment. */
  env?: Readonly<Record<string, string>>;
  /** Where the program runs. */
  folder: string;
}

/** Starts programs somewhere, and waits for them. */
export interface Launcher {
  /** Whether it applies the study's `timeout` itself, so that time in a queue does not count. */
  readonly limitsTime: boolean;
  /** Whether the job of an attempt that another activity began still lives. */
  isRunning(attempt: Attempt, signal: AbortSignal): Promise<boolean>;
  /** Starts the job, or finds it again, and throws unless it succeeds. On `signal` it ends or leaves the job. */
  run(job: Job, signal: AbortSignal): Promise<void>;
}

/** The activity is going away, though its member is still wanted. */
export class Detached extends Error {
  override readonly name = 'Detached';

  constructor() {
    super('The worker let go of this member. It is taken up again, and no attempt is used.');
  }
}

/** Throws for any exit status but 0. The shell reports death by a signal as 128 plus its number. */
export function assertSuccess(status: number): void {
  if (status === 0) return;
  const signal = Object.entries(constants.signals).find(([, number]) => number === status - 128)?.[0];
  throw new Error(`The simulator failed with exit status ${status}${signal ? ` (${signal})` : ''}.`);
}
