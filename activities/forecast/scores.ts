import { realpath } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { writeAtomically } from '../../core/atomic.js';
import { packageVersion } from '../../core/package.js';
import type { Validation } from '../../core/trust/evidence.js';
import type { StudyRef, ValidateResult } from '../../workflows/types.js';
import { keyOf } from '../store/hash.js';
import { openStudy } from '../study/open-study.js';

/** Keeps the scores of a cross-validation in the store, as JSON. */
export async function storeScores(
  root: string,
  ref: StudyRef,
  validations: Validation[],
): Promise<ValidateResult> {
  const { settings, store, file: studyFile } = await openStudy(root, ref);
  const scores = {
    formatVersion: 1,
    name: settings.name,
    assumes: 'The real field is like the members of the prior.',
    validations,
    settings,
    version: packageVersion,
  };
  const file = join(
    store.folder,
    'validations',
    basename(studyFile),
    keyOf(scores).slice(0, 12),
    'validation.json',
  );
  await writeAtomically(file, `${JSON.stringify(scores, null, 2)}\n`);
  return { file: relative(await realpath(root), file), validations };
}
