import type { ForecastCase } from '../../core/forecast/case.js';
import { forecastOf } from '../../core/forecast/forecast.js';
import { screenOutliers } from '../../core/forecast/outliers/outliers.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { inversionSettings, type Localization } from '../../core/study/inversion-settings.js';
import { ruleOfThumb } from './rule-of-thumb.js';

type Method = (forecastCase: ForecastCase, seed: number, localization: Localization) => Ensemble;

/** As `dsi run` would forecast with these keys under `inversion`. */
function byStudy(keys: (localization: Localization) => object): Method {
  return (forecastCase, seed, localization) => {
    const settings = inversionSettings.parse(keys(localization));
    const { observations } = screenOutliers(forecastCase, settings);
    return forecastOf({ ...forecastCase, observations }, settings, seed).posterior;
  };
}

export const METHODS: Record<string, Method> = {
  auto: byStudy(() => ({})),
  prior: ({ prior }) => prior,
  rule: ruleOfThumb,
  reservoir: byStudy(() => ({ discrepancy: 'none' })),
  plain: byStudy(() => ({ method: 'dsi-esmda' })),
  localized: byStudy((localization) => ({ method: 'dsi-esmda', localization })),
  dsi: byStudy(() => ({ method: 'dsi' })),
};
