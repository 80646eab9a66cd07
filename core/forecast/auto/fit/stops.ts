import { YEAR } from '../../../base/time.js';
import { median, sumOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import type { StopStatistics, WellHistory } from '../model.js';

/** The usual length of a stop counts as so many stops of the field's own. */
const USUAL_STOPS = 5;
const ROUNDS = 10;

/**
 * How often wells stop, and how often for good. The wells of a history are those that survived it, so both rates start
 * from those of real wells, which count as some years of history. A stop that still lasts is permanent with a chance that
 * rises with its length, and that is found by expectation-maximization.
 *
 * @param areWells A group or a field does not end as a well does.
 */
export function learnStops(
  wells: readonly WellHistory[],
  areWells: boolean,
  hasDowntime: boolean,
  constants: AutoConstants,
): StopStatistics {
  const [ended, lasting]: number[][] = [[], []];
  let years = 0;
  for (const { readings } of wells) {
    let shut = 0;
    for (const { from, date, uptime } of readings) {
      if (uptime === 0) shut += (date - from) / YEAR;
      if (!uptime) continue;
      years += (date - from) / YEAR;
      if (shut > 0) ended.push(shut);
      shut = 0;
    }
    if (shut > 0) lasting.push(shut);
  }

  // Wells that are never down for an hour are simulated ones, and the longer that lasts the surer it is.
  const [{ stops: usual, losses }, isReal] = [constants, hasDowntime ? 1 : 1 / (1 + years)];
  const weight = ended.length / (ended.length + USUAL_STOPS);
  const length = constants.stopLength ** (1 - weight) * (median(ended) || 1) ** weight;
  let stops = {
    count: ended.length + lasting.length,
    passing: usual.perYear,
    permanent: losses.perYear,
    length,
  };
  for (let round = 0; round < ROUNDS; round++) {
    const lost = sumOf(lasting.map((shut) => chanceOfPermanent(stops, shut)));
    const passing = (stops.count - lost + isReal * usual.perYear * usual.years) / (years + usual.years);
    // Wells that stop often are lost more often too.
    const usualLosses = areWells ? isReal * losses.perYear * (passing / usual.perYear) ** 0.75 : 0;
    stops = { ...stops, passing, permanent: (lost + usualLosses * losses.years) / (years + losses.years) };
  }
  return stops;
}

/** The chance that a well which has been shut for so many years never flows again. */
export function chanceOfPermanent({ passing, permanent, length }: StopStatistics, years: number): number {
  return permanent / (permanent + passing / (1 + years / length)) || 0;
}
