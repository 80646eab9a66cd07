// A field of three declining wells, small enough that a whole forecast takes a second.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const WELLS = ['P1', 'P2', 'P3'];
const MONTHS = Array.from({ length: 24 }, (_, month) => month);
const TRUTH = 1000;

const dateOf = (month: number) => new Date(Date.UTC(2020, month + 1, 1)).toISOString().slice(0, 10);

function rate(member: number, well: number, month: number) {
  const start = 100 + 40 * Math.sin(12.9898 * member + 78.233 * well);
  const decline = 0.03 + 0.015 * Math.sin(39.346 * member + 11.135 * well);
  return start * Math.exp(-decline * month);
}

const HEADER = `DATE,${WELLS.map((well) => `WOPR:${well}`).join()}`;
const rowsOf = (member: number) =>
  MONTHS.map((month) => [dateOf(month), ...WELLS.map((_, well) => rate(member, well, month))].join());
const range = (count: number) => Array.from({ length: count }, (_, index) => index);

/** The first months of the true field's history. `factor` can make a well depart from it. */
export function history(months: number, factor: (well: string, month: number) => number = () => 1) {
  const rows = MONTHS.slice(0, months).flatMap((month) =>
    WELLS.map(
      (name, well) => `WOPR:${name},${dateOf(month)},${factor(name, month) * rate(TRUTH, well, month)},3`,
    ),
  );
  return ['VECTOR,DATE,VALUE,ERROR', ...rows, ''].join('\n');
}

const study = (prior: string, method: string) =>
  `name: small\nprior: ${prior}\nobservations: { path: observations.csv }\ninversion: { method: ${method} }\n`;

/** The files of a study whose prior is one table. */
export function finishedStudy(method = 'dsi-esmda') {
  const rows = range(40).flatMap((member) => rowsOf(member).map((row) => `${member},${row}`));
  return {
    'study.yaml': study('{ adapter: files, path: prior.csv }', method),
    'prior.csv': [`REAL,${HEADER}`, ...rows, ''].join('\n'),
    'observations.csv': history(8),
  };
}

export const MEMBERS = 8;
export const FIRST_HELD = 4;

/** The files of a study that simulates two members at a time. While `hold` exists, the later members wait. */
export function simulatedStudy({ hold = false } = {}) {
  const outputs = range(MEMBERS).map((member) => [
    `runs/${member}.csv`,
    [HEADER, ...rowsOf(member), ''].join('\n'),
  ]);
  const command = "[./simulate.sh, '{{STUDY}}', '{{REAL}}']";
  const prior = `{ adapter: command, command: ${command}, output: result.csv, members: ${MEMBERS}, concurrency: 2 }`;
  return {
    'study.yaml': study(prior, 'dsi-esmda'),
    'observations.csv': history(8),
    'simulate.sh': `#!/bin/sh
echo "$2" >> "$1/started"
while [ "$2" -ge ${FIRST_HELD} ] && [ -e "$1/hold" ]; do sleep 0.1; done
cp "$1/runs/$2.csv" result.csv
`,
    ...(Object.fromEntries(outputs) as Record<string, string>),
    ...(hold && { hold: '' }),
  };
}

/** The members that a simulated study has started so far, with repeats, in order of their numbers. */
export function started(folder: string) {
  const file = join(folder, 'started');
  return existsSync(file) ? readFileSync(file, 'utf8').split('\n').filter(Boolean).map(Number).sort((a, b) => a - b) : [];
}

/** The same files, in a subfolder. */
export const inFolder = (folder: string, files: Record<string, string>) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));
