import { randomUUID } from 'node:crypto';
import { mkdir, open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** A name beside `path` for something that is not yet whole. What a crash leaves behind ends in `.partial`. */
export function partialName(path: string): string {
  return `${path}.${randomUUID().slice(0, 8)}.partial`;
}

/** Writes a file whole or not at all, so that a crash or a full disk leaves the old one as it was. */
export async function writeAtomically(
  file: string,
  content: string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  await mkdir(dirname(file), { recursive: true });
  const partial = partialName(file);
  try {
    const handle = await open(partial, 'wx');
    try {
      await writeFile(handle, content);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(partial, file);
  } catch (error) {
    await rm(partial, { force: true });
    throw error;
  }
}

/** The code of a system error, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
