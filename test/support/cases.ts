// Cases for the tests of auto and of the checks around it.
import type { ForecastCase } from '../../core/forecast/case.js';
import { forecastOf } from '../../core/forecast/forecast.js';
import { mismatchOf } from '../../core/forecast/residuals.js';
import { createRandom, type Random } from '../../core/math/random.js';
import { meanOf } from '../../core/math/statistics.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { type Observation, predict } from '../../core/model/observations.js';
import { withTotals } from '../../core/model/totals.js';
import { inversionSettings } from '../../core/study/inversion-settings.js';
import { ensembleOf } from './ensembles.js';

export const AUTO = inversionSettings.parse({});
export const ESMDA = inversionSettings.parse({ method: 'dsi-esmda' });

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

/** Auto's choice and forecast, without the validation that takes most of its time. */
export function quickAuto(forecastCase: ForecastCase, seed = 1) {
  const forecast = forecastOf(forecastCase, AUTO, seed);
  return { ...forecast, model: forecast.model!, pin: forecast.model!.choice.pin };
}

export const meanMismatch = (posterior: Ensemble, forecastCase: ForecastCase) =>
  meanOf(mismatchOf(posterior, forecastCase));

/** A prior of runs drawn by `run`, and the first dates of one more run, measured with normal noise. */
export function caseOf(
  run: (random: Random) => Record<string, number[]>,
  { members = 60, dates = 12, errorOf = (value: number) => 0.05 * value, seed = 1 } = {},
): ForecastCase {
  const ensemble = (runs: Record<string, number[]>[]) =>
    ensembleOf(Object.fromEntries(Object.keys(runs[0]).map((name) => [name, runs.map((one) => one[name])])));
  const truth = ensemble([run(createRandom(seed, 'truth'))]);
  const points = truth.vectors.flatMap(({ name }) =>
    truth.dates.slice(0, dates).map((date) => ({ vector: name, date })),
  );
  const noise = createRandom(seed, 'noise');
  const observations = [...predict(truth, points).data].map((value, i) => ({
    ...points[i],
    value: value + errorOf(value) * noise.normal(),
    error: errorOf(value),
  }));
  const prior = withTotals(
    ensemble(range(members).map((j) => run(createRandom(seed, 'member', j)))),
  ).ensemble;
  return { prior, observations, wells: new Map() };
}

/** Wells that decline from a random start at a random pace. */
export const declines =
  (wells = 3, dates = 40) =>
  (random: Random) =>
    Object.fromEntries(
      range(wells).map((well) => {
        const [start, pace] = [
          500 * Math.exp(0.25 * random.normal()),
          Math.exp(0.3 * random.normal()) / dates,
        ];
        return [`WOPR:P${well + 1}`, range(dates).map((t) => start * Math.exp(-pace * t))];
      }),
    );

/** The case with some of its observations changed. `i` counts them all. */
export function changed(
  forecastCase: ForecastCase,
  change: (observation: Observation, i: number) => Partial<Observation> | false,
): ForecastCase {
  return {
    ...forecastCase,
    observations: forecastCase.observations.map((one, i) => ({ ...one, ...change(one, i) })),
  };
}
