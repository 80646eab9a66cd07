// The small study, simulated by a program that a test can hold up halfway.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { eventually } from './cli.js';
import { priorTable, smallStudy } from './small-study.js';

const SIMULATOR = `#!/bin/sh
echo "$2" >> "$1/started"
while [ "$2" -ge 4 ] && [ -e "$1/hold" ]; do sleep 0.1; done
grep -e ^REAL -e "^$2," "$1/prior.csv" > result.csv
`;

/** What `started` gives after a calm run, and after one that was killed while held. */
export const EACH_ONCE = [0, 1, 2, 3, 4, 5, 6, 7];
export const HELD_TWICE = [0, 1, 2, 3, 4, 4, 5, 5, 6, 7];

/** The files of a study of eight members, run two at a time. With `hold`, the last four wait for `release`. */
export function simulatedStudy({ hold = false } = {}) {
  const command = ['./simulate.sh', '{{STUDY}}', '{{REAL}}'];
  return {
    ...smallStudy({
      prior: { adapter: 'command', command, output: 'result.csv', members: 8, concurrency: 2 },
    }),
    'prior.csv': priorTable(8),
    'simulate.sh': SIMULATOR,
    ...(hold && { hold: '' }),
  };
}

/** The members that have started so far, with repeats, in order of their numbers. */
export function started(folder: string) {
  const file = join(folder, 'started');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean) : [];
  return lines.map(Number).sort((a, b) => a - b);
}

/** Waits until four members are done and two are held. */
export const untilHeld = (folder: string) => eventually(() => expect(started(folder)).toHaveLength(6));

export const release = (folder: string) => rmSync(join(folder, 'hold'), { force: true });
