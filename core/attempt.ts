import { InputError, type InputProblem } from './problems.js';

/** Does one part of a reading. If its input is bad, notes why and gives nothing, so that the other parts go on. */
export async function attempt<Result>(
  problems: InputProblem[],
  part: () => Result | Promise<Result>,
): Promise<Result | undefined> {
  try {
    return await part();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    for (const problem of error.problems) problems.push(problem);
    return undefined;
  }
}
