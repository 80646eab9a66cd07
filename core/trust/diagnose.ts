import type { Case } from '../forecast/case.js';
import { mismatchOf } from '../forecast/match.js';
import { meanOf } from '../inversion/anomalies.js';
import type { Ensemble } from '../model/ensemble.js';
import type { Warning } from '../problems.js';
import { checkBackTest, checkCollapse, checkValidation } from './band-checks.js';
import type { BackTest, Validation } from './evidence.js';
import { checkErrors, checkMismatch } from './match-checks.js';
import { checkHorizon, checkMembers, checkOutliers, checkSpan } from './prior-checks.js';
import { residualsOf } from './residuals.js';

/**
 * The reasons to doubt a forecast, each with what to do. `given` holds the observations that it used, and its
 * prior has the posterior's vectors.
 */
export function diagnose(
  given: Case,
  posterior: Ensemble,
  { validation, backTest }: { validation?: Validation; backTest?: BackTest } = {},
): Warning[] {
  const residuals = residualsOf(given, posterior);
  return [
    ...checkMembers(given),
    ...checkSpan(given),
    ...checkOutliers(given),
    ...checkMismatch(meanOf(mismatchOf(posterior, given)), residuals),
    ...checkErrors(residuals),
    ...(validation ? checkValidation(validation) : checkCollapse(given, posterior, residuals)),
    ...(backTest ? checkBackTest(backTest) : []),
    ...checkHorizon(given),
  ];
}
