import type { Case } from '../../core/forecast/case.js';
import { forecastByMethod } from '../../core/forecast/named-method.js';
import { defaultBackend } from '../../core/linalg/backend.js';
import type { Study } from '../../core/study/study.js';
import type { PosteriorRef, PriorRef, StudyRef } from '../../workflows/types.js';
import { openStudy } from '../study/open-study.js';
import { forecastKey, loadCase } from './case.js';
import { type Posterior, posteriors } from './posterior.js';

/** Conditions the original prior on all observations so far. An earlier posterior would count data twice. */
export async function task(job: { root: string; study: StudyRef; prior: PriorRef }): Promise<PosteriorRef> {
  const study = await openStudy(job.root, job.study);
  const loaded = await loadCase(study, job.prior.key);
  const key = forecastKey(study, job.prior.key, loaded);
  await posteriors(study).obtain(key, () => byNamedMethod(loaded, study.settings));
  return { key };
}

function byNamedMethod(given: Case, { inversion, seed }: Study): Posterior {
  const { observations } = given;
  const backend = defaultBackend().name;
  const { posterior, warnings, seconds, rank, converged } = forecastByMethod(
    given,
    { ...inversion, method: inversion.method === 'dsi' ? 'dsi' : 'dsi-esmda' },
    seed,
  );
  return {
    ensemble: posterior,
    observations,
    excluded: [],
    warnings,
    seconds: { inversion: seconds, validation: 0 },
    account: { backend, rank, converged },
  };
}
