import type { Warning } from '../../base/errors.js';
import type { ForecastCase } from '../../forecast/case.js';
import type { DiscrepancySummary } from '../../forecast/auto/summary.js';
import { findOutliers } from '../../forecast/outliers/outliers.js';
import { meanMismatch, residualsOf } from '../../forecast/residuals.js';
import type { Ensemble } from '../../model/ensemble.js';
import type { ExcludedObservation, Observation } from '../../model/observations.js';
import type { BackTest, Validation } from '../scores.js';
import { checkBackTest, checkCollapse, checkValidation } from './band.js';
import { checkErrors, checkMismatch } from './match.js';
import { checkHorizon, checkMembers, checkOutliers, checkSpan } from './prior.js';

interface Evidence {
  validation?: Validation;
  backTest?: BackTest;
  discrepancy?: DiscrepancySummary;
  /** The outliers that the forecast has kept. Default: those that a search finds. */
  outliers?: readonly ExcludedObservation[];
  /** Where the history has downtime: the observations to compare with the posterior, and with the prior. */
  matched?: readonly Observation[];
  flowing?: readonly Observation[];
}

/**
 * The reasons to doubt a forecast, each with what to do. `forecastCase` holds the observations that it used, and its
 * prior has the posterior's vectors.
 */
export function diagnose(
  forecastCase: ForecastCase,
  posterior: Ensemble,
  {
    validation,
    backTest,
    discrepancy,
    outliers = findOutliers(forecastCase).excluded,
    matched,
    flowing = forecastCase.observations,
  }: Evidence = {},
): Warning[] {
  const compared = { ...forecastCase, observations: matched ?? forecastCase.observations };
  const residuals = residualsOf(compared, posterior);
  const departs = (discrepancy?.departures.length ?? 0) > 0;
  return [
    ...(backTest ? checkBackTest(backTest) : []),
    ...checkMembers(forecastCase),
    ...checkSpan({ ...forecastCase, observations: flowing }, departs),
    ...checkOutliers(outliers),
    ...checkMismatch(meanMismatch(posterior, compared), residuals),
    ...checkErrors(residuals, departs),
    ...(validation ? checkValidation(validation) : checkCollapse(forecastCase, posterior, residuals)),
    ...checkHorizon(forecastCase),
  ];
}
