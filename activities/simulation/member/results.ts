import type { Run } from '../../../core/model/ensemble.js';
import type { Shelf, Store } from '../../store/store.js';

/** A finished member, with every vector of its output, so that it serves any later study. */
export interface MemberResult {
  run: Run;
  attempt: number;
  /** The path and the end of its log, for when the run turns out to be short or unusable. */
  account: string;
}

/** Both shelves go by the member's key. */
export function resultsOf(store: Store): Shelf<MemberResult> {
  return store.shelf('member');
}

/** Why a member's latest attempt failed. */
export function failuresOf(store: Store): Shelf<{ reason: string }> {
  return store.shelf('failure');
}

/** Which prior some members made, by the key of all that went into it. */
export interface Gathering {
  prior: string;
  members: { member: number; key: string }[];
}

export function gatheringsOf(store: Store): Shelf<Gathering> {
  return store.shelf('gathering');
}
