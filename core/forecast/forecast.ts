import { InputError, type Warning } from '../base/errors.js';
import { tellProgress } from '../base/progress.js';
import { timed } from '../base/time.js';
import { listSome } from '../base/wording.js';
import { invertProblem } from '../inversion/invert.js';
import type { Inversion } from '../inversion/problem.js';
import { defaultBackend } from '../math/linalg/backend.js';
import { restoreSnapshots, withCalendarRates } from '../model/calendar-rates.js';
import { findDependencies, rebuildEnsemble } from '../model/dependencies.js';
import type { Ensemble } from '../model/ensemble.js';
import { type InversionSettings, inversionSettings, learnsDiscrepancy } from '../study/inversion-settings.js';
import { autoForecast } from './auto/auto.js';
import { fit, type Fitted, usedObservations } from './auto/fit/fit.js';
import type { Model } from './auto/model.js';
import type { DiscrepancySummary } from './auto/summary.js';
import { type ForecastCase, toProblem } from './case.js';
import { screenOutliers } from './outliers/outliers.js';

/** A posterior, with what its method reports. */
export interface Forecast extends Pick<Inversion, 'rank' | 'converged' | 'warnings'> {
  posterior: Ensemble;
  /** For `auto`. */
  model?: Model;
  discrepancy?: DiscrepancySummary;
  /** Of the inversion itself, as the benchmark times it. */
  seconds: number;
}

/** Conditions a case's prior on its observations, by any method that needs no simulator. */
export function forecastOf(forecastCase: ForecastCase, settings: InversionSettings, seed: number): Forecast {
  if (settings.method === 'es-mda') {
    throw new InputError(
      'es-mda cannot be cross-validated: each truth would need all its simulations again. Validate auto, dsi-esmda or dsi.',
    );
  }
  if (settings.method !== 'auto') return byNamedMethod(forecastCase, settings, seed);
  const { result: fitted, seconds } = timed(() => fit(forecastCase, settings));
  const forecast = forecastOfFit(fitted, settings, seed);
  return { ...forecast, seconds: seconds + forecast.seconds };
}

export function forecastOfFit(fitted: Fitted, settings: InversionSettings, seed: number): Forecast {
  const { result, seconds } = timed(() => autoForecast(fitted, seed));
  const { warning } = defaultBackend();
  return {
    posterior: result.posterior,
    model: fitted.model,
    discrepancy: learnsDiscrepancy(settings) ? result.discrepancy : undefined,
    warnings: [...ignoredKeys(settings), ...(warning ? [warning] : [])],
    seconds,
  };
}

/** The case with the readings that a method uses, and for `auto` the model that has chosen them. */
export function screenedCase(
  forecastCase: ForecastCase,
  settings: InversionSettings,
): { used: ForecastCase; model?: Model } {
  const model = settings.method === 'auto' ? fit(forecastCase, settings).model : undefined;
  const observations = model
    ? usedObservations(forecastCase.observations, model)
    : screenOutliers(forecastCase, settings).observations;
  return { used: { ...forecastCase, observations }, model };
}

/** Studies that try `auto` beside a named method keep its keys, so these are no error. */
function ignoredKeys(settings: InversionSettings): Warning[] {
  const defaults = inversionSettings.parse({});
  const keys = (['localization', 'assimilations', 'energy'] as const).filter(
    (key) => settings[key] !== defaults[key],
  );
  const message =
    `Method auto chooses its own settings, and ignores ${listSome(keys.map((key) => `inversion.${key}`))}. ` +
    'Remove that from the study, or set inversion.method to dsi-esmda.';
  return keys.length > 0 ? [{ code: 'settings-ignored', message }] : [];
}

/** `dsi-esmda` or `dsi`: the paper's method, and nothing more. */
function byNamedMethod(forecastCase: ForecastCase, settings: InversionSettings, seed: number): Forecast {
  tellProgress('Updating the members');
  const prior = withCalendarRates(forecastCase.prior, forecastCase.observations);
  const dependencies = findDependencies(prior);
  const problem = toProblem({ ...forecastCase, prior }, dependencies);
  const { result, seconds } = timed(() => invertProblem(problem, settings, seed));
  const { posterior: updated, members, ...report } = result;
  const posterior = rebuildEnsemble(prior, dependencies, updated, members);
  restoreSnapshots(posterior, forecastCase.prior, prior, members);
  return { ...report, seconds, posterior };
}
