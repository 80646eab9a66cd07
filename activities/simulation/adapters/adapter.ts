import type { ParameterValue } from '../../../core/parameters/design.js';

/** Runs one member of a prior. `command` and `flow` are such adapters, and a host can register its own. */
export interface SimulatorAdapter {
  /** Change it when the adapter would give other results, so that stored members are run again. */
  readonly version?: string;
  /**
   * Makes one attempt, and gives the path of the summary or table that it wrote, relative to `run.folder`.
   * An error uses up one of the member's attempts, unless it is a `PassingFailure`.
   */
  simulate(run: MemberRun): Promise<string>;
}

/** One attempt at one member. */
export interface MemberRun {
  readonly member: number;
  readonly parameters: Readonly<Record<string, ParameterValue>>;
  /** The study's `prior.options`. */
  readonly options: Readonly<Record<string, unknown>>;
  /** A new folder that holds the member's templates and deck. */
  readonly folder: string;
  readonly studyFolder: string;
  /** A file to append to. Its end is shown if the member fails. */
  readonly log: string;
  /** Aborts on cancellation, on the study's timeout, and when the worker stops. */
  readonly signal: AbortSignal;
  /**
   * Runs a program in `folder` with the study's launcher, at most once, and throws if it fails. `env` adds to
   * the worker's environment. If the worker restarts and a Slurm job lives on, `simulate` is called again with the
   * same folder, and this waits for the same job.
   */
  launch(command: readonly string[], env?: Readonly<Record<string, string>>): Promise<void>;
}

/** A failure that passes by itself, such as a lack of licences. It is retried after a wait, at no attempt's cost. */
export class PassingFailure extends Error {
  override readonly name = 'PassingFailure';
}
