import { addScaled, copyOf, type Matrix } from '../../../math/matrix.js';
import type { CurveSource } from '../derive.js';
import { addDowntime, pastEfficiency } from '../evidence/downtime.js';
import type { Evidence } from '../evidence/evidence.js';
import { type Curves, priorCurves } from '../layout/layout.js';
import type { Model } from '../model.js';
import { heldOutChanges, scaledIn, targetsOf } from './analysis.js';
import { balanceField } from './balance.js';
import { keepOtherLimits, keepWellLimits } from './limits.js';
import { LocalAnalysis } from './localization.js';
import { matchSeries } from './match.js';
import { weighSeries } from './whiten.js';

/** The members conditioned on the history, with its downtime. They have no discrepancy yet, and no future stop. */
export interface UpdatedMembers extends Evidence {
  readonly curves: Curves;
}

/**
 * One Kalman update for each local domain l, in which the data of domain k count by a weight w_lk that falls with distance:
 *
 *     D_l ← D_l + ΔD_l·(Σ_k w_lk·S_kᵀ·S_k + I)⁻¹·Σ_k w_lk·S_kᵀ·Q_k
 *
 * S = C^(−1/2)·ΔD_h and Q = C^(−1/2)·(d_obs + e − D_h), with C = Ce + C_δ + C_unspanned. Each member is moved by the gain of
 * the others, over the history and after it, so the band is an out-of-sample error. For L domains, Nd data, Nh
 * super-observations and N members it costs (Nd + Nh)·N² + L²·N² + L·N³.
 */
export function update(
  evidence: Evidence,
  analysis: LocalAnalysis,
  model: Model,
  seed: number,
): UpdatedMembers {
  const [{ layout }, { constants, operation }, { pin }] = [evidence, model, model.choice];
  const prior: CurveSource = (name) => priorCurves(layout.prior, name);
  const curves: Curves = new Map([...layout.independent].map(([name, own]) => [name, copyOf(own)]));

  const weighed = weighSeries(evidence, model, pin, seed);
  analysis.analyse(
    weighed,
    pin,
    'held-out',
    targetsOf(layout, pin.transform, constants),
    ({ vectors, quantities }, gain) => {
      const own: Curves = new Map(vectors.map((name) => [name, curves.get(name) ?? copyOf(prior(name))]));
      for (const quantity of quantities) {
        const { values, offsets } = scaledIn(prior, quantity);
        quantity.shift(own, heldOutChanges(values, gain, constants), offsets);
      }
    },
  );

  const fields = layout.wells.flatMap((field) => {
    const isSum = field.scope === 'F' && field.throughput.every((name) => !curves.has(name));
    return constants.balance && isSum && analysis.extent.isLocal ? { vectors: field.throughput, field } : [];
  });
  const ofField =
    fields.length > 0
      ? weighSeries(evidence, model, { damping: pin.fieldDamping, memory: pin.fieldMemory }, seed)
      : [];
  analysis.analyse(ofField, { ...pin, reach: 'field' }, 'held-out', fields, ({ field }, gain) =>
    balanceField(curves, layout, field, gain, constants),
  );

  addDowntime(curves, layout, operation);
  // A plateau cuts off what matching adds above it. Measured totals sum those cuts, and so take further passes.
  const passes = weighed.some(({ series }) => series.walk === 'none') ? 3 : 1;
  for (let pass = 0; pass < passes; pass++) {
    if (constants.matching) for (const one of weighed) matchSeries(curves, one, layout, model);
    if (constants.limits)
      for (const well of layout.wells)
        keepWellLimits(curves, layout, well, pastEfficiency(layout, well, operation));
  }
  keepOtherLimits(curves, layout);
  return { ...evidence, curves };
}

/** Other data of the members, such as their parameters, conditioned as the whole field is. */
export function updateRows(
  data: Matrix,
  evidence: Evidence,
  analysis: LocalAnalysis,
  model: Model,
  seed: number,
): Matrix {
  const { fieldDamping: damping, fieldMemory: memory } = model.choice.pin;
  const [gain] = analysis.gains(
    weighSeries(evidence, model, { damping, memory }, seed),
    undefined,
    'held-out',
  );
  const updated = heldOutChanges(data, gain, model.constants);
  addScaled(updated.data, 1, data.data);
  return updated;
}
