import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ScheduleAlreadyRunning } from '@temporalio/client';
import { isUnder } from '../activities/root.js';
import type { DsiSchedule, Timing } from '../client/schedules.js';
import { InputError } from '../core/problems.js';
import { readStudy } from '../core/study/read-study.js';
import { claimOn, runningServe, servedRoots, takeClaim } from '../worker/local/claims.js';
import { locate } from './folders.js';
import type { ServerOptions } from './options.js';
import { withOwnServer } from './servers/own-server.js';
import { configuredCluster, connectToCluster, connectToLocal, type Site } from './servers/site.js';
import { noWorker, pathForWorkers, rootOf, workersOn } from './servers/workers.js';
import { checkedStudy } from './session.js';
import { print, printJson, say, shortPath, table } from './terminal.js';

export interface ScheduleOptions extends ServerOptions {
  json?: boolean;
}

export interface CreateOptions extends ScheduleOptions {
  cron?: string;
  every?: number;
  timeZone?: string;
  id?: string;
}

const DONE = { trigger: 'Triggered', pause: 'Paused', resume: 'Resumed', delete: 'Deleted' };
export type Verb = keyof typeof DONE;

export async function create(path: string, options: CreateOptions): Promise<void> {
  const timing = timingOf(options);
  const file = await checkedStudy(path);
  const { until } = (await readStudy(file)).settings.observations;
  const newRoot = isUnder(process.cwd(), file) ? process.cwd() : dirname(file);

  await withSchedules(dirname(file), { ...options, newRoot }, async (site) => {
    const study = pathForWorkers(await rootOf(site, options), file);
    const schedule = await site.dsi.schedules.create({ study }, timing, options).catch(explainRefusal);
    if (!schedule.nextAt) {
      await site.dsi.schedules.delete(schedule.id);
      throw new InputError(`--cron '${options.cron}' names no time to come.`);
    }
    if (until)
      say(`Warning: the study's history stops at ${until}. Remove observations.until to take in new data.`);
    if (options.json) printJson(schedule);
    else print(describe([schedule]));
    await sayIfNobodyWorks(site);
  });
}

export async function list(path: string, options: ScheduleOptions): Promise<void> {
  const place = await locate(path);
  if (!place) throw new InputError(`There is no ${path}.`);
  const found = await withSchedules(place.folder, options, async (site) => {
    const schedules = await site.dsi.schedules.list();
    if (schedules.length > 0) await sayIfNobodyWorks(site);
    return schedules;
  });
  if (options.json) printJson(found ?? []);
  else print(found?.length ? describe(found) : 'There are no schedules.');
}

export async function change(verb: Verb, name: string, options: ScheduleOptions): Promise<void> {
  const file = (await locate(name))?.file;
  const changed = await withSchedules(file ? dirname(file) : process.cwd(), options, async (site) => {
    const root = await rootOf(site, options);
    const all = await site.dsi.schedules.list();
    const ids = all
      .filter(({ id, study }) => id === name || resolve(root, study) === file)
      .map(({ id }) => id);
    if (ids.length > 1) throw new InputError(`${name} has several schedules: ${ids.join(', ')}. Name one.`);
    if (ids.length === 0) return undefined;
    await site.dsi.schedules[verb](ids[0]);
    if (verb === 'trigger' || verb === 'resume') await sayIfNobodyWorks(site);
    return ids[0];
  });
  if (!changed)
    throw new InputError(`There is no schedule for ${name}. \`dsi schedule list\` shows them all.`);
  if (options.json) printJson({ id: changed });
  else print(`${DONE[verb]} ${changed}.`);
}

/**
 * Schedules live on the cluster, or in the database of a folder's `dsi serve`. If that is not running, a server
 * opens its database for the moment. Where there is none either, one is made in `newRoot`, or nothing is done.
 */
async function withSchedules<Result>(
  folder: string,
  options: ServerOptions & { newRoot?: string },
  work: (site: Site) => Promise<Result>,
): Promise<Result | undefined> {
  const cluster = configuredCluster();
  if (cluster) return work(await connectToCluster(cluster, options));
  for (; ; await sleep(200)) {
    const served = runningServe(folder);
    if (served) return work(await connectToLocal(served));
    const root = servedRoots(folder).at(0) ?? options.newRoot;
    if (root === undefined) return undefined;
    const lock = takeClaim(root, 'serve');
    if (lock) return withOwnServer({ root, kind: 'serve', lock }, work);
    const other = claimOn(root, 'serve');
    if (other && !runningServe(folder))
      throw new Error(`The \`dsi serve\` of ${root} runs on ${other.host}. Run this there.`);
  }
}

async function sayIfNobodyWorks(site: Site): Promise<void> {
  if (site.claim && !site.claim.ui) {
    say(
      `No server is running. This is saved, but nothing fires until \`dsi serve ${shortPath(site.claim.root)}\` runs.`,
    );
  } else if (!site.claim && (await workersOn(site)).length === 0) {
    say(`Warning: ${noWorker(site)}`);
  }
}

function timingOf({ cron, every, timeZone }: CreateOptions): Timing {
  if (cron !== undefined) return { cron, timeZone };
  if (every === undefined) throw new InputError("Say when: --cron '0 6 1 * *', or --every 7d.");
  if (timeZone) say('An interval does not depend on the time zone. For a time of day, use --cron.');
  return { everySeconds: every };
}

function explainRefusal(error: unknown): never {
  if (error instanceof ScheduleAlreadyRunning) {
    throw new InputError(
      `The schedule ${error.scheduleId} exists. Delete it first, or name another with --id.`,
    );
  }
  // This is how the SDK reports an argument that the server refuses.
  if (error instanceof TypeError) {
    throw new InputError(
      `The server refuses this schedule: ${error.message}. A cron expression is 'minute hour day month weekday'.`,
    );
  }
  throw error;
}

function describe(schedules: DsiSchedule[]): string {
  const time = (date?: Date): string => date?.toISOString().replace(/T(.{8}).*/, ' $1') ?? '–';
  const rows = schedules.map(({ id, study, timing, paused, nextAt, last }) => [
    id,
    study,
    describeTiming(timing),
    time(last?.at),
    last?.status?.toLowerCase() ?? '–',
    paused ? 'paused' : time(nextAt),
  ]);
  return table([['Schedule', 'Study', 'When', 'Last (UTC)', 'Outcome', 'Next (UTC)'], ...rows]);
}

function describeTiming(timing?: Timing): string {
  if (!timing) return '–';
  if ('cron' in timing) return `${timing.cron} (${timing.timeZone ?? 'UTC'})`;
  const { everySeconds } = timing;
  const [unit, length] = Object.entries({ d: 86_400, h: 3600, m: 60 }).find(
    ([, length]) => everySeconds % length === 0,
  ) ?? ['s', 1];
  return `every ${everySeconds / length}${unit}`;
}
