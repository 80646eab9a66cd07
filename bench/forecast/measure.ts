import { mismatchOf } from '../../core/forecast/match.js';
import { meanOf } from '../../core/inversion/anomalies.js';
import type { InversionSettings } from '../../core/study/inversion-settings.js';
import type { Validation } from '../../core/trust/evidence.js';
import { posteriorOf } from '../../core/trust/forecaster.js';
import { findOutliers } from '../../core/trust/outliers.js';
import { Scorecard } from '../../core/trust/scorecard.js';
import { median } from '../../core/trust/statistics.js';
import { drawTruths, withTruth } from '../../core/trust/truths.js';
import { errorsBy } from './errors.js';
import type { Subject } from './studies.js';

/** Not the seed of the methods, so that these truths and their noise are not those of auto's own validation. */
const SEED = 2019;

/** Scores a method on members that leave the prior before it starts. `auto` makes its whole choice anew for each. */
export function measure(
  { given, errors: rules }: Subject,
  settings: InversionSettings,
  truths: number,
): Validation {
  const errors = errorsBy(
    rules,
    given.observations.map(({ vector }) => vector),
  );
  const scorecard = new Scorecard(given, errors, Infinity);
  const mismatches = drawTruths(given, truths, SEED).map((column) => {
    const made = withTruth(given, column, errors, SEED);
    const { observations } = settings.method === 'auto' ? findOutliers(made) : made;
    const used = { ...made, observations };
    const posterior = posteriorOf(used, settings, 1);
    scorecard.add(column, posterior);
    return meanOf(mismatchOf(posterior, used));
  });
  return { method: settings.method, mismatch: median(mismatches), ...scorecard.result() };
}
