import { InputError } from '../../core/base/errors.js';

/** Bad input that shows while a member runs, but is not that member's fault. It stops the whole study. */
export class StudyFault extends InputError {}

/** An artifact that an earlier step stored is gone or damaged. Running that step again rebuilds it. */
export class ArtifactLost extends Error {
  override readonly name = 'ArtifactLost';
}

/** A fault in our own calculation. The same inputs would meet it again, so it is not retried. */
export class InternalError extends Error {
  override readonly name = 'InternalError';
}

/** A failure that passes by itself, such as a lack of licences. It is retried after a wait, at no attempt's cost. */
export class PassingFailure extends Error {
  override readonly name = 'PassingFailure';
}

/** An attempt ran past the study's `timeout`. */
export class TimedOut extends Error {
  constructor(timeout = 'its time limit') {
    super(`It timed out after ${timeout}. Raise prior.timeout if it needs longer.`);
  }
}

/** The activity is going away, though its member is still wanted. */
export class Detached extends Error {
  override readonly name = 'Detached';

  constructor() {
    super('The worker let go of this member. It is taken up again, and no attempt is used.');
  }
}
