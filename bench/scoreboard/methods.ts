import { autoForecast } from '../../core/forecast/auto/auto.js';
import { AUTO_CONSTANTS } from '../../core/forecast/auto/constants.js';
import { fit } from '../../core/forecast/auto/fit/fit.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { forecastOf } from '../../core/forecast/forecast.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { inversionSettings, type Localization } from '../../core/study/inversion-settings.js';
import { CORRECTIONS } from './corrections.js';
import { ruleOfThumb } from './rule-of-thumb.js';

type Method = (forecastCase: ForecastCase, seed: number, localization: Localization) => Ensemble;

/** As `dsi run` would forecast with these keys under `inversion`. */
function byStudy(keys: (localization: Localization) => object): Method {
  return (forecastCase, seed, localization) =>
    forecastOf(forecastCase, inversionSettings.parse(keys(localization)), seed).posterior;
}

export const SCORED_METHODS: Record<string, Method> = {
  auto: byStudy(() => ({})),
  prior: ({ prior }) => prior,
  rule: ruleOfThumb,
  reservoir: byStudy(() => ({ discrepancy: 'none' })),
  plain: byStudy(() => ({ method: 'dsi-esmda' })),
  localized: byStudy((localization) => ({ method: 'dsi-esmda', localization })),
  dsi: byStudy(() => ({ method: 'dsi' })),
  ...Object.fromEntries(
    Object.entries(CORRECTIONS).map(([name, { off }]): [string, Method] => [
      `no-${name}`,
      (forecastCase, seed) =>
        autoForecast(fit(forecastCase, inversionSettings.parse({}), { ...AUTO_CONSTANTS, ...off }), seed)
          .posterior,
    ]),
  ),
};
