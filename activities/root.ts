import { realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { errorCode } from '../core/atomic.js';
import { InputError } from '../core/problems.js';

/** The real path of a path from workflow input, which must lie under the worker's root, links included. */
export async function underRoot(root: string, path: string): Promise<string> {
  const real = await followLinks(resolve(root, path));
  const way = relative(await realpath(root), real);
  if (way === '..' || way.startsWith(`..${sep}`) || isAbsolute(way)) {
    throw new InputError(
      `${path} lies outside the worker's root. Give a path under ${root}, relative to it.`,
    );
  }
  return real;
}

async function followLinks(path: string): Promise<string> {
  try {
    return await realpath(path);
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' && errorCode(error) !== 'ENOTDIR') {
      throw new InputError(`${JSON.stringify(path)} is not a usable path (${errorCode(error)}).`);
    }
    return join(await followLinks(dirname(path)), basename(path));
  }
}
