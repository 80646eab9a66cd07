import { copyOf, type Matrix } from '../linalg/matrix.js';
import { smoothInEnsembleSpace } from './ensemble-space.js';
import { kalmanGain, type Smoother, type Update } from './gain.js';
import { globalUpdate } from './global-update.js';

/** DSI-ESMDA: assimilates the same observations several times, each time with inflated errors. For `localized`, see `Plan`. */
export function esmda(prior: Matrix, smoother: Smoother, localized?: readonly Update[]): Matrix {
  if (!localized && smoother.likelihood.count >= prior.columns) return smoothInEnsembleSpace(prior, smoother);
  const ensemble = copyOf(prior);
  for (const step of smoother.inflations.keys()) {
    const gain = kalmanGain(ensemble, smoother, step);
    if (localized) localized[Math.min(step, localized.length - 1)](ensemble, gain);
    else globalUpdate(ensemble, gain, smoother.backend);
  }
  return ensemble;
}
