// Members of a prior as truths. Each leaves the prior before a method starts, so `auto` is fitted anew for each.

import { selectMembers } from '../../core/model/ensemble.js';
import { Scorecard } from '../../core/validation/scorecard.js';
import { drawTruths, withTruth } from '../../core/validation/truths.js';
import { errorsBy } from './errors.js';
import type { Subject } from './studies.js';
import type { Trial } from './trial.js';

/** Not the seed of the methods, so that these truths and their noise are not those of auto's own validation. */
const SEED = 2019;
const TRUTHS = 40;
const SMALL_PRIORS = [20, 50];

/** The whole prior, and its first 20 and 50 members. The error is a share of the prior's. */
export function memberTrials({ forecastCase: whole, errors: rules, localization }: Subject): Trial[] {
  const errors = errorsBy(
    rules,
    whole.observations.map(({ vector }) => vector),
  );
  return [...SMALL_PRIORS, whole.prior.members.length].flatMap((count) => {
    const forecastCase = { ...whole, prior: selectMembers(whole.prior, [...Array(count).keys()]) };
    let scorecard: Scorecard | undefined;
    return drawTruths(forecastCase, TRUTHS, SEED).map((column): Trial => ({
      row: `${count} members`,
      name: `member ${column}`,
      localization,
      load: () => withTruth(forecastCase, column, errors, SEED),
      score(forecast) {
        scorecard ??= new Scorecard(forecastCase, errors, Infinity);
        return scorecard.mainSums(column, scorecard.mark(column, forecast())).map(([measure, sums]) => ({
          measure,
          hits: sums.inside,
          cases: sums.counted,
          miss: sums.crps,
          scale: sums.priorCrps,
        }));
      },
    }));
  });
}
