import { keyOf } from '../base/hash.js';
import { timed } from '../base/time.js';
import { fit, usedObservations } from '../forecast/auto/fit/fit.js';
import type { ForecastCase } from '../forecast/case.js';
import { type Forecast, forecastOf, forecastOfFit } from '../forecast/forecast.js';
import { outlierWarnings, screenOutliers } from '../forecast/outliers/outliers.js';
import {
  type ExcludedObservation,
  historyEnd,
  type Observation,
  untilNewYear,
} from '../model/observations.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { scoreBackTest } from './back-test.js';
import { LEAST_TO_VALIDATE, runCrossValidation } from './cross-validate.js';
import { forecastFromOrigins, type PastForecasts } from './origins.js';
import type { TimedBackTest, Validation } from './scores.js';

export interface CheckedForecast extends Omit<Forecast, 'seconds'> {
  /** The observations that it used, and those that it set aside. */
  observations: readonly Observation[];
  excluded: ExcludedObservation[];
  /** For `auto`, unless the prior has no date after the history, or hardly any members. */
  validation?: Validation;
  /** For `auto`. */
  backTest?: TimedBackTest;
  kept?: KeptChecks;
  seconds: { inversion: number; validation: number };
}

/** The part of `auto`'s checks that rests on the history up to New Year. It serves all of that year's updates. */
export interface KeptChecks {
  /** The key of the observations and the settings that were cross-validated. */
  key: string;
  validation?: Validation;
  fromOrigins?: PastForecasts;
}

/**
 * A study's forecast as the workflow makes it: outliers set aside, the prior conditioned, and `auto` checked.
 *
 * @param earlier From the same prior, wells, settings and seed. It may save time, and changes no result. If all of it
 * serves, it is given back as `kept`.
 */
export function checkedForecast(
  all: ForecastCase,
  settings: InversionSettings,
  seed: number,
  earlier?: KeptChecks,
): CheckedForecast {
  if (settings.method === 'auto') return checkedAuto(all, settings, seed, earlier);
  const screened = screenOutliers(all, settings);
  const forecast = forecastOf({ ...all, observations: screened.observations }, settings, seed);
  return {
    ...screened,
    ...forecast,
    warnings: [...screened.warnings, ...forecast.warnings],
    seconds: { inversion: forecast.seconds, validation: 0 },
  };
}

function checkedAuto(
  all: ForecastCase,
  settings: InversionSettings,
  seed: number,
  earlier?: KeptChecks,
): CheckedForecast {
  const { result: fitted, seconds: fitting } = timed(() => fit(all, settings));
  const { model } = fitted;
  const used = { ...all, observations: usedObservations(all.observations, model) };

  const [known, pinned] = [
    { ...all, observations: untilNewYear(all.observations) },
    { ...settings, pin: model.choice.pin },
  ];
  const key = keyOf(known.observations, pinned.pin);
  const { result: validation, seconds: validating } = timed(() =>
    earlier?.key === key
      ? earlier.validation
      : canValidate(known)
        ? runCrossValidation(known, pinned, { seed })
        : undefined,
  );

  // Other threads can back-test while this one makes the forecast.
  let made: Forecast | undefined;
  const makeForecast = (): Forecast => (made ??= forecastOfFit(fitted, settings, seed));
  const origins = timed(() =>
    forecastFromOrigins(all, settings, seed, { earlier: earlier?.fromOrigins, meanwhile: makeForecast }),
  );
  const waited = origins.seconds - (made?.seconds ?? 0);
  const [forecast, scored] = [makeForecast(), timed(() => scoreBackTest(used, origins.result, seed))];
  const fromOrigins = 'skipped' in origins.result ? undefined : origins.result;
  return {
    ...forecast,
    observations: used.observations,
    excluded: [...model.outliers, ...model.whileShut],
    warnings: [...outlierWarnings(model.outliers), ...forecast.warnings],
    validation: canValidate(used) ? validation : undefined,
    backTest: { ...scored, seconds: waited + scored.seconds },
    kept:
      earlier?.key === key && earlier.fromOrigins === fromOrigins
        ? earlier
        : { key, validation, fromOrigins },
    seconds: { inversion: fitting + forecast.seconds, validation: validating },
  };
}

function canValidate({ prior: { members, dates }, observations }: ForecastCase): boolean {
  return members.length >= LEAST_TO_VALIDATE && historyEnd(observations) < dates[dates.length - 1];
}
