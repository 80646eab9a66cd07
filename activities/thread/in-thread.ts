import { Worker } from 'node:worker_threads';
import { Context } from '@temporalio/activity';
import { InputError, type InputProblem } from '../../core/problems.js';
import { ArtifactLost } from '../store/store.js';

/** What a task module exports as `task`. Its input and output are small: arrays go through the store. */
export type Task = (input: never) => Promise<unknown>;

export type Outcome =
  | { value: unknown }
  | {
      error: {
        name: string;
        message: string;
        stack?: string;
        code?: string;
        problems?: readonly InputProblem[];
      };
    };

const HEARTBEAT_MS = 1000;

/**
 * Runs a module's `task` in a thread of its own, for the current activity. Heartbeats leave on the main event
 * loop, so heavy work there would starve every activity of the process. Cancelling the activity ends the thread.
 */
export async function inThread<T extends Task>(
  module: URL,
  input: Parameters<T>[0],
): Promise<Awaited<ReturnType<T>>> {
  const activity = Context.current();
  const thread = new Worker(new URL('./entry.js', import.meta.url), {
    workerData: { module: module.href, input },
    // The host's flags, such as its TypeScript loader or --input-type, do not suit our compiled code.
    execArgv: [],
  });
  const pulse = setInterval(() => activity.heartbeat(), HEARTBEAT_MS);
  const finished = new Promise<Outcome>((resolve, reject) => {
    thread.once('message', resolve).once('error', reject);
    thread.once('exit', (status) => reject(new Error(`The thread ended early, with status ${status}.`)));
  });
  try {
    const outcome = await Promise.race([finished, activity.cancelled]);
    if ('value' in outcome) return outcome.value as Awaited<ReturnType<T>>;
    const { name, message, problems, ...details } = outcome.error;
    if (problems) throw new InputError(problems);
    throw Object.assign(name === 'ArtifactLost' ? new ArtifactLost(message) : new Error(message), details);
  } finally {
    await thread.terminate();
    clearInterval(pulse);
  }
}
