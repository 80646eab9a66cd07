import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Shelf, Store } from '../store/store.js';
import { Attempt, homeOf, runsFolder } from './member/attempt.js';
import { isClaimed } from './member/claim.js';
import { failuresOf, gatheringsOf, resultsOf } from './member/results.js';
import { plansOf } from './plan/plan.js';

interface Entry<Value> {
  file: string;
  value: Value | undefined;
}

/**
 * The files and folders of simulations that nothing needs. Kept are the members of the `priors` with these keys,
 * and those of each study as it was last run, which may have been interrupted. Of their attempts the logs stay.
 */
export async function unneededSimulations(store: Store, priors: ReadonlySet<string>): Promise<string[]> {
  const [gatherings, plans] = [await entriesOf(gatheringsOf(store)), await entriesOf(plansOf(store))];
  const latest = new Map(plans.flatMap(({ value }) => (value ? [[value.studyName, value.study]] : [])));
  const isCurrent = (name: string, snapshot: string): boolean =>
    latest.get(name) === snapshot && existsSync(join(dirname(store.folder), name));
  const kept = [
    ...gatherings.filter(({ value }) => value && priors.has(value.prior)),
    ...plans.filter(({ value }) => value && isCurrent(value.studyName, value.study)),
  ];
  const members = kept.flatMap(({ value }) => value?.members ?? []);

  const memberShelves = [resultsOf(store), failuresOf(store)];
  const needed = new Set([
    ...kept.map(({ file }) => file),
    ...memberShelves.flatMap((shelf) => members.map(({ key }) => shelf.fileOf(key))),
  ]);
  const shelves = [gatheringsOf(store), plansOf(store), ...memberShelves];
  const artifacts = (await Promise.all(shelves.map(({ folder }) => pathsIn(folder)))).flat();
  const homes = new Set(members.map((member) => homeOf(store, member)));
  return [...artifacts.filter((file) => !needed.has(file)), ...(await unneededRuns(store, homes))];
}

async function unneededRuns(store: Store, needed: ReadonlySet<string>): Promise<string[]> {
  const unneeded: string[] = [];
  for (const home of await pathsIn(runsFolder(store))) {
    if (await isClaimed(home)) continue;
    if (!needed.has(home)) unneeded.push(home);
    else {
      // An unsettled attempt may have a job that still runs, or output that is not yet stored.
      const latest = await Attempt.latest(home);
      const folders = (await pathsIn(home)).filter((path) => /attempt-\d+$/.test(path));
      unneeded.push(...folders.filter((folder) => folder !== latest?.folder || latest.isSettled));
    }
  }
  return unneeded;
}

/** Oldest first. */
async function entriesOf<Value extends object>(shelf: Shelf<Value>): Promise<Entry<Value>[]> {
  const entries: (Entry<Value> & { time: number })[] = [];
  for (const file of await pathsIn(shelf.folder)) {
    const key = /[0-9a-f]{64}$/.exec(file)?.[0];
    if (key) entries.push({ file, value: await shelf.find(key), time: (await stat(file)).mtimeMs });
  }
  return entries.sort((a, b) => a.time - b.time);
}

/** Without what is being written at this moment. */
async function pathsIn(folder: string): Promise<string[]> {
  const names = existsSync(folder) ? await readdir(folder) : [];
  return names.filter((name) => !/^\.|\.partial$/.test(name)).map((name) => join(folder, name));
}
