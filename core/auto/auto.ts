import type { Case } from '../forecast/case.js';
import type { Ensemble } from '../model/ensemble.js';
import { historyEnd } from '../model/observations.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { crossValidate, LEAST_TO_VALIDATE } from '../trust/cross-validate.js';
import type { Choice, Validation } from '../trust/evidence.js';
import { findOutliers, type Outliers } from '../trust/outliers.js';
import { choose } from './choose.js';
import { forecastWith } from './forecast.js';
import { describeRecipe } from './recipe.js';
import { Scene } from './scene.js';

export interface AutoForecast extends Outliers {
  posterior: Ensemble;
  choice: Choice;
  /** Absent where the prior has no date after the history, or hardly any members. */
  validation?: Validation;
  seconds: { inversion: number; validation: number };
}

/** The best forecast that we can make and check: outliers set aside, a recipe chosen, and the result validated. */
export function autoForecast(all: Case, settings: InversionSettings, seed: number): AutoForecast {
  const began = performance.now();
  const screened =
    settings.outliers === 'keep'
      ? { observations: [...all.observations], excluded: [], warnings: [] }
      : findOutliers(all);
  const given = { ...all, observations: screened.observations };
  const { posterior, choice } = chooseAndForecast(given, settings, seed);
  const inverted = performance.now();

  const { members, dates } = given.prior;
  const canValidate =
    members.length >= LEAST_TO_VALIDATE && historyEnd(given.observations) < dates[dates.length - 1];
  const validation = canValidate
    ? crossValidate(given, { ...settings, method: 'auto' }, { seed })
    : undefined;
  const seconds = { inversion: (inverted - began) / 1000, validation: (performance.now() - inverted) / 1000 };
  return { ...screened, posterior, choice, validation, seconds };
}

function chooseAndForecast(
  given: Case,
  { pin }: InversionSettings,
  seed: number,
): Pick<AutoForecast, 'posterior' | 'choice'> {
  const scene = new Scene(given, seed);
  const choice = pin ? { pin, reason: `The study pins the choice: ${describeRecipe(pin)}.` } : choose(scene);
  return { posterior: forecastWith(scene, choice.pin), choice };
}
