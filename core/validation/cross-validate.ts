import { InputError } from '../base/errors.js';
import { drawPosterior } from '../forecast/auto/auto.js';
import { fit } from '../forecast/auto/fit/fit.js';
import type { ForecastCase } from '../forecast/case.js';
import { meanMismatch } from '../forecast/residuals.js';
import { inferErrorModel } from '../forecast/error-model.js';
import { forecastOf } from '../forecast/forecast.js';
import { Scratch } from '../math/matrix.js';
import { median } from '../math/statistics.js';
import { withCalendarRates } from '../model/calendar-rates.js';
import { type InversionSettings, reservoirAlone } from '../study/inversion-settings.js';
import { type Marks, Scorecard } from './scorecard.js';
import type { Validation } from './scores.js';
import { type Forecasts, sideBySide } from './side-by-side.js';
import { withoutSpareTotals } from './spare-totals.js';
import { drawTruths, measureTruth, withoutMembers } from './truths.js';

/** With fewer, too little of the prior is left when a truth and a held-out member are taken from it. */
export const LEAST_TO_VALIDATE = 5;

const DATES_SCORED = 18;
/** For `auto`, this share of the members leave the prior at once. Their forecasts share all work on the rest. */
const ABSENT_TOGETHER = 1 / 40;

export interface CrossValidationOptions {
  seed: number;
  /** How many members serve as truths. Default: from 64 in a small study to 12 in a very large one. */
  truths?: number;
}

/**
 * Takes members as the real field, one at a time: observes each as the study observes the field, forecasts it
 * from the others, and scores that. This assumes that the real field is like the prior. A member has no discrepancy
 * and no downtime, so of `auto` it tests the update, with the settings that the real history gets.
 */
export function runCrossValidation(
  whole: ForecastCase,
  settings: InversionSettings,
  { seed, truths }: CrossValidationOptions,
): Validation {
  const members = whole.prior.members.length;
  if (members < LEAST_TO_VALIDATE) {
    throw new InputError(
      `Cross-validation needs ${LEAST_TO_VALIDATE} members, and the prior has ${members}. Add runs.`,
    );
  }
  const prior = withCalendarRates(whole.prior, whole.observations, settings.method === 'auto');
  const forecastCase = withoutSpareTotals({ ...whole, prior });
  const columns = drawTruths(forecastCase, truths ?? usualTruths(forecastCase), seed);
  const isAuto = settings.method === 'auto';
  const together = isAuto ? Math.max(1, Math.floor(ABSENT_TOGETHER * members)) : 1;
  const trials = columns.map((column, k) => ({
    column,
    absent: columns.slice(k - (k % together), k - (k % together) + together),
  }));
  const tested = isAuto ? reservoirAlone(settings.pin ?? fit(whole, settings).model.choice.pin) : settings;
  const outcomes = sideBySide(
    forecastsOfTruths,
    forecastCase,
    { trials, settings: tested, seed },
    trials.length,
  );

  const scorecard = new Scorecard(forecastCase, inferErrorModel(forecastCase.observations), DATES_SCORED);
  outcomes.forEach(({ marks }, k) => scorecard.add(trials[k].column, marks));
  return {
    method: settings.method,
    mismatch: median(outcomes.map(({ mismatch }) => mismatch)),
    ...scorecard.result(),
  };
}

interface Trials {
  trials: { column: number; absent: number[] }[];
  settings: InversionSettings;
  seed: number;
}

export const forecastsOfTruths: Forecasts<Trials, { marks: Marks; mismatch: number }> = {
  label: 'Cross-validating',
  // The other members, their posterior, and the products of the analysis.
  copies: 3.5,
  prepare(forecastCase, { trials, settings, seed }) {
    const errors = inferErrorModel(forecastCase.observations);
    const scorecard = new Scorecard(forecastCase, errors, DATES_SCORED);
    const [ofPrior, ofPosterior] = [new Scratch(), new Scratch()];
    let last: { absent: number[]; rest: ForecastCase } | undefined;
    return (index) => {
      const { column, absent } = trials[index];
      if (!last?.absent.includes(column))
        last = { absent, rest: withoutMembers(forecastCase, absent, ofPrior) };
      const made = { ...last.rest, observations: measureTruth(forecastCase, column, errors, seed) };
      const posterior =
        settings.method === 'auto'
          ? drawPosterior(fit(made, settings), seed, { space: ofPosterior })
          : forecastOf(made, settings, seed).posterior;
      return { marks: scorecard.mark(column, posterior), mismatch: meanMismatch(posterior, made) };
    };
  },
};

/** Each truth costs a forecast, and a large study has more wells to average over in each. */
function usualTruths({ prior }: ForecastCase): number {
  const millions = prior.values.data.length / 1e6;
  return Math.round(Math.min(64, Math.max(12, 45 / Math.sqrt(millions))));
}
