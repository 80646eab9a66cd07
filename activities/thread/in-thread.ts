import type { Worker } from 'node:worker_threads';
import { Context } from '@temporalio/activity';
import { InputError } from '../../core/problems.js';
import { ArtifactLost } from '../store/store.js';
import type { Job, Reply, Task } from './entry.js';
import { releaseThread, takeThread } from './threads.js';

const HEARTBEAT_MS = 1000;

/**
 * Runs a module's `task` in another thread, for the current activity. Heartbeats leave on the main event loop,
 * so heavy work there would starve every activity of the process. Cancelling the activity ends the thread.
 */
export async function inThread<T extends Task>(
  module: URL,
  input: Parameters<T>[0],
): Promise<Awaited<ReturnType<T>>> {
  const activity = Context.current();
  const thread = takeThread();
  const pulse = setInterval(() => activity.heartbeat(), HEARTBEAT_MS);
  let reply: Reply | undefined;
  try {
    reply = await Promise.race([ask(thread, { module: module.href, input }), activity.cancelled]);
    if (!reply.error) return reply.value as Awaited<ReturnType<T>>;
    const { name, message, problems, ...details } = reply.error;
    if (problems) throw new InputError(problems);
    throw Object.assign(name === 'ArtifactLost' ? new ArtifactLost(message) : new Error(message), details);
  } finally {
    await releaseThread(thread, reply?.reusable ?? false);
    clearInterval(pulse);
  }
}

function ask(thread: Worker, job: Job): Promise<Reply> {
  return new Promise((resolve, reject) => {
    const ended = (status: number): void =>
      reject(new Error(`The thread ended early, with status ${status}.`));
    thread.once('error', reject).once('exit', ended);
    thread.once('message', (reply: Reply) => {
      thread.off('error', reject).off('exit', ended);
      resolve(reply);
    });
    thread.postMessage(job);
  });
}
