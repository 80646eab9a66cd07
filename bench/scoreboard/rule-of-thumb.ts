// The yardstick that needs no simulator: the last half year, falling at one rate, with one spread for all.

import { firstAtOrAfter, YEAR } from '../../core/base/time.js';
import type { ForecastCase } from '../../core/forecast/case.js';
import { copyOf, rowOf } from '../../core/math/matrix.js';
import { normalCdf } from '../../core/math/normal.js';
import { createRandom } from '../../core/math/random.js';
import { sumOf } from '../../core/math/statistics.js';
import { curvesOf, type Ensemble, selectVectors } from '../../core/model/ensemble.js';
import { byVector, historyEnd } from '../../core/model/observations.js';
import { withTotals } from '../../core/model/totals.js';
import { keywordOf, wellOf } from '../../core/model/vector-names.js';

/** Each by the year: the decline, the spread of a random walk on the logarithm, and the chance of the end. */
const OF_WELL = { decline: 0.15, walk: 0.3, loss: 0.1 };
const OF_FIELD = { decline: 0.18, walk: 0.2, loss: 0 };
/** The share of the wells' variance that they have in common. */
const COMMON = 0.3;

/** The measured kinds of produced rates, and their totals. A well that has not yet flowed keeps the prior's curves. */
export function ruleOfThumb({ prior, observations }: ForecastCase, seed: number): Ensemble {
  const [series, today] = [byVector(observations), historyEnd(observations)];
  const keywords = new Set(
    [...series.keys()].map(keywordOf).filter((keyword) => /^[FW][OWG]PR$/.test(keyword)),
  );
  const rates = selectVectors(prior, ({ name }) => keywords.has(keywordOf(name)));
  const forecast = { ...rates, values: copyOf(rates.values) };
  const future = firstAtOrAfter(prior.dates, today + 1);

  forecast.vectors.forEach(({ name }, vector) => {
    const values = (series.get(name) ?? []).map(({ value }) => value);
    if (!values.some((value) => value > 0)) return;
    const recent = series
      .get(name)!
      .filter(({ date }) => date > today - YEAR / 2.05)
      .map(({ value }) => value);
    const level = (sumOf(recent) / Math.max(1, recent.length)) * (sumOf(values.slice(-2)) > 0 ? 1 : 0.5);
    const { decline, walk, loss } = wellOf(name) ? OF_WELL : OF_FIELD;
    prior.members.forEach((member, j) => {
      const [shared, own] = ['', wellOf(name) ?? name].map((owner) =>
        createRandom(seed, 'rule', owner, member),
      );
      const normal = (): number => Math.sqrt(COMMON) * shared.normal() + Math.sqrt(1 - COMMON) * own.normal();
      const ends = -Math.log(normalCdf(-normal())) / loss;
      for (let t = future, [year, drift] = [0, 0]; t < prior.dates.length; t++) {
        const age = ((prior.dates[t] + prior.dates[t - 1]) / 2 - today) / YEAR;
        for (; year < age; year++) drift += walk * normal();
        rowOf(curvesOf(forecast, vector), t)[j] =
          age < ends ? Math.max(0, level) * Math.exp(drift - decline * age) : 0;
      }
    });
  });
  return withTotals(forecast).ensemble;
}
