// What a user waits for: `dsi run` with the default method, from a CSV prior to all files. Name parts to run only those.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../core/base/package.js';
import { secondsSince } from '../core/base/time.js';
import { installOpenBlas } from '../core/math/linalg/install.js';
import { RESULT_FILES, type Summary } from '../core/results/summary.js';
import { CASES } from './inversion/cases.js';
import { measureIes, requireIes } from './inversion/ies.js';
import { benchEnvironment, describeRuns, type Measurement, medianRatio } from './inversion/measure.js';
import { writeStudy } from './run/study.js';

interface Options {
  folder: string;
  runs: number;
  /** A study to run again with nothing changed. */
  study?: string;
}

const PARTS: Record<string, (options: Options) => void> = { field, operated, tenfold, idle };

export default async function run(args: string[]): Promise<void> {
  const options = { runs: { type: 'string', default: '3' }, study: { type: 'string' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  await installOpenBlas(console.error);
  for (const name of positionals.length > 0 ? positionals : ['field', 'idle']) {
    if (!Object.hasOwn(PARTS, name))
      throw new Error(`Choose from ${Object.keys(PARTS).join(', ')}, not ${name}.`);
    const folder = mkdtempSync(join(tmpdir(), 'dsi-bench-'));
    try {
      PARTS[name]({ folder, runs: Number(values.runs), study: values.study });
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

/** A first run and next month's, beside IES's localized inversion alone. */
function field({ folder, runs }: Options): void {
  requireIes();
  const [first, next, ies]: Measurement[][] = [[], [], []];
  for (let round = 0; round < runs; round++) {
    const study = join(folder, 'study');
    const addMonth = writeStudy(study, CASES.field.size);
    first.push(forecast(study));
    addMonth();
    next.push(forecast(study));
    rmSync(study, { recursive: true });
    ies.push(measureIes(CASES.field, join(folder, 'ies')));
  }
  show('IES, localized', ies);
  show('A first run', first, `${medianRatio(ies, first).toFixed(1)} times as fast as IES`);
  show("Next month's", next, `${medianRatio(next, first).toFixed(2)} of the first run's time`);
}

/** The same field with all that a real history adds: volumes, stops and departures. */
function operated({ folder, runs }: Options): void {
  const [plain, first, next]: Measurement[][] = [[], [], []];
  for (let round = 0; round < runs; round++) {
    const [asSimulated, study] = ['plain', 'operated'].map((name) => join(folder, `${name}-${round}`));
    writeStudy(asSimulated, CASES.field.size);
    plain.push(forecast(asSimulated));
    const addMonth = writeStudy(study, CASES.field.size, { isOperated: true });
    first.push(forecast(study));
    addMonth();
    next.push(forecast(study));
  }
  show('The field', plain);
  show('Operated', first, `${medianRatio(first, plain).toFixed(1)} times the time`);
  show("Next month's", next, `${medianRatio(next, first).toFixed(2)} of the first run's time`);
}

function tenfold({ folder, runs }: Options): void {
  const [small, large]: Measurement[][] = [[], []];
  for (let round = 0; round < runs; round++) {
    for (const [name, all] of Object.entries({ field: small, tenfold: large })) {
      writeStudy(join(folder, name), CASES[name].size, { isSplit: true });
      all.push(forecast(join(folder, name)));
      rmSync(join(folder, name), { recursive: true });
    }
  }
  const [time, memory] = [medianRatio(large, small), medianRatio(large, small, 'megabytes')];
  show('The field', small);
  show(
    'Ten times its wells',
    large,
    `${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`,
  );
}

/** Commands that have nothing to compute. */
function idle({ folder, runs, study }: Options): void {
  const repeat = (args: string[]): Measurement[] => Array.from({ length: runs }, () => dsi(folder, args));
  show('dsi --help', repeat(['--help']));
  if (study === undefined) writeStudy(folder, { wells: 4, dates: 60, observed: 30, members: 100 });
  else cpSync(study, folder, { recursive: true });
  forecast(folder);
  show('dsi run, with nothing changed', repeat(['run', 'study.yaml']));
}

function forecast(study: string): Measurement {
  const measurement = dsi(study, ['run', 'study.yaml']);
  const files = Object.values(RESULT_FILES).map((name) => join(study, 'results', name));
  const megabytes = files.reduce((sum, file) => sum + statSync(file).size / 1e6, 0);
  const { seconds } = JSON.parse(
    readFileSync(join(study, 'results', RESULT_FILES.summary), 'utf8'),
  ) as Summary;
  const steps = Object.entries(seconds).map(([step, time]) => `${step} ${time.toFixed(1)} s`);
  return { ...measurement, note: `${steps.join(', ')}; files of ${megabytes.toFixed(0)} MB` };
}

/** The peak is that of our own process, and leaves out Temporal's server. */
function dsi(cwd: string, args: string[]): Measurement {
  const program = ['--require', packagePath('bench/run/peak.cjs'), packagePath('dist/cli/main.js')];
  const env = { ...benchEnvironment(), DSI_PEAK_FILE: join(cwd, 'peak') };
  const began = performance.now();
  execFileSync(process.execPath, [...program, ...args], { cwd, env, stdio: 'pipe' });
  return { seconds: secondsSince(began), megabytes: Number(readFileSync(env.DSI_PEAK_FILE, 'utf8')) / 1e6 };
}

function show(label: string, runs: readonly Measurement[], ratio = ''): void {
  console.log(`| ${[label, ...describeRuns(runs), ratio, runs[0].note ?? ''].join(' | ')} |`);
}
