// The main module of the threads that `inThread` uses. Others import only its types.
import { parentPort } from 'node:worker_threads';
import { errorCode } from '../../core/atomic.js';
import { InputError, type InputProblem } from '../../core/problems.js';

/** What a task module exports as `task`. Its input and output are small: arrays go through the store. */
export type Task = (input: never) => Promise<unknown>;

export interface Job {
  module: string;
  input: unknown;
}

export interface Reply {
  value?: unknown;
  error?: {
    name: string;
    message: string;
    stack?: string;
    code?: string;
    problems?: readonly InputProblem[];
  };
  reusable: boolean;
}

/** Ending a thread is the one sure way to give back its large arrays. */
const MOST_BYTES_KEPT = 128 << 20;

async function run({ module, input }: Job): Promise<Reply> {
  try {
    const { task } = (await import(module)) as { task: Task };
    const value = await task(input as never);
    const { heapTotal, external } = process.memoryUsage();
    return { value, reusable: heapTotal + external < MOST_BYTES_KEPT };
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    const problems = thrown instanceof InputError ? thrown.problems : undefined;
    return {
      error: { name, message, stack, code: errorCode(thrown), problems },
      reusable: problems !== undefined,
    };
  }
}

parentPort?.on('message', (job: Job) => void run(job).then((reply) => parentPort?.postMessage(reply)));
