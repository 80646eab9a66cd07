import type { Instant } from '../../base/time.js';
import type { ExcludedObservation } from '../../model/observations.js';
import type { Pin } from '../../study/auto-settings.js';
import type { AutoConstants } from './constants.js';
import type { QuantityKind } from './layout/quantities.js';

/** All that `auto` learns from a history. It is small, and plain data. */
export interface Model {
  readonly constants: AutoConstants;
  readonly today: Instant;
  readonly choice: AutoChoice;
  /** The readings that take no part: outliers, and what was read of a shut well beside its rates. */
  readonly outliers: readonly ExcludedObservation[];
  readonly whileShut: readonly ExcludedObservation[];
  readonly operation: Operation;
  /** Empty with `discrepancy: none`. */
  readonly discrepancy: Partial<Record<QuantityKind, KindDiscrepancy>>;
}

/** What `auto` chose and why. */
export interface AutoChoice {
  /** Pins this choice when given as `inversion.pin` in the study. */
  pin: Pin;
  reason: string;
}

/** How the wells have been run. */
export interface Operation {
  /** For each role that is measured, whether that is by well, by group or for the field. */
  readonly scopes: Readonly<Record<string, string>>;
  /** By the keys of the wells that are measured. */
  readonly wells: Readonly<Record<string, WellHistory>>;
  readonly historyMode?: HistoryMode;
  /** Whether any well has been down, for however short a time. */
  readonly hasDowntime: boolean;
  /** Whether the history gives hours on stream. */
  readonly isTimed: boolean;
  readonly stops: StopStatistics;
  /** How often a well's level jumps, and the root mean square of those jumps on the logarithm. */
  readonly jumps: { readonly perYear: number; readonly size: number };
  readonly interference: Readonly<Record<'producers' | 'injectors', Interference>>;
}

/** Of wells that are run just as simulated. */
export const NO_OPERATION: Operation = {
  scopes: {},
  wells: {},
  hasDowntime: false,
  isTimed: false,
  stops: { count: 0, passing: 0, permanent: 0, length: 1 },
  jumps: { perYear: 0, size: 0 },
  interference: { producers: { opposite: 0, alike: 0 }, injectors: { opposite: 0, alike: 0 } },
};

/** The exponents with which a well's flowing rate follows the share on stream of the opposite kind of wells, and of its own. */
export interface Interference {
  readonly opposite: number;
  readonly alike: number;
}

/** The stretch in which the deck gives its wells the measured rates. */
export interface HistoryMode {
  readonly until: Instant;
  /** The weight of each produced stream in what the members share: a liquid rate, an oil rate or a reservoir volume. */
  readonly control: Readonly<Record<string, number>>;
  /** How far the wells' flowing rates wandered in a year, on the logarithm. */
  readonly walk: number;
}

export type ReadingKind = 'flowing' | 'partly down' | 'shut' | 'wrong';

/** One reading of a well's throughput. */
export interface ClassifiedReading {
  readonly from: Instant;
  readonly date: Instant;
  /** `partly down` is where only the rate shows it, so that it says nothing of the well's level. */
  readonly kind: ReadingKind;
  /** The share of its period on stream. Absent where it teaches nothing: as the well begins, and in a planned stop. */
  readonly uptime?: number;
  /** The factor on the members' rates. It is 1 where they have the downtime already. */
  readonly efficiency: number;
}

export interface WellHistory {
  readonly readings: readonly ClassifiedReading[];
  /** When its level jumped, as in a workover or under a new choke. */
  readonly jumps: readonly Instant[];
  /** The last readings may be a short stop or a new level. Each ending is a chance, and a shift of the level. */
  readonly endings: readonly { readonly chance: number; readonly shift: number }[];
  /** How far its level may lie from the members' unseen, on the logarithm. It is 0 once a reading has shown that level. */
  readonly unseen: number;
  /** For how many years it has been shut today, though the members flow. */
  readonly shutFor: number;
}

/** Pooled over the wells, since one has too few stops to learn from. Times are in years. */
export interface StopStatistics {
  /** The stops in the history, with those that still last. */
  readonly count: number;
  /** For each year on stream: the stops that end, and those that do not. */
  readonly passing: number;
  readonly permanent: number;
  /** A passing stop outlasts a time t with the chance 1 / (1 + t / length). */
  readonly length: number;
}

/** The discrepancy of one kind of quantity. */
export interface KindDiscrepancy {
  /** The chance of each of `SIZE_GRID`, by the names of the series. */
  readonly chances: Readonly<Record<string, readonly number[]>>;
  /** The same for a well with no readings. */
  readonly unmeasured: readonly number[];
  /** The yearly change that all wells share, as when all are damaged. */
  readonly trend: { readonly mean: number; readonly deviation: number };
}
