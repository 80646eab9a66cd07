import { secondsOf } from '../../../core/study/fields.js';
import type { MemberRun, SimulatorAdapter } from '../adapters/adapter.js';
import type { Launcher } from '../launchers/launcher.js';
import { unlessAborted } from './abort.js';
import type { Attempt } from './attempt.js';
import { TimedOut } from './verdict.js';

/** The longest delay that a timer takes, about 25 days. */
const LONGEST_MS = 2 ** 31 - 1;

export interface Setup {
  adapter: SimulatorAdapter;
  launcher: Launcher;
  attempt: Attempt;
  timeout?: string;
}

/** Has the adapter make one attempt, within the time limit, and gives the path of its output. */
export async function simulate(setup: Setup, run: Omit<MemberRun, 'launch' | 'log'>): Promise<string> {
  const { adapter, launcher, attempt, timeout } = setup;
  const limit = new AbortController();
  const signal = AbortSignal.any([run.signal, limit.signal]);
  const timer =
    timeout === undefined || launcher.limitsTime
      ? undefined
      : setTimeout(() => limit.abort(new TimedOut(timeout)), Math.min(secondsOf(timeout) * 1000, LONGEST_MS));

  let job: Promise<void> | undefined;
  const launch: MemberRun['launch'] = (command, env) => {
    if (job) return Promise.reject(new Error('An adapter may launch only one program in an attempt.'));
    job = attempt.exitStatus().then(async (status) => {
      if (status !== 0) await launcher.run({ attempt, command, env, folder: run.folder }, signal);
    });
    return job;
  };
  try {
    return await unlessAborted(adapter.simulate({ ...run, log: attempt.log, signal, launch }), signal);
  } finally {
    clearTimeout(timer);
    // The attempt is over only when its processes are, whatever the adapter awaited.
    limit.abort();
    await job?.catch(() => {});
  }
}
