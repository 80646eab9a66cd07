import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Random } from '../../core/math/random.js';
import { leftProcesses, until } from './processes.js';
import { Rig, type Victim } from './rig.js';
import { MEMBERS, type Step, WatchedStudy } from './study.js';

export interface Kill {
  step: Step;
  victim: Victim;
}

export interface KillTrial {
  /** Those that found their victim alive. */
  kills: Kill[];
  forecast: string;
  reruns: number;
  /** Every broken promise, but for the numbers, which only another trial can judge. */
  faults: string[];
}

const HANG_MS = 600_000;
/** A step may be over in milliseconds, so the delay into it is short. Only the start takes seconds. */
const delayMs = (step: Step): number => (step === 'start' ? 1500 : step === 'report' ? 10 : 100);

/** Runs the study in a new folder while the planned kills, in the order of their steps, strike at random moments. */
export async function runTrial(
  kind: 'private' | 'cluster',
  planned: Kill[],
  random: Random,
): Promise<KillTrial> {
  const study = new WatchedStudy(realpathSync(mkdtempSync(join(tmpdir(), 'dsi-faults-'))));
  const rig = await Rig.start(study.folder, kind);
  const kills: Kill[] = [];
  const allowed = Array<number>(MEMBERS).fill(1);
  const faults: string[] = [];
  try {
    for (const { step, victim } of planned) {
      const [share, delay] = [random.uniform(), random.uniform() * delayMs(step)];
      if (!(await until(() => study.hasReached(step, share) || rig.hasEnded(), HANG_MS))) break;
      await sleep(delay);
      // After a kill of the command, its next server takes a moment to come up.
      await until(() => rig.isUp(victim) || rig.hasEnded(), HANG_MS);
      if (!(await rig.kill(victim))) continue;
      kills.push({ step, victim });
      for (const member of await study.inFlight()) allowed[member]++;
      await rig.revive(victim);
    }
    await until(() => rig.hasEnded(), HANG_MS);
    if (rig.command.child.exitCode !== 0) faults.push(`The run did not end well:\n${rig.command.output}`);
  } finally {
    await rig.stop();
  }

  const calls = study.calls();
  const forecast = faults.length === 0 ? study.forecast() : '';
  allowed.forEach((most, member) => {
    const count = calls.filter((called) => called === member).length;
    if (count > most)
      faults.push(`Member ${member} ran ${count} times, though only ${most - 1} kills caught it.`);
  });
  faults.push(...(await leftProcesses(study.folder)));
  if (faults.length === 0) rmSync(study.folder, { recursive: true });
  else faults.push(`The trial is kept in ${study.folder}.`);
  return { kills, forecast, reruns: calls.length - new Set(calls).size, faults };
}
