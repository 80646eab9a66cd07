// The main module of the scoreboard's threads. Each takes the next trial that no other has, set by set.
import { parentPort, workerData } from 'node:worker_threads';
import { withoutBlasThreads } from '../../core/math/linalg/thread-pool.js';
import { SCORED_METHODS } from './methods.js';
import { SETS } from './sets.js';
import type { Tally } from './trial.js';

export interface ScoreboardJob {
  data: string;
  work: { set: string; methods: string[] }[];
  /** Of a trial's row and name. */
  only: RegExp;
  /** For each set, how many of its trials have been taken. */
  taken: Int32Array;
}

export interface TrialOutcome {
  set: string;
  position: number;
  row: string;
  name: string;
  /** For each method, its tallies, or why it failed. */
  results: Record<string, Tally[] | string>;
}

const { data, work, only, taken } = workerData as ScoreboardJob;
for (const [k, { set, methods }] of work.entries()) {
  const trials = (await SETS[set].trials(data)).filter(({ row, name }) => only.test(`${row} ${name}`));
  for (let position; (position = Atomics.add(taken, k, 1)) < trials.length;) {
    const trial = trials[position];
    const forecastCase = await trial.load();
    const results: TrialOutcome['results'] = {};
    for (const method of methods) {
      try {
        results[method] = withoutBlasThreads(() =>
          trial.score((seed = 1) => {
            const forecast = SCORED_METHODS[method](forecastCase, seed, trial.localization);
            if (!forecast.values.data.every(Number.isFinite)) throw new RangeError('A value is not finite.');
            return forecast;
          }),
        );
      } catch (error) {
        results[method] = (error as Error).stack ?? String(error);
      }
    }
    parentPort!.postMessage({
      set,
      position,
      row: trial.row,
      name: trial.name,
      results,
    } satisfies TrialOutcome);
  }
}
