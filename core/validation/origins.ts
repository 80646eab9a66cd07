// The forecasts that a back-test scores: what would have been said at some earlier dates.
import { groupBy } from '../base/collections.js';
import { keyOf } from '../base/hash.js';
import { firstAtOrAfter, type Instant, lastNewYear } from '../base/time.js';
import { drawPosterior } from '../forecast/auto/auto.js';
import { fit } from '../forecast/auto/fit/fit.js';
import type { ForecastCase } from '../forecast/case.js';
import { forecastOf } from '../forecast/forecast.js';
import { allocate, type Floats, type Matrix, type Precision, rowRange, Scratch } from '../math/matrix.js';
import { isVolume } from '../model/calendar-rates.js';
import { curvesOf, datesUpTo, type Ensemble } from '../model/ensemble.js';
import { historyEnd, type Observation, untilNewYear } from '../model/observations.js';
import type { InversionSettings } from '../study/inversion-settings.js';
import { type Forecasts, sideBySide } from './side-by-side.js';
import { withoutSpareTotals } from './spare-totals.js';

/** Report periods with observations. */
const LEAST_PERIODS = 8;
/** The forecasts start after three, four and five sixths of the history. */
const ORIGINS = [3 / 6, 4 / 6, 5 / 6];

/** A forecast on the dates that can be scored. */
export interface PastForecast extends Omit<Ensemble, 'values'> {
  readonly origin: Instant;
  readonly values: Matrix<Floats>;
}

export interface PastForecasts {
  /** Of all that they depend on, apart from the prior, the wells and the seed. */
  readonly key: string;
  readonly forecasts: readonly PastForecast[];
}

interface OriginOptions {
  /** From the same prior, wells and seed. They may save time, and change no result. */
  earlier?: PastForecasts;
  /** Work for this thread while others begin. It is done only if there are forecasts to make. */
  meanwhile?: () => void;
}

interface Origins {
  /** Each with the positions of the dates to keep. */
  origins: { origin: Instant; first: number; end: number }[];
  precision: Precision;
  settings: InversionSettings;
  seed: number;
}

/**
 * Each forecast knows only the history up to its origin, and is fitted to that alone.
 * `auto` keeps its origins through a calendar year, so that the year's further updates only have to score them.
 */
export function forecastFromOrigins(
  forecastCase: ForecastCase,
  settings: InversionSettings,
  seed: number,
  { earlier, meanwhile }: OriginOptions = {},
): PastForecasts | { skipped: string } {
  const { prior, observations } = forecastCase;
  const isKept = settings.method === 'auto';
  const all = lastReadings(prior, observations);
  if (all.length < LEAST_PERIODS) {
    return {
      skipped: `A back-test needs observations in ${LEAST_PERIODS} report periods, and the history has ${all.length}.`,
    };
  }
  const settled = isKept ? lastReadings(prior, untilNewYear(observations)) : all;
  const periods = settled.length < LEAST_PERIODS ? all : settled;
  const today = historyEnd(observations);
  const end = datesUpTo(prior, isKept ? lastNewYear(today, 1) : today);
  const origins = ORIGINS.map((share) => {
    const origin = periods[Math.round(share * periods.length) - 1];
    const opens = observations.reduce(
      (least, { date, from = date }) => (date > origin ? Math.min(least, from) : least),
      origin,
    );
    // A moment between two reports needs the one before it.
    return { origin, first: Math.max(0, firstAtOrAfter(prior.dates, opens) - 1), end };
  });

  // Totals give the calendar-day rates on which volumes are matched, and the uptime that the simulator has.
  const needsTotals = observations.some((one) => isVolume(one, true) || one.uptime !== undefined);
  // Simulators write no more digits than single precision has, and it halves what is kept.
  const options: Origins = { origins, precision: isKept ? 'single' : 'double', settings, seed };
  const known = observations.filter(({ date }) => date <= origins.at(-1)!.origin);
  const key = keyOf(options, known, needsTotals);
  if (earlier?.key === key) return earlier;
  const needed = needsTotals ? forecastCase : withoutSpareTotals(forecastCase);
  return { key, forecasts: sideBySide(backTestForecasts, needed, options, origins.length, { meanwhile }) };
}

export const backTestForecasts: Forecasts<Origins, PastForecast> = {
  label: 'Back-testing',
  // A real history also needs calendar-day rates, departures and booked volumes.
  copies: 6,
  prepare(forecastCase, { origins, precision, settings, seed }) {
    const space = new Scratch();
    return (index) => {
      const { origin, first, end } = origins[index];
      const observations = forecastCase.observations.filter(({ date }) => date <= origin);
      const whole =
        settings.method === 'auto'
          ? drawPosterior(fit({ ...forecastCase, observations }, settings), seed, { space })
          : forecastOf({ ...forecastCase, observations }, settings, seed).posterior;
      const { members, vectors, dates, start } = whole;
      const values = allocate(precision, vectors.length * (end - first), members.length);
      vectors.forEach((_, vector) => {
        const { data } = rowRange(curvesOf(whole, vector), first, end - first);
        values.data.set(data, vector * data.length);
      });
      return {
        origin,
        members,
        vectors,
        start: dates[first - 1] ?? start,
        dates: dates.slice(first, end),
        values,
      };
    };
  },
};

/** The date of the last observation in each report period that has any. */
function lastReadings({ dates }: Ensemble, observations: readonly Observation[]): Instant[] {
  return [...groupBy(observations, ({ date }) => firstAtOrAfter(dates, date)).values()]
    .map(historyEnd)
    .sort((a, b) => a - b);
}
