import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This file runs from dist/core when built, and from core in unit tests.
const above = dirname(dirname(fileURLToPath(import.meta.url)));
const root = existsSync(join(above, 'package.json')) ? above : dirname(above);

/** The path of a file that ships with this package. */
export function packagePath(...parts: string[]): string {
  return join(root, ...parts);
}

export const packageVersion = (
  JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string }
).version;
