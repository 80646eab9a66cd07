import type { Ensemble } from '../../core/model/ensemble.js';
import type { ExcludedObservation, Observation } from '../../core/model/observations.js';
import type { Warning } from '../../core/problems.js';
import type { Summary } from '../../core/results/summary.js';
import type { Shelf } from '../store/store.js';
import type { OpenStudy } from '../study/open-study.js';

/** What an inversion stores. */
export interface Posterior {
  ensemble: Ensemble;
  /** The observations that it used, and the outliers that it set aside. */
  observations: readonly Observation[];
  excluded: ExcludedObservation[];
  warnings: Warning[];
  seconds: { inversion: number; validation: number };
  /** What the method adds to `summary.json`. */
  account: Pick<Summary, 'backend' | 'rank' | 'converged' | 'choice' | 'validation'> &
    Partial<Pick<Summary, 'members'>>;
  /** For `es-mda`: the key of the matched parameters. */
  design?: string;
}

export function posteriors(study: OpenStudy): Shelf<Posterior> {
  return study.store.shelf('posterior');
}
