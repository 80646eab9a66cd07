// Every forecast of a study stays in `.dsi/updates/<study file>/<number>/`: its result files, and a receipt.
import { copyFile, mkdir, readdir, readFile, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { errorCode, partialName, writeAtomically } from '../../core/atomic.js';
import { hashFile } from '../../core/hash.js';
import type { Instant } from '../../core/model/time.js';
import type { Summary } from '../../core/results/summary.js';
import { Store } from '../store/store.js';

const RECEIPT = 'update.json';

/** What an update was made from, and what it holds. */
export interface Receipt {
  formatVersion: 1;
  /** See `forecastKey`. */
  key: string;
  /** The store's key of its prior. */
  prior: string;
  /** The last observed date of each vector. */
  observedUntil: Record<string, Instant>;
  /** SHA-256 of each result file, by its path in the folder. */
  files: Record<string, string>;
}

export interface Update {
  number: number;
  folder: string;
  summary: Summary;
  receipt: Receipt;
}

function updatesFolder(studyFile: string): string {
  return join(new Store(studyFile).folder, 'updates', basename(studyFile));
}

async function updateNumbers(studyFile: string): Promise<number[]> {
  const names = await readdir(updatesFolder(studyFile)).catch(unlessAbsent([]));
  return names
    .filter((name) => /^\d+$/.test(name))
    .map(Number)
    .sort((a, b) => a - b);
}

/** A study's readable updates, oldest first. */
export async function listUpdates(studyFile: string): Promise<Update[]> {
  const updates: Update[] = [];
  for (const number of await updateNumbers(studyFile)) {
    const folder = join(updatesFolder(studyFile), String(number));
    const summary = await readJson<Summary>(join(folder, 'summary.json'));
    const receipt = await readJson<Receipt>(join(folder, RECEIPT));
    if (summary?.headline && receipt?.files) updates.push({ number, folder, summary, receipt });
  }
  return updates;
}

export async function isIntact({ folder, receipt }: Update): Promise<boolean> {
  for (const [name, hash] of Object.entries(receipt.files)) {
    if ((await hashOrNothing(join(folder, name))) !== hash) return false;
  }
  return true;
}

/** Adds an update whole or not at all. If another run takes its number meanwhile, this fails, to be retried. */
export async function addUpdate(
  studyFile: string,
  madeFrom: Pick<Receipt, 'key' | 'prior' | 'observedUntil'>,
  write: (folder: string, number: number) => Promise<Summary>,
): Promise<Update> {
  const number = ((await updateNumbers(studyFile)).at(-1) ?? 0) + 1;
  const folder = join(updatesFolder(studyFile), String(number));
  const partial = partialName(folder);
  try {
    await mkdir(partial, { recursive: true });
    const summary = await write(partial, number);
    const receipt: Receipt = { formatVersion: 1, ...madeFrom, files: {} };
    for (const name of await filesIn(partial)) receipt.files[name] = await hashFile(join(partial, name));
    await writeAtomically(join(partial, RECEIPT), JSON.stringify(receipt));
    await rename(partial, folder);
    return { number, folder, summary, receipt };
  } finally {
    await rm(partial, { recursive: true, force: true });
  }
}

/** Copies an update's results to a folder. Nothing there is replaced until all is copied, and other files stay. */
export async function copyResults(from: string, to: string): Promise<void> {
  const copies: { partial: string; target: string }[] = [];
  const names = await filesIn(from);
  try {
    for (const name of names) {
      const [source, target] = [join(from, name), join(to, name)];
      const present = await hashOrNothing(target);
      if (name === RECEIPT || (present && present === (await hashFile(source)))) continue;
      const partial = partialName(target);
      copies.push({ partial, target });
      await mkdir(dirname(target), { recursive: true });
      await copyFile(source, partial);
    }
    for (const { partial, target } of copies) await rename(partial, target);
  } finally {
    for (const { partial } of copies) await rm(partial, { force: true });
  }
  await removeLeftovers(from, to, names);
}

/** Removes what a killed copy left, and untouched files of earlier updates that would pass for this one's. */
async function removeLeftovers(from: string, to: string, current: readonly string[]): Promise<void> {
  for (const name of await readdir(to)) {
    if (/\.[0-9a-f]{8}\.partial$/.test(name)) await rm(join(to, name), { force: true });
  }
  for (const sibling of await readdir(dirname(from), { withFileTypes: true })) {
    const receipt = sibling.isDirectory()
      ? await readJson<Receipt>(join(dirname(from), sibling.name, RECEIPT))
      : undefined;
    for (const [name, hash] of Object.entries(receipt?.files ?? {})) {
      if (!current.includes(name) && (await hashOrNothing(join(to, name))) === hash) await rm(join(to, name));
    }
  }
}

async function filesIn(folder: string, top = folder): Promise<string[]> {
  const files: string[] = [];
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    files.push(...(entry.isDirectory() ? await filesIn(path, top) : [relative(top, path)]));
  }
  return files.sort();
}

function hashOrNothing(file: string): Promise<string | undefined> {
  return hashFile(file).catch(unlessAbsent(undefined));
}

async function readJson<Value>(file: string): Promise<Value | undefined> {
  const text = await readFile(file, 'utf8').catch(unlessAbsent(''));
  try {
    return JSON.parse(text) as Value;
  } catch {
    return undefined;
  }
}

function unlessAbsent<Value>(fallback: Value): (error: unknown) => Value {
  return (error) => {
    if (errorCode(error) === 'ENOENT') return fallback;
    throw error;
  };
}
