import { Worker } from 'node:worker_threads';
import { packagePath } from '../package.js';
import type { NativeLibrary } from './native.js';

const ROUTINES = ['cblas_sgemm', 'cblas_dgemm', 'cblas_dsyrk'] as const;

/** One call of BLAS, with arrays given by their addresses. */
export interface Call {
  readonly routine: (typeof ROUTINES)[number];
  readonly args: readonly number[];
}

/** What the threads of a crew share. */
export interface Board {
  readonly file: string;
  /** How many calls are `UNCLAIMED`, and how many `UNFINISHED`. */
  readonly counts: Int32Array;
  /** For each call: its routine, how many arguments it has, and those. */
  readonly calls: Float64Array;
}

const [UNCLAIMED, UNFINISHED] = [0, 1];
const CALL_LENGTH = 16;

/**
 * Threads that share the parts of a large product. OpenBLAS's own threads will not do. They hang the process if
 * it starts a program, such as a simulator, during a product. And they wait by spinning, which on a busy
 * machine makes small tasks many times slower.
 *
 * The caller works too, and takes every part that no other thread has taken. So the result never depends on
 * whether the others have started.
 */
export class Crew {
  readonly #library: NativeLibrary;
  readonly #board: Board;
  #unstarted: number;
  /** The arrays that the running calls point into. Addresses alone would not keep them from being collected. */
  readonly #inUse = new Set<unknown>();

  constructor(library: NativeLibrary, file: string, threads: number) {
    this.#library = library;
    this.#unstarted = threads - 1;
    this.#board = {
      file,
      counts: new Int32Array(new SharedArrayBuffer(8)),
      calls: new Float64Array(new SharedArrayBuffer(2 * threads * CALL_LENGTH * 8)),
    };
  }

  /** Returns when all calls are done. They write to separate places, and there are at most two for each thread. */
  run(calls: readonly Call[], operands: unknown): void {
    if (calls.length > 1) this.#start();
    const { counts } = this.#board;
    this.#inUse.add(operands);
    calls.forEach(({ routine, args }, i) => {
      this.#board.calls.set([ROUTINES.indexOf(routine), args.length, ...args], i * CALL_LENGTH);
    });
    Atomics.store(counts, UNFINISHED, calls.length);
    Atomics.store(counts, UNCLAIMED, calls.length);
    if (calls.length > 1) Atomics.notify(counts, UNCLAIMED);
    takeCalls(this.#library, this.#board);
    for (let left; (left = Atomics.load(counts, UNFINISHED)) > 0;) Atomics.wait(counts, UNFINISHED, left);
    this.#inUse.delete(operands);
  }

  #start(): void {
    for (; this.#unstarted > 0; this.#unstarted--) {
      const entry = packagePath('dist', 'core', 'linalg', 'crew-thread.js');
      // A thread that cannot start costs only speed.
      new Worker(entry, { workerData: this.#board, execArgv: [] }).on('error', () => {}).unref();
    }
  }
}

/** The life of a crew's thread. It ends with the thread that started it. */
export function serve(library: NativeLibrary, board: Board): never {
  for (;;) {
    Atomics.wait(board.counts, UNCLAIMED, 0);
    takeCalls(library, board);
  }
}

function takeCalls(library: NativeLibrary, { counts, calls }: Board): void {
  for (let left; (left = Atomics.load(counts, UNCLAIMED)) > 0;) {
    if (Atomics.compareExchange(counts, UNCLAIMED, left, left - 1) !== left) continue;
    const at = (left - 1) * CALL_LENGTH;
    library[ROUTINES[calls[at]]](...calls.subarray(at + 2, at + 2 + calls[at + 1]));
    if (Atomics.sub(counts, UNFINISHED, 1) === 1) Atomics.notify(counts, UNFINISHED);
  }
}
