import type { Warning } from '../../core/base/errors.js';
import { parameterEffects } from '../../core/decisions/parameters.js';
import type { Model } from '../../core/forecast/auto/model.js';
import { defaultBackend } from '../../core/math/linalg/backend.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import type { ExcludedObservation, Observation } from '../../core/model/observations.js';
import type { Summary } from '../../core/results/summary.js';
import { checkedForecast, type KeptChecks } from '../../core/validation/checked-forecast.js';
import type { TimedBackTest } from '../../core/validation/scores.js';
import type { PosteriorRef, PriorRef, StudyRef } from '../../workflows/contracts.js';
import type { OpenStudy } from '../store/open-study.js';
import { type Artifacts, stepKey } from '../store/store.js';
import { loadCase, type LoadedCase } from './case.js';

/** What an inversion stores. */
export interface Posterior {
  ensemble: Ensemble;
  /** The observations that it used, and the outliers that it set aside. */
  observations: readonly Observation[];
  excluded: ExcludedObservation[];
  warnings: Warning[];
  seconds: { inversion: number; validation: number };
  /** What the method adds to `summary.json`. */
  account: Pick<
    Summary,
    'backend' | 'rank' | 'converged' | 'choice' | 'discrepancy' | 'validation' | 'parameters'
  > &
    Partial<Pick<Summary, 'members'>>;
  /** What `auto` fitted, for the scenarios and the report. Posteriors of release 0.2 lack it. */
  model?: Model;
  /** For `es-mda`: the key of the matched parameters. */
  design?: string;
}

export function posteriors(study: OpenStudy): Artifacts<Posterior> {
  return study.store.artifacts('posterior');
}

export function backTests(study: OpenStudy): Artifacts<TimedBackTest> {
  return study.store.artifacts('back-test');
}

/** Conditions the original prior on all observations so far. An earlier posterior would count data twice. */
export async function invertCase(root: string, ref: StudyRef, prior: PriorRef): Promise<PosteriorRef> {
  const loaded = await loadCase(root, ref, prior);
  const { study, key } = loaded;
  await posteriors(study).obtain(key, async () => {
    const { inversion, seed } = study.settings;
    const [checks, checksKey] = [
      study.store.artifacts<KeptChecks>('calibration'),
      keyOfChecks(loaded, prior),
    ];
    const earlier = await checks.find(checksKey);
    const { posterior, observations, excluded, warnings, seconds, kept, backTest, model, ...reported } =
      checkedForecast(loaded, inversion, seed, earlier);
    if (kept && kept !== earlier) await checks.put(checksKey, kept);
    if (backTest) await backTests(study).put(stepKey('back-test', { key }), backTest);
    const parameters =
      loaded.parameters && parameterEffects({ ...loaded, observations }, loaded.parameters, seed, model);
    const account = { backend: defaultBackend().name, choice: model?.choice, ...reported, parameters };
    return { ensemble: posterior, observations, excluded, warnings, seconds, account, model };
  });
  return { key };
}

/** All but the observations, so that the store holds only a study's latest checks. */
function keyOfChecks({ study, wells, correlationDays }: LoadedCase, prior: PriorRef): string {
  const { inversion, seed } = study.settings;
  const backend = defaultBackend().name;
  return stepKey('posterior', { prior: prior.key, wells, correlationDays, inversion, seed, backend });
}
