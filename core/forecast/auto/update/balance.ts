import { addScaled, type Matrix, rowOf } from '../../../math/matrix.js';
import { varianceOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import { changeRates, sourceOf } from '../derive.js';
import { type Curves, priorCurves, type VectorLayout, type FlowingWell } from '../layout/layout.js';
import { rateQuantity } from '../layout/quantities.js';
import { heldOutChanges, scaledIn } from './analysis.js';
import type { LocalGain } from './gains.js';

/**
 * Wells that are updated one by one lose the balance between them: where injection is fixed, the field's liquid is known
 * far better than any well's. So the field's throughput, oil and gas are also updated as a whole, and the wells are scaled
 * to a mix of the two forecasts. Water takes what the oil leaves of the liquid.
 */
export function balanceField(
  curves: Curves,
  layout: VectorLayout,
  field: FlowingWell,
  gain: LocalGain,
  constants: AutoConstants,
): void {
  const mixed = (names: readonly string[]): Matrix => {
    const quantity = rateQuantity(names);
    const { values: whole, offsets } = scaledIn((name) => priorCurves(layout.prior, name), quantity);
    addScaled(whole.data, 1, heldOutChanges(whole, gain, constants).data);
    const { values: summed } = scaledIn(sourceOf(curves, layout), quantity, offsets);
    offsets.forEach((offset, t) => {
      const [a, b] = [rowOf(whole, t), rowOf(summed, t)];
      // The scatter of held-out members is forecast error, so the narrower counts for more, and for all if it is much narrower.
      const share = 1 / (1 + (varianceOf(a) / varianceOf(b)) ** 2) || 0;
      for (let j = 0; j < a.length; j++) a[j] = Math.max(0, Math.exp(b[j] + share * (a[j] - b[j])) - offset);
    });
    return whole;
  };
  const [last, first] = field.throughput.toReversed();
  const throughput = mixed(field.throughput).data;
  const others = [...field.rates.values()]
    .filter((name) => name !== last)
    .map((name) => [name, mixed([name])] as const);

  changeRates(field.rates.values(), curves, layout, (own) => {
    for (const [name, rates] of others) own.get(name)!.data.set(rates.data);
    const [rest, oil] = [own.get(last)!.data, own.get(first)?.data];
    // A little water is no place for the whole field's rounding.
    for (let i = 0; i < rest.length; i++)
      rest[i] = Math.min(2 * rest[i], Math.max(rest[i] / 2, throughput[i] - (oil?.[i] ?? 0)));
  });
}
