import { type Backend, defaultBackend } from '../linalg/backend.js';
import type { Matrix } from '../linalg/matrix.js';
import type { Warning } from '../problems.js';
import { inflationsOf, type InversionSettings, usesPca } from '../study/inversion-settings.js';
import { checkProblem } from './check-problem.js';
import { dsi, esmdaOnCoefficients } from './dsi/dsi.js';
import { esmda } from './esmda.js';
import { Likelihood } from './likelihood.js';
import { checkMemory } from './memory.js';
import { givenNoise, seededNoise } from './noise.js';
import { plan } from './plan.js';
import type { Inversion, Problem } from './problem.js';

/** What stands in for the defaults when answers are compared. */
export interface Overrides {
  backend?: Backend;
  /** Standard normal numbers for each assimilation: observations by members. */
  noise?: readonly Matrix[];
}

const NOT_LOCALIZED: Warning = {
  code: 'localization-ignored',
  message:
    'dsi cannot be localized, since PCA coefficients have no place or date. Remove inversion.localization, or use dsi-esmda.',
};

/** Conditions a prior on its observations, by `dsi` if the settings say so and otherwise by `dsi-esmda`. */
export function invert(
  problem: Problem,
  settings: InversionSettings,
  seed: number,
  overrides: Overrides = {},
): Inversion {
  const { prior, observed } = problem;
  checkMemory({ data: prior.rows, observations: observed.rows.length, members: prior.columns }, settings);
  checkProblem(problem);

  const { backend = defaultBackend() } = overrides;
  const likelihood = new Likelihood(problem);
  const noise = overrides.noise ? givenNoise(overrides.noise, likelihood) : seededNoise(seed, likelihood);
  const smoother = {
    likelihood,
    noise,
    backend,
    energy: settings.energy,
    inflations: inflationsOf(settings.assimilations),
  };
  const warnings: Warning[] = backend.warning ? [backend.warning] : [];

  if (usesPca(settings)) {
    if (settings.localization) warnings.push(NOT_LOCALIZED);
    const method = settings.method === 'dsi' ? dsi : esmdaOnCoefficients;
    const result = method(problem, { ...smoother, precision: 'double' }, settings, seed);
    return { ...result, warnings: [...warnings, ...result.warnings] };
  }
  const chosen = plan(problem, likelihood, settings, backend);
  return {
    posterior: esmda(prior, { ...smoother, precision: chosen.precision }, chosen),
    members: 'same',
    warnings,
  };
}
