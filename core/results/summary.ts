import type { Warning } from '../base/errors.js';
import type { Decisions, MemberFigures } from '../decisions/decisions.js';
import type { AutoChoice } from '../forecast/auto/model.js';
import type { DiscrepancySummary } from '../forecast/auto/summary.js';
import type { Ensemble, ExcludedMember } from '../model/ensemble.js';
import type { ExcludedObservation, Observation, WellPositions } from '../model/observations.js';
import type { Study } from '../study/study.js';
import type { Drift } from '../validation/drift.js';
import type { BackTest, Validation } from '../validation/scores.js';
import type { Changes } from './changes.js';
import type { Headline } from './headline.js';

/** One earlier update of a study. */
export interface UpdateRecord {
  number: number;
  createdAt: string;
  historyEnd: string;
  headline: Headline[];
}

/** The content of `summary.json`. Dates are in ISO form. */
export interface Summary extends Decisions {
  formatVersion: 1;
  name: string;
  method: string;
  members: { used: number; excluded: ExcludedMember[] };
  observations: { used: number; excluded: ExcludedObservation[] };
  /** The members' mean. */
  mismatch: { prior: number; posterior: number };
  warnings: Warning[];
  seconds: { prior: number; inversion: number; validation: number; report: number };
  backend: string;
  historyEnd: string;
  headline: Headline[];
  /** The unit of each vector that has one. */
  units: Record<string, string>;
  /** When the simulations start. */
  start: string;
  /** For `dsi`: the PCA's rank, and how many members' optimizations converged. */
  rank?: number;
  converged?: number;
  choice?: AutoChoice;
  /** For `auto`: how the field differs from its simulator. */
  discrepancy?: DiscrepancySummary;
  validation?: Validation;
  backTest?: BackTest;
  /** This update's number, from 1, and the published updates before it, oldest first. A trial shows the next number. */
  update: number;
  createdAt: string;
  earlier: UpdateRecord[];
  drift?: Drift;
  /** Absent where no update was official before this one. */
  changes?: Changes;
  /** What repeats the run: the study with its defaults filled in, SHA-256 of each input, and our version. */
  settings: Study;
  inputs: Record<string, string>;
  version: string;
}

/** All that the result files are written from. Prior and posterior have the same vectors and dates. */
export interface Results {
  summary: Summary;
  prior: Ensemble;
  posterior: Ensemble;
  observations: readonly Observation[];
  /** What the mismatch is measured on, if not the observations as they are. */
  matched?: readonly Observation[];
  /** The observations with those that were set aside as outliers. */
  readings?: readonly Observation[];
  wells: WellPositions;
  byMember?: MemberFigures;
}

/** The files of a result folder. */
export const RESULT_FILES = {
  report: 'report.html',
  workbook: 'forecast.xlsx',
  forecast: 'forecast.csv',
  posterior: 'posterior.parquet',
  summary: 'summary.json',
} as const;
