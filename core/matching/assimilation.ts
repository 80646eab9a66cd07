import type { Case } from '../forecast/case.js';
import { frame } from '../forecast/frame.js';
import { type Gain, kalmanGain } from '../inversion/gain.js';
import { Likelihood } from '../inversion/likelihood.js';
import { type Points, takePoints } from '../inversion/localization/taper.js';
import { seededNoise } from '../inversion/noise.js';
import { defaultBackend } from '../linalg/backend.js';
import { inflationsOf, type InversionSettings } from '../study/inversion-settings.js';

/** One step of ES-MDA. It moves parameters by the gain with which DSI-ESMDA moves data. */
export interface Assimilation {
  gain: Gain;
  /** Where each of the gain's observations was made. */
  places: Points;
}

/**
 * @param simulated Its `prior` is what the members give with their present parameters.
 * @param step Counted from zero.
 */
export function assimilationOf(
  simulated: Case,
  { assimilations, energy }: Pick<InversionSettings, 'assimilations' | 'energy'>,
  seed: number,
  step: number,
): Assimilation {
  // The simulator rebuilds every vector, so none needs rows beyond its observations.
  const problem = frame(simulated, { primary: [], derived: [] });
  const likelihood = new Likelihood(problem);
  const gain = kalmanGain(
    problem.prior,
    {
      likelihood,
      inflations: inflationsOf(assimilations),
      energy,
      noise: seededNoise(seed, likelihood),
      precision: 'double',
      backend: defaultBackend(),
    },
    step,
  );
  return { gain, places: takePoints(problem.layout, likelihood.rows) };
}
