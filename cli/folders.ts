import { realpath, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { InputError } from '../core/problems.js';

/** The real path of a folder that is to be a worker's root. */
export async function rootFolder(path: string): Promise<string> {
  const target = await locate(path);
  if (target && !target.file) return target.folder;
  throw new InputError(`${path} is not a folder. Name the folder that holds the studies.`);
}

/** What an argument names on disk, as real paths: a folder, or a file in one. */
export async function locate(path: string): Promise<{ folder: string; file?: string } | undefined> {
  const real = await realpath(path).catch(() => undefined);
  if (real === undefined) return undefined;
  return (await stat(real)).isDirectory() ? { folder: real } : { folder: dirname(real), file: real };
}
