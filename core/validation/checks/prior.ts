import type { Warning } from '../../base/errors.js';
import { DAY, isoDate } from '../../base/time.js';
import { listSome } from '../../base/wording.js';
import type { ForecastCase } from '../../forecast/case.js';
import { describeOutliers } from '../../forecast/outliers/outliers.js';
import { rowOf } from '../../math/matrix.js';
import { varianceOf } from '../../math/statistics.js';
import type { Ensemble } from '../../model/ensemble.js';
import {
  byVector,
  type ExcludedObservation,
  historyEnd,
  type Observation,
  predict,
} from '../../model/observations.js';

const FEW_MEMBERS = 30;
/** Of the simulated period. */
const SHORT_FORECAST = 0.1;
/** Of a vector's observations. */
const OUTSIDE_SHARE = 0.25;

export function checkMembers({ prior }: ForecastCase): Warning[] {
  const count = prior.members.length;
  if (count >= FEW_MEMBERS) return [];
  const message =
    `The prior has only ${count} members: too few to place P10 and P90 well, or to learn much from the history. ` +
    'Simulate more; 100 is a good start.';
  return [{ code: 'few-members', message }];
}

export function checkHorizon({ prior, observations }: ForecastCase): Warning[] {
  const [today, end] = [historyEnd(observations), prior.dates[prior.dates.length - 1]];
  if (end - today > SHORT_FORECAST * (end - prior.start)) return [];
  const left = today < end ? `only ${Math.ceil((end - today) / DAY)} days are` : 'nothing is';
  const message =
    `The history ends on ${isoDate(today)}, near the end of the prior's simulations on ${isoDate(end)}, so ` +
    `${left} left to forecast. Simulate the prior further ahead.`;
  return [{ code: 'history-near-end', message }];
}

export function checkOutliers(excluded: readonly ExcludedObservation[]): Warning[] {
  if (excluded.length === 0) return [];
  const message =
    `${describeOutliers(excluded)} The forecast uses every reading: check for a typing error, or a shut-in that ` +
    'the prior does not simulate. To set outliers aside, set inversion.outliers to drop.';
  return [{ code: 'outliers-kept', message }];
}

export function checkSpan({ prior, observations }: ForecastCase, departs: boolean): Warning[] {
  const missed = [...byVector(observations)].flatMap(([vector, series]) => {
    const side = sideMissed(series, prior);
    return side ? [`${vector} (${side} all members)`] : [];
  });
  if (missed.length === 0) return [];
  const effect = departs
    ? 'The forecast there rests on the departure that it has learnt, and little on the simulator.'
    : 'The forecast there is an extrapolation, and its band is too narrow.';
  const message =
    `The prior does not span the observations of ${listSome(missed, 12)}. ${effect} ` +
    "Check the units and the wells' controls, or widen the prior and simulate again.";
  return [{ code: 'prior-misses-history', message }];
}

/** A field like the prior is its extreme now and then, so a miss must clear noise and a part of the spread. */
function sideMissed(series: readonly Observation[], prior: Ensemble): 'above' | 'below' | undefined {
  const predicted = predict(prior, series);
  const outside = { above: 0, below: 0 };
  // Among a handful of readings, a single one makes up the share.
  const errors = series.length < 12 ? 4 : 2;
  series.forEach(({ value, error }, i) => {
    const members = rowOf(predicted, i);
    const margin = errors * error + Math.sqrt(varianceOf(members)) / 2;
    if (members.every((member) => value > member + margin)) outside.above++;
    if (members.every((member) => value < member - margin)) outside.below++;
  });
  const side = outside.above >= outside.below ? 'above' : 'below';
  return outside[side] >= OUTSIDE_SHARE * series.length ? side : undefined;
}
