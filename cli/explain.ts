import { errorCode } from '../core/atomic.js';
import { describeProblems, InputError } from '../core/problems.js';

const BUGS = [TypeError, RangeError, ReferenceError];

/** What to tell the user about an error, and the exit status: 2 for bad input, 1 for anything else. */
export function explain(error: unknown): { message: string; status: 1 | 2 } {
  if (error instanceof InputError) {
    return { message: describeProblems(error.problems, process.cwd()), status: 2 };
  }
  if (!(error instanceof Error)) return { message: String(error), status: 1 };
  if (errorCode(error) === 'ENOSPC' || errorCode(error) === 'EDQUOT') {
    return {
      message: `The disk is full. Free some space (\`dsi clean\` may help) and run again: finished work is kept. (${error.message})`,
      status: 1,
    };
  }
  if (errorCode(error) === 'EROFS' || (errorCode(error) === 'EACCES' && error.message.includes('.dsi'))) {
    return {
      message: `A study needs a folder that you can write to, for its store. (${error.message})`,
      status: 1,
    };
  }
  const isBug = BUGS.some((kind) => error instanceof kind);
  return { message: (isBug && error.stack) || error.message, status: 1 };
}
