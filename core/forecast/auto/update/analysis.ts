import { copyOf, dot, type Matrix, rowOf } from '../../../math/matrix.js';
import { normalQuantile } from '../../../math/normal.js';
import { meanOf, quantileOf, sortedMembers } from '../../../math/statistics.js';
import type { Pin } from '../../../study/auto-settings.js';
import type { AutoConstants } from '../constants.js';
import type { CurveSource } from '../derive.js';
import type { VectorLayout } from '../layout/layout.js';
import {
  offsetOf,
  putOnScale,
  quantitiesOfWell,
  type Quantity,
  quantityOfVector,
} from '../layout/quantities.js';
import type { LocalGain } from './gains.js';
import { toAnomalies } from './whiten.js';

/** Vectors that are updated together: a well's rates, or any other vector alone. */
export interface AnalysisTarget {
  readonly vectors: readonly string[];
  readonly quantities: readonly Quantity[];
}

/** Together they hold every independent vector. */
export function targetsOf(
  layout: VectorLayout,
  transform: Pin['transform'],
  constants: AutoConstants,
): AnalysisTarget[] {
  const wells = layout.wells.map((well) => ({
    vectors: [...well.rates.values()],
    quantities: quantitiesOfWell(well, constants),
  }));
  const rates = new Set(wells.flatMap(({ vectors }) => vectors));
  const others = [...layout.independent.keys()].filter((name) => !rates.has(name));
  return [
    ...wells.filter(({ vectors }) => vectors.some((name) => layout.independent.has(name))),
    ...others.map((name) => ({ vectors: [name], quantities: [quantityOfVector(name, layout, transform)] })),
  ];
}

/** A quantity on its scale, dates by members, with the offset of each date. */
export function scaledIn(
  source: CurveSource,
  quantity: Quantity,
  given?: Float64Array,
): { values: Matrix; offsets: Float64Array } {
  const values = quantity.valuesIn(source);
  const offsets = given ?? new Float64Array(values.rows).map((_, t) => offsetOf(quantity, rowOf(values, t)));
  offsets.forEach((offset, t) => putOnScale(quantity, rowOf(values, t), offset));
  return { values, offsets };
}

export function anomaliesOf(values: Matrix): Matrix {
  const anomalies = copyOf(values);
  for (let t = 0; t < values.rows; t++) toAnomalies(rowOf(anomalies, t));
  return anomalies;
}

/** Members that differ by less than this on their scale differ by rounding. */
const ROUNDING = 1e-7;

/**
 * How each member changes when a gain from the other members moves it. The members then scatter as their forecast errors
 * do. With few members a gain is partly noise, so each row keeps the share of its change that lowers that scatter most.
 */
export function heldOutChanges(values: Matrix, gain: LocalGain, constants: AutoConstants): Matrix {
  const [anomalies, members] = [anomaliesOf(values), values.columns];
  const changes = copyOf(gain(anomalies));
  const [root, widening] = [Math.sqrt(members - 1), constants.widening ? wideningFor(members) : 1];

  for (let t = 0; t < values.rows; t++) {
    const [anomaly, change] = [rowOf(anomalies, t), rowOf(changes, t)];
    const [spread, shift] = [Math.sqrt(dot(anomaly, anomaly)), meanOf(change)];
    if (spread < ROUNDING) {
      change.fill(0);
      continue;
    }
    let [least, most] = [0, 0];
    for (let j = 0; j < members; j++) {
      change[j] -= shift;
      least = Math.min(least, root * anomaly[j]);
      most = Math.max(most, root * anomaly[j]);
    }
    const share = constants.shrinkage ? usefulShare(anomaly, change) : 1;
    const margin = constants.beyondPrior * spread;
    const centre = Math.min(
      most + margin / 2,
      Math.max(
        least - margin / 2,
        margin < Infinity ? cautious(share * shift, anomaly, change, share) : share * shift,
      ),
    );
    for (let j = 0; j < members; j++) {
      const before = root * anomaly[j];
      change[j] =
        Math.min(most + margin, Math.max(least - margin, centre + widening * (before + share * change[j]))) -
        before;
    }
  }
  return changes;
}

/** The regression of the members' anomalies on their changes, shrunk to nothing where it fails Akaike's criterion. */
function usefulShare(anomaly: Float64Array, change: Float64Array): number {
  const [product, ofChange, freedom] = [-dot(anomaly, change), dot(change, change), anomaly.length - 1];
  const explained = product ** 2 / (ofChange * dot(anomaly, anomaly));
  const kept = Math.max(0, 1 - (2 * (1 - explained)) / (explained * freedom));
  return Math.min(1, Math.max(0, (kept * Math.sqrt(freedom) * product) / ofChange || 0));
}

/**
 * A history that resembles one rare member would take over all its oddities. So of a shift beyond the prior's P10–P90, only
 * as large a share is kept as the gain explains of the members' variance.
 */
function cautious(shift: number, anomaly: Float64Array, change: Float64Array, share: number): number {
  const root = Math.sqrt(anomaly.length - 1);
  let beyond = 0;
  for (let j = 0; j < anomaly.length; j++) if ((root * anomaly[j] - shift) * shift > 0) beyond++;
  if (beyond >= anomaly.length / 10 || shift === 0) return shift;
  const edge = root * quantileOf(sortedMembers(anomaly), shift > 0 ? 0.9 : 0.1);
  const explained = (share * share * dot(change, change)) / (root * root * dot(anomaly, anomaly));
  return (shift - edge) * shift > 0 ? edge + Math.min(1, explained) ** 2 * (shift - edge) : shift;
}

/** P10–P90 of N members holds a further one only 0.8·(N − 1)/(N + 1) of the time. This makes up for it. */
function wideningFor(members: number): number {
  return normalQuantile(0.9) / normalQuantile(0.5 + (0.4 * (members - 1)) / (members + 1));
}
