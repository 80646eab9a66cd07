import { appendFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, Connection } from '@temporalio/client';
import { expect, onTestFinished, test } from 'vitest';
import { DsiClient, type ForecastResult } from '../../client/index.js';
import { dsi, eventually, startDsi } from '../support/cli.js';
import { inFolder, scratchFolder } from '../support/folders.js';
import { HELD_TWICE, release, simulatedStudy, started, untilHeld } from '../support/held-study.js';
import { observationTable, smallStudy } from '../support/small-study.js';
import { json, noProcessIsLeft, startServe } from './running.js';

async function clientOf({ address }: { address: string }) {
  const connection = await Connection.connect({ address });
  onTestFinished(() => connection.close());
  return new DsiClient(new Client({ connection }));
}

test('a run in a subfolder uses `dsi serve`, and waits for a forecast that was started there', async () => {
  const root = scratchFolder(inFolder('field', simulatedStudy({ hold: true })));
  const cwd = join(root, 'field');
  const serve = await startServe(root);
  expect(await dsi(['serve', root])).toMatchObject({ status: 1, stderr: expect.stringContaining(serve.ui) });

  const client = await clientOf(serve);
  await client.start('dsiForecast', { study: './field/study.yaml' }, { workflowId: 'by-hand' });
  await untilHeld(cwd);
  const run = startDsi(['run', 'study.yaml', '--json'], { cwd });
  await run.shows(/Waiting for by-hand/);
  const { running } = await json(['status', 'by-hand'], { cwd });
  expect(running).toMatchObject([{ study: join(cwd, 'study.yaml'), progress: { step: 'prior' } }]);

  release(cwd);
  expect(JSON.parse((await run.finished).stdout)).toMatchObject({ update: 1, unchanged: true });
  expect(started(cwd)).toHaveLength(8);
  serve.child.kill('SIGINT');
  expect((await serve.finished).status).toBe(0);
  expect(serve.processes()).toEqual([]);
});

test('when `dsi serve` is killed, a run that used it says so, and the same command carries on', async () => {
  const cwd = scratchFolder(simulatedStudy({ hold: true }));
  const serve = await startServe(cwd);
  const run = startDsi(['run', 'study.yaml'], { cwd });
  await untilHeld(cwd);
  serve.child.kill('SIGKILL');
  expect(await run.finished).toMatchObject({ status: 1, stderr: expect.stringContaining('has ended') });
  await noProcessIsLeft(serve);

  release(cwd);
  await json(['run', 'study.yaml'], { cwd });
  expect(started(cwd)).toEqual(HELD_TWICE);
});

test('a schedule follows a growing history: new data, no change, a bad file, recovery and drift', async () => {
  const cwd = scratchFolder({ ...smallStudy(), 'observations.csv': observationTable(8) });
  const observations = join(cwd, 'observations.csv');
  const published = () => JSON.parse(readFileSync(join(cwd, 'results/summary.json'), 'utf8'));
  const client = await clientOf(await startServe(cwd));
  const { id } = await json(['schedule', 'create', 'study.yaml', '--every', '2s'], { cwd });

  /** The outcome of the first firing from now on. */
  async function nextFiring(): Promise<ForecastResult> {
    const now = Date.now();
    const { workflowId } = await eventually(async () => {
      const { last } = await client.schedules.describe(id);
      expect(last?.at.getTime()).toBeGreaterThan(now);
      return last!;
    });
    return client.run(workflowId).result();
  }

  expect(await nextFiring()).toMatchObject({ update: 1, historyEnd: '2020-09-01' });
  expect(await nextFiring()).toMatchObject({ update: 1, unchanged: true });

  appendFileSync(observations, observationTable(10).slice(observationTable(8).length));
  expect(await nextFiring()).toMatchObject({ update: 2, historyEnd: '2020-11-01' });
  expect(published()).toMatchObject({ drift: { observations: 6, wells: [] }, earlier: [{ number: 1 }] });

  appendFileSync(observations, 'WOPR:P1,2020-1');
  await expect(nextFiring()).rejects.toMatchObject({ cause: { type: 'InputError' } });
  expect(published().update).toBe(2);

  writeFileSync(observations, observationTable(11));
  expect(await nextFiring()).toMatchObject({ update: 3, historyEnd: '2020-12-01' });

  writeFileSync(
    observations,
    observationTable(15, (rate, vector, month) => (vector === 'WOPR:P2' && month >= 11 ? 0.4 * rate : rate)),
  );
  expect(await nextFiring()).toMatchObject({ update: 4 });
  expect(published().drift.wells).toEqual(['P2']);
  expect(published().warnings).toContainEqual({ code: 'drift', message: expect.stringContaining('P2') });
  expect(readdirSync(join(cwd, '.dsi/updates/study.yaml'))).toEqual(['1', '2', '3', '4']);
});

test('a schedule made with no server is kept, through a private run, until `dsi serve` fires it', async () => {
  const cwd = scratchFolder(smallStudy());
  const schedule = (...args: string[]) => json(['schedule', ...args], { cwd });
  const create = ['schedule', 'create', 'study.yaml', '--cron', '0 6 1 1 *', '--time-zone', 'europe/oslo'];
  expect(await dsi(create, { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('-01-01 05:00:00'),
    stderr: expect.stringContaining('nothing fires until `dsi serve .` runs'),
  });
  await schedule('pause', 'study.yaml');
  await json(['run', 'study.yaml', '--until', '2020-06-01'], { cwd });

  await startServe(cwd);
  const [{ id, ...listed }] = await schedule('list');
  expect(listed).toEqual({
    study: 'study.yaml',
    timing: { cron: '0 6 1 1 *', timeZone: 'Europe/Oslo' },
    paused: true,
  });
  await schedule('resume', id);
  await schedule('trigger', id);
  await eventually(() => expect(readdirSync(join(cwd, '.dsi/updates/study.yaml'))).toEqual(['1', '2']));
  await eventually(async () =>
    expect(await schedule('list')).toMatchObject([{ paused: false, last: { status: 'COMPLETED' } }]),
  );

  expect(await dsi(create, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('exists') });
  await schedule('delete', id);
  for (const cron of ['0 6 1', '0 0 30 2 *']) {
    expect(await dsi(create.with(4, cron), { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('cron'),
    });
  }
  expect(await schedule('list')).toEqual([]);
});

test('a damaged database is set aside, and `dsi serve` starts', async () => {
  const cwd = scratchFolder({ '.dsi/servers/serve/temporal.db': 'not SQLite'.repeat(500) });
  const serve = await startServe(cwd);
  const [, aside] = await serve.shows(/moved to (\S+)\. /);
  expect(readFileSync(aside, 'utf8')).toMatch(/^not SQLite/);
});
