import { existsSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { serverFolder, type ServerKind } from './claims.js';
import { type DevServer, type DevServerOptions, startDevServer } from './dev-server.js';
import type { Lock } from './lock.js';
import { freePort, LOOPBACK } from './ports.js';
import { temporalCli } from './temporal-cli.js';

export interface LocalServerOptions {
  root: string;
  kind: ServerKind;
  /** From `takeClaim`. */
  lock: Lock;
  /** Default: any free one. */
  port?: number;
  uiPort?: number;
  say: (line: string) => void;
}

export interface LocalServer {
  address: string;
  /** Rejects if the server ends and cannot be started again. */
  lost: Promise<never>;
  stop(): Promise<void>;
}

const SQLITE_FILES = ['', '-journal', '-wal', '-shm'];
const DAMAGED = /malformed|not a database|no such (table|column)/i;
const START_ATTEMPTS = 3;

/** A Temporal server with its database in a store. If its process dies, it is started again. */
export async function startLocalServer(options: LocalServerOptions): Promise<LocalServer> {
  const { root, kind, lock, uiPort, say } = options;
  const database = join(serverFolder(root, kind), 'temporal.db');
  // The store has all finished work. Old workflows would only wait for dead workers, on an outdated study.
  const forget = async (): Promise<void> => {
    if (kind === 'run') for (const suffix of SQLITE_FILES) await rm(database + suffix, { force: true });
  };
  const program = await temporalCli(say);
  let settings: DevServerOptions;
  let starting = persistently(async () => {
    await forget();
    settings = {
      program,
      database,
      uiPort,
      port: options.port ?? (await freePort()),
      keepOpen: lock.descriptor,
    };
    return startOrSetAside(settings, database, say);
  });
  await starting;

  let stopping = false;
  const lost = (async (): Promise<never> => {
    for (;;) {
      await (
        await starting
      ).ended;
      if (stopping) return new Promise(() => {});
      say('The local Temporal server ended. Starting it again.');
      starting = persistently(() => startDevServer(settings));
    }
  })();
  lost.catch(() => {});

  return {
    address: `${LOOPBACK}:${settings!.port}`,
    lost,
    async stop() {
      stopping = true;
      await (await starting.catch(() => undefined))?.stop();
      await forget();
    },
  };
}

/** Another process can take a free port before the server does. */
async function persistently(start: () => Promise<DevServer>): Promise<DevServer> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await start();
    } catch (error) {
      if (attempt === START_ATTEMPTS) throw error;
    }
  }
}

async function startOrSetAside(
  settings: DevServerOptions,
  database: string,
  say: (line: string) => void,
): Promise<DevServer> {
  try {
    return await startDevServer(settings);
  } catch (error) {
    if (!DAMAGED.test(String(error))) throw error;
  }
  const aside = `${database}.damaged-${Date.now()}`;
  for (const suffix of SQLITE_FILES) {
    if (existsSync(database + suffix)) await rename(database + suffix, aside + suffix);
  }
  say(
    `The server's database is damaged, and was moved to ${aside}. ` +
      'Simulations and results are safe, but schedules must be created again.',
  );
  return startDevServer(settings);
}
