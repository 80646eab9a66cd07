// A deck in history mode gives its wells the measured rates (WCONHIST). Summaries do not say so, but the members show it:
// they all share one rate that jumps about from report to report, as only measured rates do.

import { evenlySpaced } from '../../../base/collections.js';
import { firstAtOrAfter } from '../../../base/time.js';
import { Cholesky } from '../../../math/cholesky.js';
import { addScaled, dot, type Matrix, rowOf, zeros } from '../../../math/matrix.js';
import { meanOf, median, quantileOf, sortedMembers, sumOf } from '../../../math/statistics.js';
import type { CurveSource } from '../derive.js';
import { priorCurves, type VectorLayout, type FlowingWell } from '../layout/layout.js';
import type { HistoryMode } from '../model.js';
import { byReportPeriod } from '../layout/periods.js';
import { CLEAR_FLOW, expectationOf, type MeasuredWell } from '../evidence/throughput.js';

const STREAMS = ['OP', 'WP', 'GP'];
/** A rate has a kink where it lies so far from the mean of its neighbours, on the logarithm. */
const KINK = 0.01;
/** The middle half of the members share a rate if they are within this share of each other. A reservoir volume is no nearer. */
const SHARED = 0.1;
/** A plateau is shared too. So shared rates speak for history mode only if one in five has a kink. */
const SMOOTH_VOTE = -0.25;
const LEAST_VOTES = 6;
/** Members that are nearer to each other than this share agree exactly. */
const EXACT = 0.003;
const [MOST_REPORTS, ROUNDS] = [100, 5];

/** The last report up to which the producers were given measured rates, and which of their rates that was. */
export function findHistoryMode(
  layout: VectorLayout,
  measured: readonly MeasuredWell[],
): Omit<HistoryMode, 'walk'> | undefined {
  const producers = measured.filter(({ well }) => well.role === 'P');
  const kinks = producers.map(({ well }) => kinksOf(expectationOf(layout, well.throughput).mean));
  const control = controlOf(
    layout,
    producers.map(({ well }) => well),
    kinks,
  );
  const votes = new Float64Array(layout.prior.dates.length);
  producers.forEach((producer, k) => addScaled(votes, 1, votesOf(layout, producer, control, kinks[k])));

  let [sum, most, last] = [0, LEAST_VOTES, -1];
  votes.forEach((vote, t) => {
    if ((sum += vote) > most) [most, last] = [sum, t];
  });
  // The step into the prediction gives its first report a kink too, and the rates there may be shared by a plateau.
  const end = firstAtOrAfter(
    layout.prior.dates,
    Math.max(...producers.map(({ readings }) => readings.at(-1)!.date)),
  );
  const isNear = Math.abs(last - end) <= 1 && last < votes.length - 1;
  return last < 0
    ? undefined
    : { until: layout.prior.dates[isNear ? Math.min(end, votes.length - 1) : last], control };
}

/** A well's control in each member: dates by members. */
export function controlIn(
  source: CurveSource,
  { rates, throughput }: FlowingWell,
  control: HistoryMode['control'],
): Matrix {
  const { rows, columns } = source(throughput[0]);
  const sum = zeros(rows, columns);
  for (const [stream, weight] of Object.entries(control))
    if (rates.has(stream)) addScaled(sum.data, weight, source(rates.get(stream)!).data);
  return sum;
}

/** NaN where the well does not flow. The last report goes by its step alone. */
function kinksOf(rates: Float64Array): Float64Array {
  const least = 1e-6 * Math.max(...rates);
  return rates.map((rate, t) =>
    rate > least ? Math.abs(Math.log((2 * rate) / ((rates[t - 1] ?? rate) + (rates[t + 1] ?? rate)))) : NaN,
  );
}

/** For each report, how far a well speaks for history mode. */
function votesOf(
  layout: VectorLayout,
  { well, vectors, readings }: MeasuredWell,
  control: HistoryMode['control'],
  kinks: Float64Array,
): Float64Array {
  const { prior } = layout;
  const [given, { mean }] = [
    controlIn((name) => priorCurves(prior, name), well, control),
    expectationOf(layout, vectors),
  ];
  // Members that are given the measured rates stop when the well does.
  const flow = byReportPeriod(prior, readings, ({ value, error }) =>
    value > CLEAR_FLOW * error ? 2 : value > 0 ? 1 : 0,
  );
  return kinks.map((kink, t) => {
    if (Number.isNaN(kink) || !(mean[t] > 0)) return flow[t] === 2 ? -1 : 0;
    const sorted = sortedMembers(rowOf(given, t));
    const isShared = quantileOf(sorted, 0.75) - quantileOf(sorted, 0.25) <= SHARED * median(sorted);
    return !isShared || flow[t] === 0 ? -1 : kink > KINK ? 1 : SMOOTH_VOTE;
  });
}

/** The members' mean and covariance of one well's streams at one report. */
interface Moments {
  readonly mean: Float64Array;
  readonly covariance: Float64Array;
}

/**
 * The weights w ≥ 0 of oil, water and gas for which the members differ least, at reports that have a kink. With C their
 * covariance and m their mean, that is w = C⁻¹·m, on the best set of streams. Some members cannot deliver what they
 * are given, so the reports are weighted, again and again, by how well the members agree there.
 */
function controlOf(
  { prior }: VectorLayout,
  wells: readonly FlowingWell[],
  kinks: readonly Float64Array[],
): HistoryMode['control'] {
  const streams = STREAMS.filter((stream) => wells.some(({ rates }) => rates.has(stream)));
  const kinked = wells.flatMap((well, k) =>
    [...kinks[k].keys()].flatMap((t) => (kinks[k][t] > KINK ? { well, t } : [])),
  );
  const none = new Float64Array(prior.members.length);
  const reports = evenlySpaced(0, kinked.length - 1, MOST_REPORTS).map((i) => {
    const {
      well: { rates },
      t,
    } = kinked[i];
    return streams.map((stream) =>
      rates.has(stream) ? rowOf(priorCurves(prior, rates.get(stream)!), t) : none,
    );
  });

  const subsets = streams
    .reduce<number[][]>((found, _, s) => [...found, ...found.map((some) => [...some, s])], [[]])
    .slice(1);
  const candidates = subsets.map((some) => ({
    some,
    ...leastScatter(
      reports.map((rows) => momentsOf(some.map((s) => rows[s]))),
      some.length,
    ),
  }));
  const [best] = candidates.sort((a, b) => a.scatter - b.scatter);
  return Object.fromEntries(best?.some.map((s, k) => [streams[s], best.weights[k] / best.weights[0]]) ?? []);
}

function momentsOf(rows: readonly Float64Array[]): Moments {
  const mean = Float64Array.from(rows, (row) => meanOf(row));
  const covariance = Float64Array.from(
    rows.flatMap((a, m) => rows.map((b, n) => dot(a, b) / a.length - mean[m] * mean[n])),
  );
  return { mean, covariance };
}

function leastScatter(reports: readonly Moments[], size: number): { weights: Float64Array; scatter: number } {
  const sizes = new Float64Array(size).map((_, s) => sumOf(reports.map(({ mean }) => mean[s])));
  let weights: Float64Array = sizes.map((sum) => 1 / sum);
  const relativeVariance = ({ mean, covariance }: Moments): number =>
    Math.min(
      1,
      Math.max(
        0,
        sumOf(covariance.map((value, i) => value * weights[i % size] * weights[Math.floor(i / size)])),
      ) /
        dot(weights, mean) ** 2 +
        EXACT ** 2,
    ) || 1;
  for (let round = 0; round < ROUNDS && weights.every((weight) => weight > 0 && weight < Infinity); round++) {
    const [covariance, mean] = [zeros(size, size), new Float64Array(size)];
    for (const report of reports) {
      const [control, weight] = [dot(weights, report.mean), 1 / relativeVariance(report)];
      if (!(control > 0)) continue;
      addScaled(covariance.data, weight / control ** 2, report.covariance);
      addScaled(mean, weight / control, report.mean);
    }
    mean.forEach(
      (value, s) => (covariance.data[s * (size + 1)] += (EXACT * value) ** 2 / (1e4 * reports.length)),
    );
    weights = new Cholesky(covariance).solve(mean);
  }
  const isValid = weights.every((weight) => weight > 0 && weight < Infinity);
  return {
    weights,
    scatter: isValid ? sumOf(reports.map((report) => Math.log(relativeVariance(report)))) + size : Infinity,
  };
}
