import { choose } from '../auto/choose.js';
import { Scene } from '../auto/scene.js';
import type { Case } from '../forecast/case.js';
import { InputError } from '../problems.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { inferErrorModel } from './error-model.js';
import type { Validation } from './evidence.js';
import { posteriorOf } from './forecaster.js';
import { Scorecard } from './scorecard.js';
import { drawTruths, withoutMembers, withTruth } from './truths.js';

/** With fewer, too little of the prior is left when a truth and a held-out member are taken from it. */
export const LEAST_TO_VALIDATE = 5;

const DATES_SCORED = 24;
/** `auto` chooses without the truths that it is then scored on, but never with more than this share missing. */
const LARGEST_FOLD = 1 / 3;

export interface CrossValidationOptions {
  seed: number;
  /** How many members serve as truths. Default: from 100 in a small study to 16 in a very large one. */
  truths?: number;
}

/**
 * Takes members as the real field, one at a time: observes each as the study observes the field, forecasts it
 * from the others, and scores that. This assumes that the real field is like the prior.
 */
export function crossValidate(
  given: Case,
  settings: InversionSettings,
  { seed, truths = usualTruths(given) }: CrossValidationOptions,
): Validation {
  const members = given.prior.members.length;
  if (members < LEAST_TO_VALIDATE) {
    throw new InputError(
      `Cross-validation needs ${LEAST_TO_VALIDATE} members, and the prior has ${members}. Add runs.`,
    );
  }
  const errors = inferErrorModel(given.observations);
  const scorecard = new Scorecard(given, errors, DATES_SCORED);
  for (const fold of intoFolds(drawTruths(given, truths, seed), LARGEST_FOLD * members)) {
    const isOpen = settings.method === 'auto' && !settings.pin;
    const pin = isOpen ? choose(new Scene(withoutMembers(given, fold), seed)).pin : settings.pin;
    for (const column of fold) {
      const made = withTruth(given, column, errors, seed);
      scorecard.add(column, made, posteriorOf(made, { ...settings, pin }, seed));
    }
  }
  return scorecard.result(settings.method);
}

/** Each truth costs a forecast, and a large study has more wells to average over in each. */
function usualTruths({ prior }: Case): number {
  const millions = prior.values.data.length / 1e6;
  return Math.round(Math.min(100, Math.max(16, 80 / Math.sqrt(millions))));
}

function intoFolds(columns: readonly number[], largest: number): number[][] {
  const count = Math.ceil(columns.length / largest);
  return Array.from({ length: count }, (_, fold) => columns.filter((_column, k) => k % count === fold));
}
