import { readFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { writeAtomically } from '../core/atomic.js';
import { checkWritable } from './forecast.js';
import type { ServerOptions } from './options.js';
import { describeScores } from './scores.js';
import { checkedStudy, runStudy } from './session.js';
import { print, printJson, shortPath } from './terminal.js';

export interface ValidateOptions extends ServerOptions {
  out?: string;
  methods?: string[];
  truths?: number;
  json?: boolean;
}

/** Cross-validates a study, copies the scores out of the store, and prints them. */
export async function validate(path: string, options: ValidateOptions): Promise<void> {
  const out = resolve(options.out ?? join(dirname(await checkedStudy(path)), 'results'));
  await checkWritable(out);
  const { methods, truths } = options;
  const { result, root } = await runStudy(path, 'dsiValidate', { methods, truths }, options);
  const file = join(out, 'validation.json');
  await writeAtomically(file, await readFile(resolve(root, result.file), 'utf8'));

  if (options.json) printJson({ ...result, file });
  else print(`\n${describeScores(result.validations)}\n\nScores: ${shortPath(file)}`);
}
