import { crossValidate } from '../../core/trust/cross-validate.js';
import type { Validation } from '../../core/trust/evidence.js';
import type { PriorRef, StudyRef } from '../../workflows/types.js';
import { keyOf } from '../store/hash.js';
import { openStudy } from '../study/open-study.js';
import { forecastKey, loadCase } from './case.js';

/** Scores the study's method on members that it takes as truths. */
export async function task(job: {
  root: string;
  study: StudyRef;
  prior: PriorRef;
  truths?: number;
}): Promise<Validation> {
  const study = await openStudy(job.root, job.study);
  const loaded = await loadCase(study, job.prior.key);
  const { inversion, seed } = study.settings;
  return study.store
    .shelf<Validation>('validation')
    .obtain(keyOf(forecastKey(study, job.prior.key, loaded), job.truths), () =>
      crossValidate(loaded, inversion, { seed, truths: job.truths }),
    );
}
