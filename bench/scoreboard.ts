// Scores forecasts on histories whose future is known, beside the prior and a rule of thumb.
//   npm run bench -- scoreboard [--data DIR] [--sets a,b] [--methods a,b] [--only PATTERN] [--errors] [--worst N]
// The method no-NAME is auto without one of its corrections. --corrections scores each of those on the sets where it matters.
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { Worker } from 'node:worker_threads';
import { textTable } from '../cli/output/terminal.js';
import { groupBy } from '../core/base/collections.js';
import { THREAD_OPTIONS } from '../core/base/threads.js';
import { ratioOf } from '../core/validation/scores.js';
import { CORRECTIONS } from './scoreboard/corrections.js';
import { SCORED_METHODS } from './scoreboard/methods.js';
import { SETS, WITHOUT_DATA } from './scoreboard/sets.js';
import type { ScoreboardJob, TrialOutcome } from './scoreboard/thread.js';
import type { Tally } from './scoreboard/trial.js';

const OPTIONS = {
  data: { type: 'string' },
  sets: { type: 'string' },
  methods: { type: 'string', default: 'auto,prior,rule' },
  only: { type: 'string', default: '' },
  corrections: { type: 'boolean' },
  errors: { type: 'boolean' },
  worst: { type: 'string', default: '0' },
} as const;

export default async function run(args: string[]): Promise<void> {
  const { values } = parseArgs({ args, options: OPTIONS });
  const sets = known(values.sets?.split(',') ?? (values.data ? Object.keys(SETS) : WITHOUT_DATA), SETS);
  const methods = values.corrections
    ? ['auto', ...Object.keys(CORRECTIONS).map((name) => `no-${name}`)]
    : known(values.methods.split(','), SCORED_METHODS);
  const needsData = sets.find((set) => !WITHOUT_DATA.includes(set));
  if (needsData && !values.data) throw new Error(`${needsData} needs --data, the folder that holds it.`);

  const applies = (method: string, set: string): boolean =>
    method === 'rule'
      ? SETS[set].hasRule === true
      : !values.corrections ||
        Object.entries(CORRECTIONS).some(
          ([name, own]) => [`no-${name}`, 'auto'].includes(method) && own.sets.includes(set),
        );
  const work = sets
    .map((set) => ({ set, methods: methods.filter((method) => applies(method, set)) }))
    .filter((one) => one.methods.length > 0);
  const outcomes = await inThreads({ data: values.data ?? '', work, only: new RegExp(values.only) });
  const tables = values.corrections ? methods.slice(1).map((method) => ['auto', method]) : [methods];
  for (const some of tables)
    printScores(
      outcomes.filter(({ results }) => !values.corrections || some[1] in results),
      some,
      values.errors,
    );
  printWorst(outcomes, methods[0], Number(values.worst));
  printFailures(outcomes);
}

function printScores(
  outcomes: readonly TrialOutcome[],
  methods: readonly string[],
  withErrors?: boolean,
): void {
  const rows = [...groupBy(outcomes, ({ set, row }) => (row ? `${set}, ${row}` : set))].flatMap(
    ([row, some]) => {
      const measures = new Set(
        methods.flatMap((method) => talliesOf(some, method).map(({ measure }) => measure)),
      );
      return [...measures].map((measure) => [
        row,
        measure,
        ...methods.map((method) =>
          describeScore(
            talliesOf(some, method).filter((one) => one.measure === measure),
            withErrors,
          ),
        ),
      ]);
    },
  );
  if (rows.length > 0) console.log(`${textTable([['Coverage / error', '', ...methods], ...rows])}\n`);
}

function known(names: string[], all: object): string[] {
  const unknown = names.find((name) => !Object.hasOwn(all, name));
  if (unknown !== undefined)
    throw new Error(`There is no ${unknown}. Choose from ${Object.keys(all).join(', ')}.`);
  return names;
}

async function inThreads(job: Omit<ScoreboardJob, 'taken'>): Promise<TrialOutcome[]> {
  const outcomes: TrialOutcome[] = [];
  const workerData: ScoreboardJob = {
    ...job,
    taken: new Int32Array(new SharedArrayBuffer(4 * job.work.length)),
  };
  await Promise.all(
    Array.from({ length: availableParallelism() }, () => {
      const thread = new Worker(new URL('./scoreboard/thread.js', import.meta.url), {
        ...THREAD_OPTIONS,
        workerData,
      });
      return once(
        thread.on('message', (outcome: TrialOutcome) => outcomes.push(outcome)),
        'exit',
      );
    }),
  );
  const sets = job.work.map(({ set }) => set);
  return outcomes.sort((a, b) => sets.indexOf(a.set) - sets.indexOf(b.set) || a.position - b.position);
}

function talliesOf(outcomes: readonly TrialOutcome[], method: string): Tally[] {
  return outcomes.flatMap(({ results }) => (typeof results[method] === 'object' ? results[method] : []));
}

/** @param withErrors Adds the standard errors, for which the trials count as independent. */
function describeScore(tallies: readonly Tally[], withErrors = false): string {
  const figures = [
    { digits: 2, estimate: ratioOf(tallies.map(({ hits, cases }) => [hits, cases])) },
    { digits: 3, estimate: ratioOf(tallies.map(({ miss, scale }) => [miss, scale])) },
  ].flatMap(({ digits, estimate }) =>
    estimate
      ? estimate.value.toFixed(digits) + (withErrors ? ` ± ${estimate.error.toFixed(digits)}` : '')
      : [],
  );
  return figures.join(' / ') || '–';
}

/** For each set, the trials with the largest error in their first measure. */
function printWorst(outcomes: readonly TrialOutcome[], method: string, count: number): void {
  for (const [set, some] of count > 0 ? groupBy(outcomes, (outcome) => outcome.set) : []) {
    const errors = some.flatMap((outcome) =>
      talliesOf([outcome], method)
        .slice(0, 1)
        .map(({ miss, scale }) => ({ name: outcome.name, error: miss / scale })),
    );
    const worst = errors.sort((a, b) => b.error - a.error).slice(0, count);
    console.log(
      `Worst of ${set}: ${worst.map(({ name, error }) => `${name} (${error.toFixed(2)})`).join(', ')}`,
    );
  }
}

function printFailures(outcomes: readonly TrialOutcome[]): void {
  for (const { set, name, results } of outcomes) {
    for (const [method, result] of Object.entries(results)) {
      if (typeof result !== 'string') continue;
      console.error(`${method} failed on ${set}, ${name}, which its scores leave out: ${result}`);
      process.exitCode = 1;
    }
  }
}
