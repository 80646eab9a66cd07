import type { ExcludedObservation, Observation } from '../../model/observations.js';
import type { ForecastCase } from '../case.js';
import { atEfficiency } from './evidence/downtime.js';
import { findWrongReadings } from './fit/wrong-readings.js';
import { layOut } from './layout/layout.js';
import type { Model } from './model.js';

/** What the checks need of a model, so that they see the history as it does. */
export interface HistoryForChecks {
  matched: readonly Observation[];
  flowing: readonly Observation[];
  /** The outliers that the study has kept. */
  outliers: readonly ExcludedObservation[];
}

export function historyForChecks(
  used: ForecastCase,
  { operation }: Model,
  keepsOutliers: boolean,
): HistoryForChecks {
  const [layout, { observations }] = [layOut(used), used];
  return {
    matched: atEfficiency('reported', observations, layout, operation),
    flowing: atEfficiency('flowing', observations, layout, operation),
    outliers: keepsOutliers ? findWrongReadings(layout, observations, operation) : [],
  };
}
