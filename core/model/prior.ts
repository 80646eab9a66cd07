import type { Warning } from '../problems.js';
import type { Ensemble } from './ensemble.js';

export interface ExcludedMember {
  member: number;
  reason: string;
}

/** The prior ensemble, with the account of how it was obtained. */
export interface Prior {
  ensemble: Ensemble;
  /** The name of every vector that the runs have, read or not. */
  available: readonly string[];
  excluded: ExcludedMember[];
  warnings: Warning[];
  /** SHA-256 of what it was made from, by a path or pattern as the study names it. */
  inputs: Record<string, string>;
}
