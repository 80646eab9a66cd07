// Loading our modules into a new thread costs more than many a task, so a thread that ends well serves the next.
import { Worker } from 'node:worker_threads';

const MOST_IDLE = 2;
const IDLE_MS = 30_000;

const idle = new Map<Worker, NodeJS.Timeout>();

export function takeThread(): Worker {
  const [warm] = idle.keys();
  if (warm) {
    forget(warm);
    warm.ref();
    return warm;
  }
  // The host's flags, such as its TypeScript loader or --input-type, do not suit our compiled code.
  const thread = new Worker(new URL('./entry.js', import.meta.url), { execArgv: [] });
  return thread.on('error', () => forget(thread)).on('exit', () => forget(thread));
}

export async function releaseThread(thread: Worker, reusable: boolean): Promise<void> {
  if (!reusable || idle.size >= MOST_IDLE) return end(thread);
  thread.unref();
  idle.set(thread, setTimeout(() => void end(thread), IDLE_MS).unref());
}

async function end(thread: Worker): Promise<void> {
  forget(thread);
  await thread.terminate();
}

function forget(thread: Worker): void {
  clearTimeout(idle.get(thread));
  idle.delete(thread);
}
