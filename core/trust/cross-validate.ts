import { choose } from '../auto/choose.js';
import { futureWith } from '../auto/forecast.js';
import { Scene } from '../auto/scene.js';
import type { Case } from '../forecast/case.js';
import { flowName, parseFlow } from '../forecast/flows.js';
import { mismatchOf } from '../forecast/match.js';
import { meanOf } from '../inversion/anomalies.js';
import { selectVectors } from '../model/ensemble.js';
import { InputError } from '../problems.js';
import type { Pin } from '../study/auto-settings.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { inferErrorModel } from './error-model.js';
import type { Validation } from './evidence.js';
import { posteriorOf } from './forecaster.js';
import { Scorecard } from './scorecard.js';
import { median } from './statistics.js';
import { drawTruths, withoutMembers, withTruth } from './truths.js';

/** With fewer, too little of the prior is left when a truth and a held-out member are taken from it. */
export const LEAST_TO_VALIDATE = 5;

const DATES_SCORED = 18;
/** Matching the history is half of `auto`'s work, and a few truths tell its mismatch. */
const HISTORIES_MATCHED = 3;
/** `auto` chooses without the truths that it is then scored on, but never with more than this share missing. */
const LARGEST_FOLD = 0.4;

export interface CrossValidationOptions {
  seed: number;
  /** How many members serve as truths. Default: from 64 in a small study to 12 in a very large one. */
  truths?: number;
}

/**
 * Takes members as the real field, one at a time: observes each as the study observes the field, forecasts it
 * from the others, and scores that. This assumes that the real field is like the prior.
 */
export function crossValidate(
  whole: Case,
  settings: InversionSettings,
  { seed, truths }: CrossValidationOptions,
): Validation {
  const members = whole.prior.members.length;
  if (members < LEAST_TO_VALIDATE) {
    throw new InputError(
      `Cross-validation needs ${LEAST_TO_VALIDATE} members, and the prior has ${members}. Add runs.`,
    );
  }
  const given = withoutSpareTotals(whole);
  const errors = inferErrorModel(given.observations);
  const scorecard = new Scorecard(given, errors, DATES_SCORED);
  const mismatches: number[] = [];
  const columns = drawTruths(given, truths ?? usualTruths(given), seed);
  for (const fold of intoFolds(columns, LARGEST_FOLD * members)) {
    const pin = settings.method === 'auto' ? pinWithout(fold, given, settings, seed) : undefined;
    for (const column of fold) {
      const made = withTruth(given, column, errors, seed);
      if (pin && mismatches.length === HISTORIES_MATCHED) {
        scorecard.add(column, futureWith(new Scene(made, seed), pin));
      } else {
        const posterior = posteriorOf(made, { ...settings, pin }, seed);
        scorecard.add(column, posterior);
        mismatches.push(meanOf(mismatchOf(posterior, made)));
      }
    }
  }
  return { method: settings.method, mismatch: median(mismatches), ...scorecard.result() };
}

/** What `auto` chooses when it has never seen the members in these columns. */
function pinWithout(columns: readonly number[], given: Case, { pin }: InversionSettings, seed: number): Pin {
  return pin ?? choose(new Scene(withoutMembers(given, columns), seed)).pin;
}

/** Wells' totals follow from their rates and are not scored, yet they are half of all values. */
function withoutSpareTotals(given: Case): Case {
  const names = new Set(given.prior.vectors.map(({ name }) => name));
  const observed = new Set(given.observations.map(({ vector }) => vector));
  const prior = selectVectors(given.prior, ({ name }) => {
    const flow = parseFlow(name);
    if (flow?.measure !== 'T' || flow.scope === 'F' || observed.has(name)) return true;
    const rate = { ...flow, measure: 'R' as const };
    return !names.has(flowName(rate)) || !names.has(flowName({ ...rate, scope: 'F', owner: '' }));
  });
  return { ...given, prior };
}

/** Each truth costs a forecast, and a large study has more wells to average over in each. */
function usualTruths({ prior }: Case): number {
  const millions = prior.values.data.length / 1e6;
  return Math.round(Math.min(64, Math.max(12, 45 / Math.sqrt(millions))));
}

function intoFolds(columns: readonly number[], largest: number): number[][] {
  const count = Math.ceil(columns.length / largest);
  return Array.from({ length: count }, (_, fold) => columns.filter((_column, k) => k % count === fold));
}
