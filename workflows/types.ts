import type { Warning } from '../core/problems.js';
import type { Drift, Headline } from '../core/results/summary.js';
import type { BackTest, Validation } from '../core/trust/evidence.js';
import type { InversionSettings } from '../core/study/inversion-settings.js';

/** The input of `dsiForecast`. Paths are relative to the worker's root. */
export interface ForecastRequest {
  study: string;
  /** The last date of history to use. */
  until?: string;
  /** Replaces the keys that it names in the study's `inversion`; null removes one. */
  inversion?: { [Key in keyof InversionSettings]?: InversionSettings[Key] | null };
  seed?: number;
  /** Finished runs to use in place of the study's prior: a pattern or a table. */
  priorPath?: string;
  /** Whether to copy the results to `results/` beside the study. Default: true. */
  publish?: boolean;
}

export interface ForecastResult {
  name: string;
  /** The folder with this update's files in the store, relative to the worker's root. */
  results: string;
  /** The report: a link where reports are served, else its path. */
  report: string;
  update: number;
  /** Nothing changed since the last update, so these are its results. */
  unchanged: boolean;
  method: string;
  historyEnd: string;
  headline: Headline[];
  mismatch: { prior: number; posterior: number };
  drift?: Drift;
  warnings: Warning[];
}

/** The input of `dsiValidate`. */
export interface ValidateRequest extends Omit<ForecastRequest, 'publish'> {
  /** The methods to compare. Default: the study's. */
  methods?: string[];
  /** How many members serve as truths. */
  truths?: number;
}

export interface ValidateResult {
  /** The stored scores, relative to the worker's root. */
  file: string;
  validations: Validation[];
}

/** The task queues of the heavy steps. A step with none stays on the workflow's own. */
export interface TaskQueues {
  simulation?: string;
  inversion?: string;
  report?: string;
}

/** A study as it was when its workflow began. */
export interface StudyRef {
  /** The study file, relative to the worker's root. The store lies beside it. */
  path: string;
  key: string;
  name: string;
  method: InversionSettings['method'];
  /** Whether the prior is simulated here, rather than read from finished runs. */
  simulated: boolean;
  notifies: boolean;
  queues: TaskQueues;
}

/** A stored `Prior`. */
export interface PriorRef {
  key: string;
  members: number;
  excluded: number;
  /** The time it took to obtain. */
  seconds: number;
}

/** A stored posterior, with what its method reported. */
export interface PosteriorRef {
  key: string;
}

/** How the history stands against the prior and the last forecast. */
export interface Review {
  /** The last update's result, if nothing that it was made from has changed. */
  unchanged?: ForecastResult;
  drift?: Drift;
  warnings: Warning[];
}

export interface TimedBackTest {
  result: BackTest;
  seconds: number;
}

/** What the steps of a forecast found, for its report. */
export interface Findings {
  prior: PriorRef;
  posterior: PosteriorRef;
  backTest?: TimedBackTest;
  drift?: Drift;
}

/** What a study's webhook is told. */
export type Notice = { event: 'forecast'; result: ForecastResult } | { event: 'failure'; error: string };

export interface SimulationProgress {
  total: number;
  done: number;
  running: number;
  failed: number;
  secondsLeft?: number;
}

/** The answer to the query `dsiProgress`. */
export interface Progress {
  step: 'study' | 'prior' | 'inversion' | 'validation' | 'report' | 'done';
  /** What is happening, in plain words. */
  label: string;
  simulation?: SimulationProgress;
  warnings: Warning[];
}
