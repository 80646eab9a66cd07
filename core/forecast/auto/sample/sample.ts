import { Draws } from '../../../math/draws.js';
import { copyOf, type Matrix, sumMatrices } from '../../../math/matrix.js';
import { sourceOf } from '../derive.js';
import { changeWells, operatedWells } from '../evidence/downtime.js';
import type { ModelledSeries } from '../evidence/evidence.js';
import { shiftSeries } from '../evidence/shift.js';
import { interferenceIn } from '../fit/interference.js';
import type { Curves, FlowingWell } from '../layout/layout.js';
import type { Model } from '../model.js';
import type { UpdatedMembers } from '../update/update.js';
import { controlKeeper, multiplyRates, plateauKeeper, withinCapacity } from './controls.js';
import { discrepancyDrawer } from './draw-discrepancy.js';
import { drawLevels } from './draw-levels.js';
import { drawStops, uptimeDrawer } from './draw-stops.js';

/** One future for each member. */
export interface DiscrepancySample {
  readonly curves: Curves;
  /** By the wells' keys, each member's throughput today over that of the reservoir alone. */
  readonly offsets: ReadonlyMap<string, Float64Array>;
}

/**
 * Gives the function that draws for each member its own discrepancy, and its own future of stops, uptimes and jumps:
 *
 *     rate = reservoir × exp(δ) × efficiency
 *
 * Each call overwrites the curves of the one before.
 */
export function sampler(reservoir: UpdatedMembers, model: Model): (draws: Draws) => DiscrepancySample {
  const { layout, series } = reservoir;
  const wells = operatedWells(layout, model.operation);
  if (Object.keys(model.discrepancy).length === 0)
    return () => ({ curves: reservoir.curves, offsets: new Map() });

  const curves: Curves = new Map([...reservoir.curves].map(([name, own]) => [name, copyOf(own)]));
  const adders = (isWanted: (one: ModelledSeries) => boolean): ((draws: Draws) => void)[] =>
    series.filter(isWanted).map((one) => {
      const draw = discrepancyDrawer(one, reservoir, model);
      return (draws) => {
        const discrepancy = draw(curves, draws);
        if (discrepancy) shiftSeries(curves, one, layout, discrepancy);
      };
    });
  const isOfWell = ({ well, walk }: ModelledSeries): boolean => well !== undefined && walk === 'own';
  const [ofRatios, ofThroughput] = [false, true].map((isRate) =>
    adders((one) => isOfWell(one) && (one.quantity.kind === 'throughput') === isRate),
  );
  const ofOthers = adders((one) => !isOfWell(one) && one.walk !== 'none');
  const [controls, plateaus, uptimes] = [
    wells.map((well) => controlKeeper(layout, well, model)),
    wells.map((well) => plateauKeeper(reservoir, well, model)),
    wells.map((well) => uptimeDrawer(layout, well, model)),
  ];
  const changed = [...new Set([...wells, ...series.filter(isOfWell).map(({ well }) => well!)])];
  const throughputOf = ({ throughput }: FlowingWell): Matrix =>
    sumMatrices(throughput.map(sourceOf(curves, layout)));

  return (draws) => {
    for (const [name, own] of curves) own.data.set(reservoir.curves.get(name)!.data);
    const offsets = new Map<string, Float64Array>();
    const operate = (): void => {
      const before = wells.map(throughputOf);
      for (const add of ofThroughput) add(draws);
      for (const keep of plateaus) keep(curves);
      const onStream = wells.map((well) => drawStops(layout, well, model, draws));
      const factorsOf = interferenceIn(layout, wells, onStream, model.operation.interference);
      wells.forEach((well, k) => {
        const factors = factorsOf(k);
        uptimes[k](factors, draws);
        offsets.set(
          well.key,
          drawLevels(factors, { before: before[k], after: throughputOf(well) }, layout, well, model, draws),
        );
        multiplyRates(curves, layout, well, factors);
      });
    };
    changeWells(changed, curves, layout, () => {
      for (const add of ofRatios) add(draws);
      for (const keep of controls) keep(curves);
      withinCapacity(curves, layout, model, operate);
    });
    for (const add of ofOthers) add(draws);
    return { curves, offsets };
  };
}
