import { lstat, readdir, rm } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { HOUR } from '../core/model/time.js';
import { listUpdates } from './forecast/updates.js';
import { unneededSimulations } from './simulation/clean.js';
import { Store } from './store/store.js';

/** Steps between a prior and its results. Results stand on their own, and a later run remakes what it needs. */
const INTERMEDIATE = ['history', 'posterior', 'back-test', 'validation', 'match', 'design', 'grids'];

export interface Unneeded {
  path: string;
  bytes: number;
}

/** What no result needs in the store of a study, which the other studies of its folder share. */
export async function findUnneeded(studyFile: string): Promise<Unneeded[]> {
  const store = new Store(studyFile);
  const studies = await pathsIn(join(store.folder, 'updates'));
  const updates = await Promise.all(
    studies.map((path) => listUpdates(join(store.folder, '..', basename(path)))),
  );
  const priors = new Set(updates.flat().map(({ receipt }) => receipt.prior));

  const inShelf = (kind: string): Promise<string[]> => pathsIn(store.shelf(kind).folder);
  const paths = new Set([
    ...(await Promise.all(INTERMEDIATE.map(inShelf))).flat(),
    ...(await inShelf('prior')).filter((path) => !priors.has(basename(path))),
    ...(await unneededSimulations(store, priors)),
    ...(await abandoned([...studies, ...(await pathsIn(join(store.folder, 'artifacts')))])),
  ]);
  const unneeded: Unneeded[] = [];
  for (const path of paths) unneeded.push({ path, bytes: await sizeOf(path) });
  return unneeded;
}

export async function remove(unneeded: readonly Unneeded[]): Promise<void> {
  for (const { path } of unneeded) await rm(path, { recursive: true, force: true });
}

/** What a crash left half-written in these folders. A worker elsewhere may still be writing the newest. */
async function abandoned(folders: readonly string[]): Promise<string[]> {
  const found: string[] = [];
  for (const path of (await Promise.all(folders.map(pathsIn))).flat()) {
    if (path.endsWith('.partial') && Date.now() - (await lstat(path)).mtimeMs > HOUR) found.push(path);
  }
  return found;
}

async function sizeOf(path: string): Promise<number> {
  const stats = await lstat(path);
  let bytes = stats.isDirectory() ? 0 : stats.size;
  if (stats.isDirectory()) for (const inner of await pathsIn(path)) bytes += await sizeOf(inner);
  return bytes;
}

async function pathsIn(folder: string): Promise<string[]> {
  return (await readdir(folder).catch(() => [])).map((name) => join(folder, name));
}
