import { type Matrix, rowOf, transpose, zeros } from '../../linalg/matrix.js';
import { createRandom } from '../../random/random.js';
import type { InversionSettings } from '../../study/inversion-settings.js';
import { kalmanGain, type Smoother } from '../gain.js';
import { globalUpdate } from '../global-update.js';
import type { Inversion, Problem } from '../problem.js';
import { normalMarginals } from './marginals.js';
import { minimize } from './lbfgs.js';
import { RmlObjectives } from './objective.js';
import { dataOf, parameterize } from './parameterization.js';

const DEFAULT_ITERATIONS = 500;

/** DSI: each member minimizes its own randomized objective in the coefficients of a PCA of the prior. */
export function dsi(
  problem: Problem,
  smoother: Smoother,
  settings: InversionSettings,
  seed: number,
): Inversion {
  const { likelihood, backend } = smoother;
  const { members = problem.prior.columns, gradient = 'exact', iterations = DEFAULT_ITERATIONS } = settings;
  const model = parameterize(problem, likelihood, settings, backend);
  const anchors = drawCoefficients(members, model.loadings.columns, seed);
  // The answer with no transform is exact and cheap, and starting there avoids most poor local minima.
  const linear = { ...model, marginals: normalMarginals(problem.prior, model.deviations) };
  const starts = new RmlObjectives(linear, anchors, smoother, 'exact').newtonPoints();
  const objectives = new RmlObjectives(model, anchors, smoother, gradient);
  const { points, states } = minimize(objectives, starts, iterations, backend);

  // With a wrong gradient, a search stalls wherever it happens to be.
  const converged = states.filter(
    (state) => state === 'stationary' || (state === 'stalled' && gradient !== 'approximate'),
  ).length;
  const warnings = [...model.warnings];
  if (converged < members) {
    const cure = gradient === 'approximate' ? 'Use the exact gradient' : 'Raise inversion.iterations';
    const message = `The minimization of ${members - converged} of ${members} members did not converge. ${cure}, or use method dsi-esmda.`;
    warnings.push({ code: 'not-converged', message });
  }
  return {
    posterior: dataOf(model, transpose(points), backend),
    members: 'new',
    rank: anchors.columns,
    converged,
    warnings,
  };
}

/** The paper's variant of DSI-ESMDA that updates those coefficients, with the PCA and transform as its model. */
export function esmdaOnCoefficients(
  problem: Problem,
  smoother: Smoother,
  settings: InversionSettings,
  seed: number,
): Inversion {
  const { likelihood, backend, inflations } = smoother;
  const { members = problem.prior.columns } = settings;
  const model = parameterize(problem, likelihood, settings, backend);
  const coefficients = transpose(drawCoefficients(members, model.loadings.columns, seed));
  for (const step of inflations.keys()) {
    globalUpdate(coefficients, kalmanGain(dataOf(model, coefficients, backend), smoother, step), backend);
  }
  return {
    posterior: dataOf(model, coefficients, backend),
    members: 'new',
    rank: coefficients.rows,
    warnings: model.warnings,
  };
}

/** Members by rank. A member's draw does not depend on how many others there are. */
function drawCoefficients(members: number, rank: number, seed: number): Matrix {
  const draws = zeros(members, rank);
  for (let member = 0; member < members; member++)
    createRandom(seed, 'coefficients', member).fill(rowOf(draws, member));
  return draws;
}
