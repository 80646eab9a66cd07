import { type Backend, defaultBackend } from '../linalg/backend.js';
import type { Matrix } from '../linalg/matrix.js';
import { InputError, type Warning } from '../problems.js';
import { inflationsOf, type InversionSettings } from '../study/inversion-settings.js';
import { esmda } from './esmda.js';
import { Likelihood } from './likelihood.js';
import { denseUpdate } from './localization/dense-update.js';
import { scalePoints, takePoints } from './localization/taper.js';
import { givenNoise, seededNoise } from './noise.js';
import type { Problem } from './problem.js';

export interface Inversion {
  /** Data by members. Nothing is clipped. */
  posterior: Matrix;
  /** Whether each posterior member is the prior's member updated, or a new draw. */
  members: 'same' | 'new';
  /** How many principal components were kept, for the methods that use them. */
  rank?: number;
  /** For dsi: how many members' minimizations converged. */
  converged?: number;
  warnings: Warning[];
}

/** What stands in for the defaults when answers are compared. */
export interface Overrides {
  backend?: Backend;
  /** Standard normal numbers for each assimilation: observations by members. */
  noise?: readonly Matrix[];
}

/** Conditions a prior on its observations, by `dsi` if the settings say so and otherwise by `dsi-esmda`. */
export function invert(
  problem: Problem,
  settings: InversionSettings,
  seed: number,
  overrides: Overrides = {},
): Inversion {
  const { backend = defaultBackend() } = overrides;
  const { prior, layout } = problem;
  const { localization, energy } = settings;
  const likelihood = new Likelihood(problem);
  const noise = overrides.noise ? givenNoise(overrides.noise, likelihood) : seededNoise(seed, likelihood);
  const inflations = inflationsOf(settings.assimilations);
  if (settings.method === 'dsi') throw new InputError('Method dsi is not available.');
  const update =
    localization &&
    layout &&
    denseUpdate(
      {
        rows: scalePoints(layout, localization),
        observations: scalePoints(
          { ...takePoints(layout, likelihood.rows), days: likelihood.days },
          localization,
        ),
      },
      backend,
    ).apply;
  const posterior = esmda(
    prior,
    { likelihood, inflations, energy, noise, precision: 'double', backend },
    update,
  );
  return { posterior, members: 'same', warnings: backend.warning ? [backend.warning] : [] };
}
