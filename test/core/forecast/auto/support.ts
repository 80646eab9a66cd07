import type { ForecastCase } from '../../../../core/forecast/case.js';
import type { Random } from '../../../../core/math/random.js';
import { quantilesOf } from '../../../../core/math/statistics.js';
import { type Ensemble, selectVectors } from '../../../../core/model/ensemble.js';
import type { Observation } from '../../../../core/model/observations.js';
import { withTotals } from '../../../../core/model/totals.js';
import { caseOf, changed, range } from '../../../support/cases.js';
import { curves, day, START } from '../../../support/ensembles.js';

export const [WELLS, MONTHS, HISTORY] = [6, 96, 60];

/** Producers with a steady liquid rate and a rising water cut. */
function waterflood(random: Random) {
  return Object.fromEntries(
    range(WELLS).flatMap((well) => {
      const [liquid, arrival] = [
        500 * Math.exp(0.2 * random.normal()),
        45 * Math.exp(0.25 * random.normal()),
      ];
      const cuts = range(MONTHS).map((t) => 0.85 / (1 + Math.exp((arrival - t) / 10)));
      return [
        [`WOPR:P${well}`, cuts.map((cut) => liquid * (1 - cut))],
        [`WWPR:P${well}`, cuts.map((cut) => liquid * cut)],
        [`WWCT:P${well}`, cuts],
      ];
    }),
  );
}

/** Reported every 30 days, with five years of rates measured. The field is one more member. */
export function monthlyCase({ members = 60, seed = 1 } = {}): ForecastCase {
  const errorOf = (value: number) => Math.max(2, 0.05 * value);
  const { prior, observations, wells } = caseOf(waterflood, { members, seed, dates: HISTORY, errorOf });
  const later = (date: number) => START + 3 * (date - START);
  const rates = selectVectors(prior, ({ kind }) => kind !== 'total');
  return {
    prior: withTotals({ ...rates, dates: prior.dates.map(later) }).ensemble,
    observations: observations
      .filter(({ vector }) => !vector.startsWith('WWCT'))
      .map((one) => ({ ...one, date: later(one.date) })),
    wells,
  };
}

/** The history with each well's rates multiplied, and anything else that `more` gives. Months count from 0. */
export function operated(
  forecastCase: ForecastCase,
  factorOf: (well: number, month: number) => number,
  more: (factor: number) => Partial<Observation> = () => ({}),
): ForecastCase {
  return changed(forecastCase, ({ vector, date, value, error }) => {
    const factor = factorOf(Number(vector.at(-1)), Math.round((date - START) / (day(30) - START)) - 1);
    return { value: factor * value, error: Math.max(2, factor * error), ...more(factor) };
  });
}

export const at = (ensemble: Ensemble, name: string, month: number) =>
  Float64Array.from(curves(ensemble, name), (curve) => curve[month]);

/** Quantiles of the liquid rate of the field, or of a well such as `P1`. */
export function liquidAt(ensemble: Ensemble, month: number, well?: string) {
  const [oil, water] = ['OPR', 'WPR'].map((rate) =>
    at(ensemble, well ? `W${rate}:${well}` : `F${rate}`, month),
  );
  return quantilesOf(oil.map((rate, j) => rate + water[j]));
}
