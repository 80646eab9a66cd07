import { Worker } from 'node:worker_threads';
import { Context } from '@temporalio/activity';
import { InputError } from '../../core/base/errors.js';
import { THREAD_OPTIONS } from '../../core/base/threads.js';
import { ArtifactLost, InternalError } from './failures.js';
import { keepAlive } from './pulse.js';
import type { ThreadCall, ThreadReply } from './thread-main.js';

/**
 * A module's functions, each run in another thread for the current activity. Heartbeats leave on the main event
 * loop, so heavy work there would starve every activity of the process. Cancelling the activity ends the thread.
 * Arguments and results are small: arrays go through the store.
 */
export function threaded<Module extends object>(url: URL): Module {
  return new Proxy({} as Module, {
    get:
      (_, name: string) =>
      (...args: unknown[]) =>
        inThread({ module: url.href, name, args }),
  });
}

async function inThread(call: ThreadCall): Promise<unknown> {
  const activity = Context.current();
  const thread = takeThread();
  const pulse = keepAlive();
  let reply: ThreadReply | undefined;
  try {
    reply = await Promise.race([ask(thread, call, (doing) => pulse.tell(doing)), activity.cancelled]);
    if (!reply.error) return reply.value;
    const { name, message, problems, ...details } = reply.error;
    if (problems) throw new InputError(problems);
    const kind = name === 'ArtifactLost' ? ArtifactLost : mustRecur(reply.error) ? InternalError : Error;
    throw Object.assign(new kind(message), details);
  } finally {
    await releaseThread(thread, reply?.bytes);
    pulse.end();
  }
}

/** The errors that JavaScript throws at a wrong program. The system's have a code, and a lack of memory may pass. */
function mustRecur({ name, message, code }: NonNullable<ThreadReply['error']>): boolean {
  return (
    /^(Range|Type|Reference)Error$/.test(name) && code === undefined && !/allocat|memory|fetch/i.test(message)
  );
}

function ask(thread: Worker, call: ThreadCall, onProgress: (text: string) => void): Promise<ThreadReply> {
  return new Promise((resolve, reject) => {
    const ended = (status: number): void =>
      reject(new Error(`The thread ended early, with status ${status}.`));
    const hear = (message: ThreadReply | string): void => {
      if (typeof message === 'string') return onProgress(message);
      thread.off('error', reject).off('exit', ended).off('message', hear);
      resolve(message);
    };
    thread.once('error', reject).once('exit', ended).on('message', hear);
    thread.postMessage(call);
  });
}

// Loading our modules into a new thread costs more than many a step, so a thread that ends well serves the next.

const MOST_IDLE = 2;
const IDLE_MS = 30_000;
/** Ending a thread is the one sure way to give back its large arrays, so it waits only for its workflow's next step. */
const LARGE = { bytes: 128 << 20, idleMs: 2000 };

const idle = new Map<Worker, NodeJS.Timeout>();

function takeThread(): Worker {
  // The one that worked last may still have the next step's prior.
  const warm = [...idle.keys()].at(-1);
  if (warm) {
    forget(warm);
    warm.ref();
    return warm;
  }
  const thread = new Worker(new URL('./thread-main.js', import.meta.url), THREAD_OPTIONS);
  return thread.on('error', () => forget(thread)).on('exit', () => forget(thread));
}

async function releaseThread(thread: Worker, bytes?: number): Promise<void> {
  if (bytes === undefined || idle.size >= MOST_IDLE) return end(thread);
  thread.unref();
  idle.set(thread, setTimeout(() => void end(thread), bytes < LARGE.bytes ? IDLE_MS : LARGE.idleMs).unref());
}

async function end(thread: Worker): Promise<void> {
  forget(thread);
  await thread.terminate();
}

function forget(thread: Worker): void {
  clearTimeout(idle.get(thread));
  idle.delete(thread);
}
