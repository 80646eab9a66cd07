import type { Ensemble } from '../model/ensemble.js';
import type { Observation, WellPositions } from '../model/observations.js';

/** All that a forecast is made from. */
export interface Case {
  /** With its totals: see `withTotals`. */
  readonly prior: Ensemble;
  /** Sorted by vector and date, so that the order of a file changes nothing. */
  readonly observations: readonly Observation[];
  /** May lack wells, or be empty. */
  readonly wells: WellPositions;
  /** The range of the errors' correlation in time within a vector. Default: independent errors. */
  readonly correlationDays?: number;
}
