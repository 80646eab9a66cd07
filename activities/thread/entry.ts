// The main module of a thread that `inThread` starts.
import { parentPort, workerData } from 'node:worker_threads';
import { errorCode } from '../../core/atomic.js';
import { InputError } from '../../core/problems.js';
import type { Outcome, Task } from './in-thread.js';

async function run({ module, input }: { module: string; input: never }): Promise<Outcome> {
  try {
    const { task } = (await import(module)) as { task: Task };
    return { value: await task(input) };
  } catch (thrown) {
    const { name, message, stack } = thrown instanceof Error ? thrown : new Error(String(thrown));
    const problems = thrown instanceof InputError ? thrown.problems : undefined;
    return { error: { name, message, stack, code: errorCode(thrown), problems } };
  }
}

parentPort?.postMessage(await run(workerData as Parameters<typeof run>[0]));
