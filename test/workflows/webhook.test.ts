import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { scratchFolder, writeFiles } from '../support/folders.js';
import { smallStudy } from '../support/small-study.js';
import { useTemporal } from '../support/temporal.js';

const temporal = useTemporal();
const SECRET = 'hush-4711';

async function setUp() {
  const calls: { url?: string; authorization?: string; body: unknown }[] = [];
  const server = createServer((request, response) => {
    void json(request).then((body) => {
      calls.push({ url: request.url, authorization: request.headers.authorization, body });
      response.end();
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  vi.stubEnv('HOOK_URL', `http://127.0.0.1:${(server.address() as AddressInfo).port}/${SECRET}`);
  vi.stubEnv('HOOK_TOKEN', SECRET);

  const root = scratchFolder(smallStudy({ webhook: { urlEnv: 'HOOK_URL', tokenEnv: 'HOOK_TOKEN' } }));
  const { dsi, client } = await temporal.worker({ root });
  const start = () => dsi.start('dsiForecast', { study: 'study.yaml' });
  const historyText = async (workflowId: string) => {
    const history = await client.workflow.getHandle(workflowId).fetchHistory();
    return JSON.stringify(history, (key, value) =>
      key === 'data' ? Buffer.from(value, 'base64').toString() : value,
    );
  };
  return { root, server, calls, start, historyText };
}

test('the webhook gets the headline figures and failures, and its secrets stay out of the history', async () => {
  const { root, calls, start, historyText } = await setUp();
  const run = await start();
  const { headline } = await run.result();
  expect(calls).toMatchObject([
    {
      url: `/${SECRET}`,
      authorization: `Bearer ${SECRET}`,
      body: { event: 'forecast', name: 'small', headline },
    },
  ]);
  expect(await historyText(run.workflowId)).toContain('study.yaml');
  expect(await historyText(run.workflowId)).not.toContain(SECRET);

  expect(JSON.parse(readFileSync(join(root, 'results/summary.json'), 'utf8')).settings).not.toHaveProperty(
    'webhook',
  );

  writeFiles(root, { 'observations.csv': 'VECTOR,DATE,VALUE,ERROR\nWOPR:P1,2020-03-01,400,-1\n' });
  await expect((await start()).result()).rejects.toThrow();
  expect(calls[1].body).toMatchObject({
    event: 'failure',
    error: expect.stringContaining('observations.csv:2'),
  });
});

test('a dead webhook gives a warning, and the forecast stands', async () => {
  const { server, start, historyText } = await setUp();
  server.removeAllListeners('request').on('request', (request) => request.destroy());
  const run = await start();
  expect((await run.result()).warnings).toContainEqual({
    code: 'webhook-failed',
    message: expect.stringContaining('could not be reached'),
  });
  expect(await historyText(run.workflowId)).not.toContain(SECRET);
});
