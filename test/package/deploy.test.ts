import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, parseAllDocuments } from 'yaml';
import { workerCommand } from '../../cli/commands/worker.js';
import { projectRoot } from '../support/needs.js';

const read = (file: string) => readFileSync(join(projectRoot, 'deploy', file), 'utf8');

/** What `dsi worker` makes of a command line. It throws on an option that it does not know. */
function understood(line: string[]) {
  const command = workerCommand()
    .exitOverride()
    .action(() => {});
  return command.parse(line.slice(line.indexOf('worker') + 1), { from: 'user' }).opts();
}

const entrypoint: string[] = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(read('Dockerfile'))![1]);

test("Compose's workers serve each other's queues and the published report port", () => {
  const { worker, simulation } = parse(read('compose.yaml'), { merge: true }).services;
  const main = understood([...entrypoint, ...worker.command]);
  expect(understood([...entrypoint, ...simulation.command]).taskQueue).toBe(main.simulationQueue);
  expect(worker.ports).toEqual([`127.0.0.1:${new URL(main.reportUrl).port}:${main.reportPort}`]);
});

test('Kubernetes probes the ports that the image opens, and waits out the grace', () => {
  const pod = parseAllDocuments(read('kubernetes.yaml')).at(-1)!.toJS().spec.template.spec;
  const { healthPort, metricsPort, grace } = understood([...entrypoint, ...pod.containers[0].args]);
  expect(pod.containers[0].ports).toEqual([
    { name: 'health', containerPort: healthPort },
    { name: 'metrics', containerPort: metricsPort },
  ]);
  expect(pod.terminationGracePeriodSeconds).toBeGreaterThan(grace);
});

test('systemd waits out the grace', () => {
  const setting = (name: string) => new RegExp(`^${name}=(.*)$`, 'm').exec(read('dsi-worker.service'))![1];
  expect(Number(setting('TimeoutStopSec'))).toBeGreaterThan(
    understood(setting('ExecStart').split(' ')).grace,
  );
});
