import { realpath } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { writeAtomically } from '../../core/base/files.js';
import { keyOf } from '../../core/base/hash.js';
import { packageVersion } from '../../core/base/package.js';
import { timed } from '../../core/base/time.js';
import { scoreBackTest } from '../../core/validation/back-test.js';
import { runCrossValidation } from '../../core/validation/cross-validate.js';
import { forecastFromOrigins } from '../../core/validation/origins.js';
import type { Validation } from '../../core/validation/scores.js';
import type {
  PosteriorRef,
  PriorRef,
  StudyRef,
  TimedBackTest,
  ValidateResult,
} from '../../workflows/contracts.js';
import { openStudy } from '../store/open-study.js';
import { stepKey } from '../store/store.js';
import { loadCase } from './case.js';
import { backTests, posteriors } from './invert.js';

/** Forecasts the real history from earlier origins. The inversion has mostly done so already. */
export async function backTestCase(
  root: string,
  ref: StudyRef,
  prior: PriorRef,
  posterior: PosteriorRef,
): Promise<TimedBackTest> {
  const study = await openStudy(root, ref);
  return backTests(study).obtain(stepKey('back-test', posterior), async () => {
    const { observations } = await posteriors(study).get(posterior.key);
    const [all, { inversion, seed }] = [await loadCase(root, ref, prior), study.settings];
    return timed(() =>
      scoreBackTest({ ...all, observations }, forecastFromOrigins(all, inversion, seed), seed),
    );
  });
}

/** Scores the study's method on members that it takes as truths. */
export async function crossValidateCase(
  root: string,
  ref: StudyRef,
  prior: PriorRef,
  { truths }: { truths?: number },
): Promise<Validation> {
  const loaded = await loadCase(root, ref, prior);
  const { store, settings } = loaded.study;
  return store
    .artifacts<Validation>('validation')
    .obtain(stepKey('validation', { case: loaded.key, truths }), () =>
      runCrossValidation(loaded, settings.inversion, { seed: settings.seed, truths }),
    );
}

/** Keeps the scores of a cross-validation in the store, as JSON. */
export async function writeScores(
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
  const file = join(store.validations(studyFile), keyOf(scores).slice(0, 12), 'validation.json');
  await writeAtomically(file, `${JSON.stringify(scores, null, 2)}\n`);
  return { file: relative(await realpath(root), file), validations };
}
