// The team's own activities. Their paths are relative to the working folder, which is also the plugin's root.
import { execFile } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';

/** Runs the demo's waterflood simulator, where a team would run its own. It writes `result.csv`. */
export async function simulate(runs: string, member: number): Promise<void> {
  const cwd = join(runs, `realization-${member}`);
  await mkdir(cwd, { recursive: true });
  await promisify(execFile)(process.execPath, [resolve('simulate.mjs'), String(member)], { cwd });
}

export async function recordDecision(record: {
  decision: string;
  lowCase: number;
  report: string;
}): Promise<void> {
  await writeFile('decision.json', JSON.stringify(record));
}
