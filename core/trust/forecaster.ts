import { choose } from '../auto/choose.js';
import { forecastWith } from '../auto/forecast.js';
import { Scene } from '../auto/scene.js';
import type { Case } from '../forecast/case.js';
import { forecastByMethod } from '../forecast/named-method.js';
import type { Ensemble } from '../model/ensemble.js';
import { InputError } from '../problems.js';
import type { InversionSettings } from '../study/inversion-settings.js';

/** The bare posterior of any method that needs no simulator, with no checks around it. */
export function posteriorOf(given: Case, settings: InversionSettings, seed: number): Ensemble {
  if (settings.method === 'es-mda') {
    throw new InputError(
      'es-mda cannot be cross-validated: each truth would need all its simulations again. Validate auto, dsi-esmda or dsi.',
    );
  }
  if (settings.method !== 'auto') return forecastByMethod(given, settings, seed).posterior;
  const scene = new Scene(given, seed);
  return forecastWith(scene, settings.pin ?? choose(scene).pin);
}
