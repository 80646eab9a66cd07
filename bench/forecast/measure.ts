import type { InversionSettings } from '../../core/study/inversion-settings.js';
import type { ErrorModel } from '../../core/trust/error-model.js';
import type { Validation } from '../../core/trust/evidence.js';
import { posteriorOf } from '../../core/trust/forecaster.js';
import { findOutliers } from '../../core/trust/outliers.js';
import { Scorecard } from '../../core/trust/scorecard.js';
import { drawTruths, withTruth } from '../../core/trust/truths.js';
import type { Subject } from './studies.js';

/** Not the seed of the methods, so that these truths and their noise are not those of auto's own validation. */
const SEED = 2019;

/** Scores a method on members that leave the prior before it starts. `auto` makes its whole choice anew for each. */
export function measure({ given, leastError }: Subject, settings: InversionSettings, truths: number): Validation {
  const errors: ErrorModel = {
    floorOf: (vector) => (given.observations.some((one) => one.vector.slice(0, 4) === vector.slice(0, 4)) ? leastError : 0),
    errorOf: (_, value) => Math.max(0.1 * value, leastError),
  };
  const scorecard = new Scorecard(given, errors, Infinity);
  for (const column of drawTruths(given, truths, SEED)) {
    const made = withTruth(given, column, errors, SEED);
    const { observations } = settings.method === 'auto' ? findOutliers(made) : made;
    scorecard.add(column, made, posteriorOf({ ...made, observations }, settings, 1));
  }
  return scorecard.result(settings.method);
}
