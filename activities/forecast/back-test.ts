import { backTest } from '../../core/trust/back-test.js';
import type { PosteriorRef, PriorRef, StudyRef, TimedBackTest } from '../../workflows/types.js';
import { keyOf } from '../store/hash.js';
import { openStudy } from '../study/open-study.js';
import { loadCase } from './case.js';
import { posteriors } from './posterior.js';

/** Hides the last part of the history, and forecasts it in the way that `auto` chose. */
export async function task(job: {
  root: string;
  study: StudyRef;
  prior: PriorRef;
  posterior: PosteriorRef;
}): Promise<TimedBackTest> {
  const study = await openStudy(job.root, job.study);
  return study.store.shelf<TimedBackTest>('back-test').obtain(keyOf(job.posterior.key), async () => {
    const { observations, account } = await posteriors(study).get(job.posterior.key);
    const given = { ...(await loadCase(study, job.prior.key)), observations };
    const { inversion, seed } = study.settings;
    const began = performance.now();
    const result = backTest(given, { ...inversion, pin: account.choice?.pin }, seed);
    return { result, seconds: (performance.now() - began) / 1000 };
  });
}
