// Inverts the same synthetic fields with us and with IES, each in a process of its own. Arguments choose cases.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../core/base/package.js';
import { defaultBackend } from '../core/math/linalg/backend.js';
import { installOpenBlas } from '../core/math/linalg/install.js';
import { CASES } from './inversion/cases.js';
import { differenceInSpreads } from './inversion/difference.js';
import { measureIes, requireIes } from './inversion/ies.js';
import { describeRuns, type Measurement, measureProgram, medianRatio } from './inversion/measure.js';

export default async function run(args: string[]): Promise<void> {
  const options = { runs: { type: 'string', default: '3' } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const names = positionals.length > 0 ? positionals : Object.keys(CASES);
  const unknown = names.find((name) => !Object.hasOwn(CASES, name));
  if (unknown) throw new Error(`There is no case ${unknown}. Choose from ${Object.keys(CASES).join(', ')}.`);
  requireIes();
  await installOpenBlas(console.error);

  console.log(`${cpus()[0]?.model}, ${defaultBackend().threads} threads, Node.js ${process.version}\n`);
  console.log(
    '| Case | Data | Observations | Ours | Our peak | Set against | Ratio | Answers differ by | Back end |',
  );
  console.log('|---|---|---|---|---|---|---|---|---|');
  for (const name of names) {
    const folder = mkdtempSync(join(tmpdir(), 'dsi-bench-'));
    try {
      console.log(`| ${rowFor(name, Number(values.runs), folder).join(' | ')} |`);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

function rowFor(name: string, runs: number, folder: string): string[] {
  const { label, size, against } = CASES[name];
  const [ours, others]: Measurement[][] = [[], []];
  for (let round = 0; round < runs; round++) {
    ours.push(measureOurs(name, against === 'ies' ? join(folder, 'ours.bin') : undefined));
    if (against === 'ies') others.push(measureIes(CASES[name], join(folder, 'ies')));
    else if (against) others.push(measureOurs(against));
  }

  let comparison = ['', '', ''];
  if (against === 'ies') {
    comparison = [
      `IES: ${describeRuns(others).join(', ')}`,
      `${medianRatio(others, ours).toFixed(1)} times as fast`,
      `${(100 * differenceIn(folder, size.members)).toPrecision(2)}% of the spread`,
    ];
  } else if (against) {
    const [time, memory] = [medianRatio(ours, others), medianRatio(ours, others, 'megabytes')];
    comparison = [
      'Our field',
      `${time.toFixed(1)} times the time, ${memory.toFixed(1)} times the memory`,
      '',
    ];
  }
  const counts = [size.dates, size.observed].map((dates) => (3 * size.wells * dates).toLocaleString('en'));
  return [label, ...counts, ...describeRuns(ours), ...comparison, ours[0].note ?? ''];
}

function measureOurs(name: string, posteriorFile = ''): Measurement {
  const program = packagePath('dist', 'bench', 'inversion', 'ours.js');
  const variables = CASES[name].portable ? { DSI_BLAS: 'portable' } : {};
  return measureProgram(process.execPath, [program, name, posteriorFile], variables);
}

function differenceIn(folder: string, members: number): number {
  const bytes = (file: string): ArrayBuffer => new Uint8Array(readFileSync(join(folder, file))).buffer;
  const data = new Float64Array(bytes('ours.bin'));
  const posterior = { rows: data.length / members, columns: members, data };
  return differenceInSpreads(posterior, { ...posterior, data: new Float32Array(bytes('ies/ies.bin')) })
    .typical;
}
