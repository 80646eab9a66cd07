import { expect } from 'vitest';
import { dsi, eventually, startDsi } from '../support/cli.js';

/** What a command that must succeed prints with `--json`. */
export async function json(args: string[], options: Parameters<typeof dsi>[1]) {
  const { status, stdout, stderr } = await dsi([...args, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

export async function startServe(root: string) {
  const serve = startDsi(['serve', root, '--port=0', '--ui-port=0', '--report-port=0', '--json']);
  await serve.shows(/^}$/m);
  const addresses: Record<'address' | 'ui' | 'start' | 'reports', string> = JSON.parse(serve.output.stdout);
  return { ...serve, ...addresses };
}

export const noProcessIsLeft = (command: ReturnType<typeof startDsi>) =>
  eventually(() => expect(command.processes()).toEqual([]));
