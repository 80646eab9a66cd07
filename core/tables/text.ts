import { isUtf8 } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { errorCode } from '../atomic.js';
import { InputError } from '../problems.js';

/** A little under the longest string that Node can hold. */
const MOST_MEGABYTES = 500;

const UNREADABLE: Record<string, string> = {
  ENOENT: 'There is no such file. Paths in a study are relative to the study file.',
  ENOTDIR: 'There is no such file: a part of its path is not a folder.',
  ENAMETOOLONG: 'There is no such file: its name is too long.',
  EACCES: 'This user may not read the file. Check its permissions.',
  ELOOP: 'The file is a link that leads in a circle.',
};

/** A text file, in whichever encoding it was saved, with every line ending as `\n`. */
export async function readText(file: string): Promise<string> {
  return decodeText(await readBytes(file));
}

/** A file that the user named. That it is missing, unreadable or too large is bad input. */
export async function readBytes(file: string): Promise<Buffer> {
  const refuse = (message: string): InputError => new InputError({ file, message });
  try {
    const status = await stat(file);
    // A pipe or a device might never end.
    if (!status.isFile()) throw refuse(`This is ${status.isDirectory() ? 'a folder, ' : ''}not a file.`);
    if (status.size > MOST_MEGABYTES * 1e6) {
      throw refuse(`The file is over the limit of ${MOST_MEGABYTES} MB. Split it, or leave columns out.`);
    }
    return await readFile(file);
  } catch (error) {
    const message = UNREADABLE[errorCode(error) ?? ''];
    throw message ? refuse(message) : error;
  }
}

/** Decodes UTF-8, UTF-16 or Windows-1252, and drops marks, padding and the end-of-file sign of DOS. */
export function decodeText(bytes: Buffer): string {
  let text = decode(bytes);
  for (const stray of ['\uFEFF', '\0', '\x1A']) if (text.includes(stray)) text = text.replaceAll(stray, '');
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

function decode(bytes: Buffer): string {
  const wide = utf16Order(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Letter by letter, since a file that two programs have added to can hold both encodings.
  return bytes
    .toString('latin1')
    .replace(/[\x80-\xFF]+/g, (run) => decodeLetters(Buffer.from(run, 'latin1')));
}

const windows1252 = new TextDecoder('windows-1252');

function decodeLetters(bytes: Buffer): string {
  // Without `stream`, some releases of Node take this code page for Latin-1, and lose € and –.
  return isUtf8(bytes) ? bytes.toString('utf8') : windows1252.decode(bytes, { stream: true });
}

/** Tells UTF-16 by its mark, or else by the zero half of each ASCII character. */
function utf16Order([a, b, c, d]: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}
