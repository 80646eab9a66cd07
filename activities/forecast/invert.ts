import { autoForecast } from '../../core/auto/auto.js';
import type { Case } from '../../core/forecast/case.js';
import { forecastByMethod } from '../../core/forecast/named-method.js';
import { defaultBackend } from '../../core/linalg/backend.js';
import type { Study } from '../../core/study/study.js';
import type { PosteriorRef, PriorRef, StudyRef } from '../../workflows/types.js';
import { openStudy } from '../study/open-study.js';
import { forecastKey, loadCase, withoutOutliers } from './case.js';
import { type Posterior, posteriors } from './posterior.js';

/** Conditions the original prior on all observations so far. An earlier posterior would count data twice. */
export async function task(job: { root: string; study: StudyRef; prior: PriorRef }): Promise<PosteriorRef> {
  const study = await openStudy(job.root, job.study);
  const loaded = await loadCase(study, job.prior.key);
  const key = forecastKey(study, job.prior.key, loaded);
  const method = study.settings.inversion.method === 'auto' ? byAuto : byNamedMethod;
  await posteriors(study).obtain(key, () => method(loaded, study.settings));
  return { key };
}

function byAuto(given: Case, { inversion, seed }: Study): Posterior {
  const { name: backend, warning } = defaultBackend();
  const { posterior, choice, validation, warnings, ...rest } = autoForecast(given, inversion, seed);
  return {
    ...rest,
    ensemble: posterior,
    warnings: warning ? [...warnings, warning] : warnings,
    account: { backend, choice, validation },
  };
}

function byNamedMethod(given: Case, { inversion, seed }: Study): Posterior {
  const backend = defaultBackend().name;
  const screened = withoutOutliers(given, inversion);
  const { observations, excluded } = screened;
  const { posterior, warnings, seconds, rank, converged } = forecastByMethod(
    { ...given, observations },
    inversion,
    seed,
  );
  return {
    ensemble: posterior,
    observations,
    excluded,
    warnings: [...screened.warnings, ...warnings],
    seconds: { inversion: seconds, validation: 0 },
    account: { backend, rank, converged },
  };
}
