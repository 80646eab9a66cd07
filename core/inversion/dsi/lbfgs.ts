import type { Backend } from '../../linalg/backend.js';
import { copyOf, type Matrix, rowOf, zeros } from '../../linalg/matrix.js';
import { Search } from './search.js';

export interface Evaluation {
  values: Float64Array;
  /** One row for each point. */
  gradients: Matrix;
}

/** One function to minimize for each member. They are alike, and are evaluated together. */
export interface Objectives {
  /** `points` has a row for each of `members`. */
  evaluate(points: Matrix, members: Int32Array): Evaluation;
  /** An inverse Hessian that roughly suits all members near the points just evaluated, which had these values. */
  preconditioner(values: Float64Array): Matrix;
}

/** How many iterations one preconditioner serves. */
const PRECONDITIONER_LIFE = 10;

/** L-BFGS from each row of `starts`. An iteration evaluates one trial point of each member that is still running. */
export function minimize(
  objectives: Objectives,
  starts: Matrix,
  iterations: number,
  backend: Backend,
): { points: Matrix; states: Search['state'][] } {
  const points = copyOf(starts);
  const searches = Array.from({ length: points.rows }, (_, member) => new Search(rowOf(points, member)));
  let running = Int32Array.from(searches.keys());
  let preconditioner = zeros(0, 0);

  for (let iteration = 0; iteration <= iterations && running.length > 0; iteration++) {
    const active = Array.from(running, (member) => searches[member]);
    const trials = zeros(active.length, points.columns);
    active.forEach((search, j) => search.writeTrial(rowOf(trials, j)));
    const { values, gradients } = objectives.evaluate(trials, running);
    const moved = active.filter((search, j) => search.consider(values[j], rowOf(gradients, j)));

    if (iteration % PRECONDITIONER_LIFE === 0) preconditioner = objectives.preconditioner(values);
    const unwound = zeros(2 * moved.length, points.columns);
    moved.forEach((search, j) => search.unwind(rowOf(unwound, 2 * j), rowOf(unwound, 2 * j + 1)));
    const scaled = backend.multiply(unwound, preconditioner);
    moved.forEach((search, j) => search.aim(rowOf(scaled, 2 * j), rowOf(scaled, 2 * j + 1)));
    running = running.filter((member) => searches[member].state === 'running');
  }
  return { points, states: searches.map(({ state }) => state) };
}
