// The checks make many forecasts that do not depend on each other. In a large case, threads share them.
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packagePath } from '../base/package.js';
import { withProgress } from '../base/progress.js';
import { THREAD_OPTIONS } from '../base/threads.js';
import type { ForecastCase } from '../forecast/case.js';
import { memoryLimit } from '../inversion/memory.js';
import { defaultBackend } from '../math/linalg/backend.js';
import { withoutBlasThreads } from '../math/linalg/thread-pool.js';
import { sharedZeros } from '../math/matrix.js';

/** Some forecasts of one case. Their options and outcomes are plain data. */
export interface Forecasts<Options, Outcome> {
  /** For the progress, such as "Cross-validating". Other threads find them by it, in the list of `thread-main.ts`. */
  readonly label: string;
  /** About how many times the prior's size a thread holds. */
  readonly copies: number;
  /** Called once in each thread. Gives the function that makes the forecast with a number. */
  prepare(forecastCase: ForecastCase, options: Options): (index: number) => Outcome;
}

/** What a further thread gets. */
export interface SharedForecasts {
  readonly label: string;
  readonly forecastCase: ForecastCase;
  readonly options: unknown;
  readonly count: number;
  /** How many forecasts have been `CLAIMED`, and how many other threads have `SENT`. */
  readonly counts: Int32Array;
  readonly port: MessagePort;
}

const [CLAIMED, SENT] = [0, 1];
/** The rest of the memory that is left stays for other work on the machine. */
const MEMORY_SHARE = 0.75;
/** A thread that is silent for so many times the longest forecast here has died. */
const PATIENCE = 3;

/**
 * The outcomes of `count` forecasts, in order. This thread works too, and makes every forecast that no other delivers.
 * So the outcomes never depend on the other threads, and an error is thrown here.
 *
 * @param meanwhile Other work for this thread, which it does before it joins in.
 */
export function sideBySide<Options, Outcome>(
  forecasts: Forecasts<Options, Outcome>,
  given: ForecastCase,
  options: Options,
  count: number,
  {
    threads = threadsFor(given, forecasts.copies),
    meanwhile,
  }: { threads?: number; meanwhile?: () => void } = {},
): Outcome[] {
  const forecastCase = threads > 1 ? inSharedMemory(given) : given;
  const counts = new Int32Array(new SharedArrayBuffer(8));
  const others = Array.from({ length: Math.min(threads - 1, count - (meanwhile ? 0 : 1)) }, () =>
    startThread({ label: forecasts.label, forecastCase, options, count, counts }),
  );
  const outcomes = new Map<number, Outcome>();
  const collect = (): void => {
    for (const { port } of others) {
      for (let sent; (sent = receiveMessageOnPort(port));)
        outcomes.set(...(sent.message as [number, Outcome]));
    }
  };

  let longest = 0;
  // While the others are at work, no core is free to help with products.
  const inTurn = (work: () => void): void => {
    const began = performance.now();
    if (others.length > 0) withoutBlasThreads(work);
    else work();
    longest = Math.max(longest, performance.now() - began);
  };

  try {
    if (meanwhile) inTurn(meanwhile);
    const forecast = forecasts.prepare(forecastCase, options);
    const make = (index: number): void => {
      const done = `${forecasts.label}: ${outcomes.size} of ${count} forecasts`;
      inTurn(() =>
        outcomes.set(
          index,
          withProgress(done, () => forecast(index)),
        ),
      );
    };
    for (let index; (index = Atomics.add(counts, CLAIMED, 1)) < count;) {
      collect();
      make(index);
    }
    for (let isSilent = false; outcomes.size < count && !isSilent;) {
      const sent = Atomics.load(counts, SENT);
      collect();
      isSilent =
        outcomes.size < count && Atomics.wait(counts, SENT, sent, PATIENCE * longest) === 'timed-out';
    }
    return Array.from({ length: count }, (_, index) => {
      collect();
      if (!outcomes.has(index)) make(index);
      return outcomes.get(index)!;
    });
  } finally {
    for (const { thread, port } of others) {
      port.close();
      void thread.terminate();
    }
  }
}

/** The life of a further thread. */
export function takeForecasts(
  forecasts: Forecasts<unknown, unknown>,
  { forecastCase, options, count, counts, port }: SharedForecasts,
): void {
  const forecast = forecasts.prepare(forecastCase, options);
  for (let index; (index = Atomics.add(counts, CLAIMED, 1)) < count;) {
    port.postMessage([index, withoutBlasThreads(() => forecast(index))]);
    Atomics.add(counts, SENT, 1);
    Atomics.notify(counts, SENT);
  }
}

/** Observations times members², which is about what one analysis costs. That is 8,000 readings for 500 members. */
const LARGE_CASE = 2e9;

/** Whether a case's forecasts take so long that they are worth further threads. That is all that its size decides. */
export function isLargeCase({ prior, observations }: ForecastCase): boolean {
  return observations.length * prior.members.length ** 2 > LARGE_CASE;
}

function threadsFor(forecastCase: ForecastCase, copies: number): number {
  const spare = MEMORY_SHARE * (memoryLimit() - process.memoryUsage.rss());
  const affordable = Math.floor(spare / (copies * forecastCase.prior.values.data.byteLength));
  return isLargeCase(forecastCase) ? Math.max(1, Math.min(defaultBackend().threads, affordable)) : 1;
}

function inSharedMemory({ prior, observations, wells, correlationDays }: ForecastCase): ForecastCase {
  const isShared = prior.values.data.buffer instanceof SharedArrayBuffer;
  const values = isShared ? prior.values : sharedZeros(prior.values.rows, prior.values.columns);
  if (!isShared) values.data.set(prior.values.data);
  return { prior: { ...prior, values }, observations, wells, correlationDays };
}

function startThread(shared: Omit<SharedForecasts, 'port'>): { thread: Worker; port: MessagePort } {
  const { port1, port2 } = new MessageChannel();
  const thread = new Worker(packagePath('dist/core/validation/thread-main.js'), {
    workerData: { ...shared, port: port2 },
    transferList: [port2],
    ...THREAD_OPTIONS,
  });
  // A thread that fails costs only time.
  thread.on('error', () => {}).unref();
  return { thread, port: port1 };
}
