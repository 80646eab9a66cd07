import type { Pin } from '../study/auto-settings.js';

/** A figure with its sampling error, one standard deviation. */
export interface Estimate {
  value: number;
  error: number;
}

/** How forecasts fared against known truths. */
export interface Score {
  /** How often the truth lay inside P10–P90. It should be 0.8. */
  coverage: Estimate;
  /** CRPS as a share of the prior's. Lower is better; over 1 is worse than ignoring the history. */
  crps: Estimate;
}

/** Cross-validation of one method. It assumes that the real field is like the prior. */
export interface Validation {
  method: string;
  /** How many members served as truths. */
  truths: number;
  /** A score is absent where the study has no such vector, or nothing of it is uncertain. */
  rates?: Score;
  /** The field's remaining oil and water, together and apart. */
  totals?: Score;
  oil?: Score;
  water?: Score;
  gas?: Score;
  /** The median over the truths. */
  mismatch: number;
  byKind: (Score & { kind: string })[];
  byHorizon: (Score & { horizon: string })[];
}

/** The forecast of the history's hidden last part, against what was measured then. */
export type BackTest =
  { skipped: string } | { from: string; to: string; observations: number; coverage: number; crps: number };

/** What `auto` chose and why. */
export interface Choice {
  /** Pins this choice when given as `inversion.pin` in the study. */
  pin: Pin;
  reason: string;
}
