import { execFileSync } from 'node:child_process';
import { defaultBackend } from '../../core/math/linalg/backend.js';
import { median } from '../../core/math/statistics.js';

export interface Measurement {
  seconds: number;
  megabytes: number;
  /** The back end, and what else the inversion reports. */
  note?: string;
}

/** Gives both sides of a comparison the same threads. */
export function benchEnvironment(): NodeJS.ProcessEnv {
  // A core type that the environment forces would slow both libraries, and not equally.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...inherited } = process.env;
  return { ...inherited, OPENBLAS_NUM_THREADS: String(defaultBackend().threads) };
}

/** Runs a program that prints its own `Measurement`. */
export function measureProgram(program: string, args: string[], variables: object = {}): Measurement {
  const env = { ...benchEnvironment(), ...variables };
  const printed = execFileSync(program, args, {
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  return JSON.parse(printed) as Measurement;
}

/** The median time and the highest peak. */
export function describeRuns(runs: readonly Measurement[]): string[] {
  const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
  const time = median(runs.map(({ seconds }) => seconds));
  return [`${Number(time.toPrecision(3))} s`, `${peak.toFixed(0)} MB`];
}

/** The median of the ratios between runs that were made side by side. */
export function medianRatio(
  runs: readonly Measurement[],
  others: readonly Measurement[],
  key: 'seconds' | 'megabytes' = 'seconds',
): number {
  return median(runs.map((run, k) => run[key] / others[k][key]));
}
