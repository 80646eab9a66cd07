import { withTotals } from '../../core/forecast/totals.js';
import { defaultBackend } from '../../core/linalg/backend.js';
import { type Ensemble, indexVectors } from '../../core/model/ensemble.js';
import { predict } from '../../core/model/observations.js';
import { InputError, listSome } from '../../core/problems.js';
import type { Match } from '../../workflows/matching.js';
import type { PosteriorRef, PriorRef, StudyRef } from '../../workflows/types.js';
import { openStudy } from '../study/open-study.js';
import { forecastKey, loadCase, withoutOutliers } from './case.js';
import { posteriors } from './posterior.js';

/** Takes what the matched members of `es-mda` simulate as the posterior. */
export async function task(job: {
  root: string;
  study: StudyRef;
  prior: PriorRef;
  match: Match;
}): Promise<PosteriorRef> {
  const study = await openStudy(job.root, job.study);
  const loaded = await loadCase(study, job.prior.key);
  const matched = await study.priors.get(job.match.ensemble.key);
  const { observations, excluded, warnings } = withoutOutliers(loaded, study.settings.inversion);
  const { name: backend, warning } = defaultBackend();
  const known = new Set(loaded.warnings.map(({ message }) => message));
  const key = forecastKey(study, job.prior.key, loaded);
  await posteriors(study).put(key, {
    ensemble: alignWith(loaded.prior, withTotals(matched.ensemble).ensemble),
    observations,
    excluded,
    warnings: [
      ...warnings,
      ...matched.warnings.filter(({ message }) => !known.has(message)),
      ...(warning ? [warning] : []),
    ],
    seconds: { inversion: job.match.ensemble.seconds, validation: 0 },
    account: { backend, members: { used: matched.ensemble.members.length, excluded: matched.excluded } },
    design: job.match.design,
  });
  return { key };
}

/** New runs may report on other dates, or list their vectors in another order. */
function alignWith(prior: Ensemble, matched: Ensemble): Ensemble {
  const present = indexVectors(matched);
  const missing = prior.vectors.filter(({ name }) => !present.has(name)).map(({ name }) => name);
  if (missing.length > 0 || (matched.dates.at(-1) ?? 0) < (prior.dates.at(-1) ?? 0)) {
    const fault = missing.length > 0 ? `lack ${listSome(missing)}` : "end before the prior's";
    throw new InputError(
      `The matched members' runs ${fault}. Look at their logs, and bound the parameters more tightly.`,
    );
  }
  const points = prior.vectors.flatMap(({ name }) => prior.dates.map((date) => ({ vector: name, date })));
  return { ...prior, members: matched.members, values: predict(matched, points) };
}
