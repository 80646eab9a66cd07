import { copyOf, type Matrix } from '../linalg/matrix.js';
import { smoothInEnsembleSpace } from './ensemble-space.js';
import { kalmanGain, type Smoother } from './gain.js';
import type { Plan } from './plan.js';

/** DSI-ESMDA: assimilates the same observations several times, each time with inflated errors. */
export function esmda(prior: Matrix, smoother: Smoother, { way, updates }: Plan): Matrix {
  if (way === 'ensemble-space') return smoothInEnsembleSpace(prior, smoother);
  const ensemble = copyOf(prior);
  for (const step of smoother.inflations.keys()) {
    const update = updates[Math.min(step, updates.length - 1)];
    update(ensemble, kalmanGain(ensemble, smoother, step));
  }
  return ensemble;
}
