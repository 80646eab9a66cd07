// Learns the sizes of the discrepancy. For each series and each of `SIZE_GRID`, the evidence is the density of its history
// under N(mean of the members, C_members + C_unspanned + C_δ + Ce). Nothing is tested against zero: a forecast averages
// over the sizes, so a field with few wells keeps the discrepancy that its history cannot rule out.

import { groupBy } from '../../../base/collections.js';
import { YEAR } from '../../../base/time.js';
import { Cholesky } from '../../../math/cholesky.js';
import { defaultBackend } from '../../../math/linalg/backend.js';
import { addScaled, copyOf, dot, type Matrix, rowOf, takeRows } from '../../../math/matrix.js';
import { chancesOf, rowMeans, sumOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import {
  type DiscrepancySizes,
  errorCovariance,
  SIZE_GRID,
  SIZES,
  typicalSizes,
  unspannedCovariance,
  unspannedRange,
  withDiscrepancy,
} from '../evidence/discrepancy.js';
import type { Evidence, ModelledSeries } from '../evidence/evidence.js';
import type { QuantityKind } from '../layout/quantities.js';
import type { KindDiscrepancy, Model, Operation } from '../model.js';

/** In a field that was never down, each step up the grid of sizes is so many times as likely. */
const SMALL_FIRST = 0.4;
/** A further member has bends that these lack, and they must not pass for a discrepancy. As a share of their spread and of the series' length. */
const UNSPANNED = 0.3;
/** Few members lack more: so much of their spread, over the square root of their number. */
const FEW_MEMBERS = 3;

/** How many steps along the grid lie between any two sizes. */
const STEPS = SIZE_GRID.map((a) =>
  Float64Array.from(SIZE_GRID, (b) =>
    sumOf(
      (['level', 'slope', 'scatter'] as const).map((key) =>
        Math.abs(
          (SIZES[key] as readonly number[]).indexOf(a[key]) -
            (SIZES[key] as readonly number[]).indexOf(b[key]),
        ),
      ),
    ),
  ),
);

export function learnDiscrepancy(
  { series, correlationDays }: Evidence,
  operation: Operation,
  constants: AutoConstants,
): Model['discrepancy'] {
  // A well's sizes are the field's, or less likely for each step away from them. A field with none has none in any well.
  const wellGivenField = STEPS.map((steps, field) =>
    chancesOf(
      steps.map((count) => (field === 0 && count > 0 ? -Infinity : count * Math.log(constants.perStep))),
    ),
  );
  const kinds = [...groupBy(series, ({ quantity }) => quantity.kind)].map(
    ([kind, alike]): [string, KindDiscrepancy] => {
      const fits = alike
        .map((one) => whereWet(one, constants))
        .filter(({ points }) => points.length > 0)
        .map((one) => fitOf(one, correlationDays, constants));
      const likelihoods = fits.map((fit) =>
        chancesOf(
          Float64Array.from(SIZE_GRID, (sizes) =>
            new Cholesky(fit.covarianceFor(sizes)).logDensity(fit.residual),
          ),
        ),
      );
      const givenField = likelihoods.map((own) =>
        wellGivenField.map((chances) => dot(chances, own) + 1e-300),
      );
      const ofField = chancesOf(
        priorChances(kind, operation, constants).map(
          (chance, field) => Math.log(chance) + sumOf(givenField.map((own) => Math.log(own[field]))),
        ),
      );

      const chancesGiven = (likelihood?: Float64Array, evidence?: readonly number[]): number[] => {
        const chances = new Float64Array(SIZE_GRID.length);
        ofField.forEach((chance, field) =>
          addScaled(chances, chance / (evidence?.[field] ?? 1), wellGivenField[field]),
        );
        return Array.from(chances, (chance, k) => chance * (likelihood?.[k] ?? 1));
      };
      const chances = fits.map((_, k) => chancesGiven(likelihoods[k], givenField[k]));
      const trend = commonTrend(constants.trend ? fits : [], chances, 1 - ofField[0]);
      return [
        kind,
        {
          chances: Object.fromEntries(fits.map(({ series }, k) => [series.name, chances[k]])),
          unmeasured: chancesGiven(),
          trend,
        },
      ];
    },
  );
  return Object.fromEntries(kinds);
}

function priorChances(
  kind: QuantityKind,
  { historyMode, hasDowntime }: Operation,
  { asSimulated }: AutoConstants,
): Float64Array {
  if (historyMode && kind === 'throughput') {
    // The members have the measured rates, and so only the rates' own past tells how they wander.
    const away = (size: number): number => Math.log((size + 0.01) / (historyMode.walk + 0.01)) / 0.4;
    return chancesOf(
      Float64Array.from(SIZE_GRID, ({ level, slope }) => (slope > 0 ? -Infinity : -(away(level) ** 2) / 2)),
    );
  }
  // Wells that are never down are most likely simulated ones. Such a field may be just like a member, and is seldom far from one.
  if (hasDowntime) return chancesOf(new Float64Array(SIZE_GRID.length));
  const others = chancesOf(
    STEPS[0].map((steps) => (steps === 0 ? -Infinity : steps * Math.log(SMALL_FIRST))),
  );
  return others.map((chance, k) => (k === 0 ? asSimulated : (1 - asSimulated) * chance));
}

/** A dry well is dry under many a discrepancy in its odds, so only wet readings tell their size. */
function whereWet(series: ModelledSeries, { dryCut }: AutoConstants): ModelledSeries {
  const wet = [...series.points.keys()].filter(
    (i) => series.quantity.kind !== 'oilShare' || series.points[i].value > dryCut,
  );
  return { ...series, points: wet.map((i) => series.points[i]), members: takeRows(series.members, wet) };
}

interface SeriesFit {
  readonly series: ModelledSeries;
  /** The history less the members' mean. */
  readonly residual: Float64Array;
  readonly covarianceFor: (sizes: DiscrepancySizes) => Matrix;
}

function fitOf(
  series: ModelledSeries,
  correlationDays: number | undefined,
  constants: AutoConstants,
): SeriesFit {
  const [means, anomalies] = [rowMeans(series.members), copyOf(series.members)];
  means.forEach((mean, i) => rowOf(anomalies, i).forEach((value, j, row) => (row[j] = value - mean)));
  const base = errorCovariance(series, correlationDays);
  addScaled(
    base.data,
    1,
    unspannedCovariance(
      series,
      Math.max(UNSPANNED, FEW_MEMBERS / Math.sqrt(anomalies.columns)),
      unspannedRange(series, UNSPANNED),
    ).data,
  );
  defaultBackend().multiply(anomalies, anomalies, {
    transposeB: true,
    scale: 1 / Math.max(1, anomalies.columns - 1),
    into: base,
    accumulate: true,
  });
  return {
    series,
    residual: means.map((mean, i) => series.points[i].observed - mean),
    covarianceFor: withDiscrepancy(series, base, constants),
  };
}

/** The producers' generalized least squares, shrunk towards no trend by James and Stein's factor. One series has its slope. */
function commonTrend(
  fits: readonly SeriesFit[],
  chances: readonly number[][],
  chance: number,
): KindDiscrepancy['trend'] {
  const wells = fits.flatMap(({ series: { points, start, walk, well }, residual, covarianceFor }, k) => {
    if (walk !== 'own' || well?.role !== 'P' || points.at(-1)!.moment <= start) return [];
    const years = Float64Array.from(points, ({ moment }) => Math.max(0, moment - start) / YEAR);
    const weights = new Cholesky(covarianceFor(typicalSizes(chances[k]))).solve(years);
    return { precision: dot(weights, years), weighted: dot(weights, residual) };
  });
  if (wells.length < 2) return { mean: 0, deviation: 0 };
  const precision = sumOf(wells.map((well) => well.precision));
  const estimate = sumOf(wells.map((well) => well.weighted)) / precision;
  const kept = chance * Math.max(0, 1 - 1 / (precision * estimate ** 2));
  return { mean: kept * estimate, deviation: Math.sqrt(kept / precision) };
}
