// Chooses the localization, and how much old readings count, by forecasting each member from the others.

import { evenlySpaced } from '../../../base/collections.js';
import { tellProgress } from '../../../base/progress.js';
import { DAY } from '../../../base/time.js';
import { copyOf, rowOf, takeRows } from '../../../math/matrix.js';
import { meanOf, varianceOf } from '../../../math/statistics.js';
import type { Pin } from '../../../study/auto-settings.js';
import type { Evidence } from '../evidence/evidence.js';
import { type Curves, priorCurves } from '../layout/layout.js';
import { firstReportAfter } from '../layout/periods.js';
import type { AutoChoice, Model } from '../model.js';
import { anomaliesOf, scaledIn, targetsOf } from '../update/analysis.js';
import type { LocalAnalysis } from '../update/localization.js';
import { type WeighedSeries, weighSeries } from '../update/whiten.js';

type Unchosen = Omit<Model, 'choice'>;

/** Each list begins with its usual value. A memory is a share of the history's length. */
const REACHES = [0.3, 1, 'field'] as const;
const WEIGHINGS = [
  { damping: 0.1, memory: 0.4 },
  { damping: 0, memory: Infinity },
  { damping: 0.3, memory: 0.15 },
];
const DATES_SCORED = 8;
/** The choice is no draw, so that it is the same for every seed. */
const SEED = 0;

/** Leaves the usual settings only for others that are better by more than a standard error. */
export function choosePin(evidence: Evidence, analysis: LocalAnalysis, model: Unchosen): AutoChoice {
  const { isLocal, isMapped } = analysis.extent;
  const first = Math.min(
    model.today - DAY,
    ...evidence.series.flatMap(({ points }) => points[0]?.moment ?? []),
  );
  // In steps of √2, so that the choice stays the same from one month to the next.
  const weighings = WEIGHINGS.map(({ damping, memory }) => ({
    damping,
    memory:
      memory === Infinity
        ? ('all' as const)
        : Math.ceil(Math.SQRT2 ** Math.round(2 * Math.log2((memory * (model.today - first)) / DAY))),
  }));
  let pin: Pin = {
    reach: isLocal ? REACHES[0] : 'field',
    nearness: isMapped ? 'map' : 'correlation',
    transform: 'none',
    ...weighings[0],
    fieldDamping: weighings[2].damping,
    fieldMemory: weighings[0].memory,
  };
  const errorsOf = model.constants.choice && leaveOneOut(evidence, analysis, model);
  if (!errorsOf)
    return { pin, reason: 'Nothing after the history is uncertain, so there was nothing to choose by.' };

  const changes: Partial<Pin>[] = [
    ...(isLocal && isMapped ? [{ nearness: 'correlation' } as const] : []),
    ...(isLocal ? REACHES.slice(1).map((reach) => ({ reach })) : []),
    ...weighings.slice(1),
  ];
  let errors = errorsOf(pin);
  changes.forEach((change, k) => {
    tellProgress(`Choosing the settings: candidate ${k + 1} of ${changes.length}`);
    const others = errorsOf({ ...pin, ...change });
    const gains = errors.map((error, j) => error - others[j]);
    if (meanOf(gains) > Math.sqrt(varianceOf(gains) / gains.length))
      [pin, errors] = [{ ...pin, ...change }, others];
  });
  if (pin.reach === 'field') pin = { ...pin, fieldDamping: pin.damping, fieldMemory: pin.memory };
  const reason =
    `Each of ${errors.length} members was forecast from the others. The best of ${changes.length + 1} candidates is ` +
    `${describePin(pin)}: its error is ${meanOf(errors).toFixed(2)} of the prior's.`;
  return { pin, reason };
}

export function describePin({ reach, nearness, transform, damping, memory }: Pin): string {
  const by = nearness === 'map' ? 'on the map' : "by the prior's correlations";
  return [
    reach === 'field' ? 'one analysis of all data' : `local analysis over ${reach} well spacings ${by}`,
    ...(transform === 'none'
      ? []
      : [`with pressures on ${transform === 'sqrt' ? 'square roots' : 'logarithms'}`]),
    ...(damping > 0 ? [`with errors widened by ${damping} of the prior's spread`] : []),
    ...(memory === 'all' ? [] : [`favouring the last ${memory} days`]),
  ].join(', ');
}

/** Gives each member's error on the rates, or else on all vectors, on a scale where the prior's mean errs by 1. */
function leaveOneOut(
  evidence: Evidence,
  analysis: LocalAnalysis,
  model: Unchosen,
): ((pin: Pin) => Float64Array) | undefined {
  const { layout } = evidence;
  const { dates, members } = layout.prior;
  const scored = evenlySpaced(firstReportAfter(layout.prior, model.today), dates.length - 1, DATES_SCORED);
  const all = targetsOf(layout, 'none', model.constants).map(({ vectors, quantities }) => {
    const truths: Curves = new Map(
      vectors.map((name) => [name, takeRows(priorCurves(layout.prior, name), scored)]),
    );
    const scaled = quantities.map((quantity) => ({
      quantity,
      ...scaledIn((name) => truths.get(name)!, quantity),
    }));
    return { vectors, truths, scaled: scaled.map((one) => ({ ...one, anomalies: anomaliesOf(one.values) })) };
  });
  // Errors add up within one unit of volume.
  const groupOf = (name: string): string =>
    layout.wellOfFlow.has(name) ? name[0] + Number(name[1] === 'G') : name;
  const spreads = new Map<string, number>();
  const uncertain = all.filter(({ truths }) =>
    [...truths.values()].some(({ data, columns }) =>
      data.some((value, i) => value !== data[i - (i % columns)]),
    ),
  );
  const rates = uncertain.filter(({ vectors }) => layout.wellOfFlow.has(vectors[0]));
  const targets = rates.length > 0 ? rates : uncertain;
  for (const [name, truth] of targets.flatMap(({ truths }) => [...truths])) {
    const spread = meanOf(anomaliesOf(truth).data.map(Math.abs)) * truth.rows * Math.sqrt(members.length - 1);
    if (spread > 0) spreads.set(groupOf(name), (spreads.get(groupOf(name)) ?? 0) + spread);
  }
  if (targets.length === 0) return undefined;

  const weighed = new Map<number, WeighedSeries[]>();
  return (pin) => {
    if (!weighed.has(pin.damping)) weighed.set(pin.damping, weighSeries(evidence, model, pin, SEED));
    const errors = new Float64Array(members.length);
    analysis.analyse(weighed.get(pin.damping)!, pin, 'leave-one-out', targets, ({ truths, scaled }, gain) => {
      const forecasts: Curves = new Map([...truths].map(([name, truth]) => [name, copyOf(truth)]));
      for (const { quantity, anomalies, offsets } of scaled)
        quantity.shift(forecasts, gain(anomalies), offsets);
      for (const [name, truth] of truths) {
        const weight = 1 / (spreads.size * (spreads.get(groupOf(name)) ?? Infinity));
        for (let t = 0; t < truth.rows; t++)
          rowOf(forecasts.get(name)!, t).forEach(
            (value, j) => (errors[j] += weight * Math.abs(value - truth.data[t * errors.length + j])),
          );
      }
    });
    return errors;
  };
}
