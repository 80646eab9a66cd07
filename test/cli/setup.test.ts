import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dsi } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { observationTable, priorTable, smallStudy } from '../support/small-study.js';

test('what dsi init writes runs as it is, and points editors at the published schema', async () => {
  const cwd = scratchFolder({ 'runs.csv': priorTable(), 'history.csv': observationTable() });
  expect(await dsi(['init'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('Next: dsi run study.yaml'),
  });
  expect((await dsi(['run', 'study.yaml'], { cwd })).status).toBe(0);
  expect(JSON.parse(readFileSync(join(cwd, 'results/summary.json'), 'utf8')).observations.used).toBe(36);

  const [, address] = /\$schema=(.*)/.exec(readFileSync(join(cwd, 'study.yaml'), 'utf8'))!;
  expect(JSON.parse(readFileSync(new URL(address), 'utf8'))).toMatchObject({
    required: ['prior', 'observations'],
    additionalProperties: false,
    properties: { observations: { required: ['path'] } },
  });
});

test('dsi check ends with status 2 and every problem, as text or JSON', async () => {
  const rows = Array.from(
    { length: 30 },
    (_, i) => `WOPR:P1,2021-03-${String(i + 1).padStart(2, '0')},400,0\n`,
  );
  const cwd = scratchFolder({ ...smallStudy(), 'observations.csv': observationTable() + rows.join('') });
  const [text, json] = await Promise.all([
    dsi(['check', 'study.yaml'], { cwd }),
    dsi(['check', 'study.yaml', '--json'], { cwd }),
  ]);
  expect([text.status, json.status]).toEqual([2, 2]);
  expect(text.stderr.match(/^observations.csv:\d+: /gm)).toHaveLength(30);
  expect(JSON.parse(json.stdout).problems[29]).toMatchObject({
    file: join(cwd, 'observations.csv'),
    line: 67,
  });
});

test('dsi check ends with status 0 on a sound study, in any time zone', async () => {
  const cwd = scratchFolder({
    ...smallStudy(),
    'observations.csv': 'DATE,WOPR:P1,ERROR\n1-FEB-2020,480,20\n43891,460,20\n01.04.2020 00:00,440,20\n',
  });
  const zones = ['Pacific/Kiritimati', 'America/New_York'].map((TZ) =>
    dsi(['check', 'study.yaml'], { cwd, env: { TZ } }),
  );
  for (const outcome of await Promise.all(zones)) {
    expect(outcome).toMatchObject({
      status: 0,
      stderr: '',
      stdout: expect.stringContaining('3 of 1 vector, from 2020-02-01 to 2020-04-01\n'),
    });
  }
});
