// The history's downtime, as the model has classified it.

import { groupBy } from '../../../base/collections.js';
import { firstAtOrAfter, type Instant } from '../../../base/time.js';
import { rowOf, sumMatrices } from '../../../math/matrix.js';
import { byVector, type Observation } from '../../../model/observations.js';
import { keywordOf } from '../../../model/vector-names.js';
import { changeRates, partsOf, scaleAs, sourceOf } from '../derive.js';
import type { Curves, VectorLayout, FlowingWell } from '../layout/layout.js';
import { byReportPeriod, firstReportAfter, meanOver } from '../layout/periods.js';
import type { ClassifiedReading, Operation } from '../model.js';

/** The wells that stop and start: all of them where any is measured, and else the measured groups or the field. */
export function operatedWells({ wells }: VectorLayout, operation: Operation): FlowingWell[] {
  return wells.filter(
    ({ key, scope, role }) => key in operation.wells || (scope === 'W' && operation.scopes[role] === 'W'),
  );
}

/** A well's efficiency in each report period of the history. One that was shut when it was last read has been shut since. */
export function pastEfficiency(
  { prior }: VectorLayout,
  { key }: FlowingWell,
  { wells }: Operation,
): Float64Array {
  const readings = wells[key]?.readings ?? [];
  const future = firstReportAfter(
    prior,
    Math.max(...Object.values(wells).map((well) => well.readings.at(-1)!.date)),
  );
  const efficiency = byReportPeriod(prior, readings, (reading) => reading.efficiency);
  if (readings.at(-1)?.efficiency === 0) efficiency.fill(0, firstReportAfter(prior, readings.at(-1)!.date));
  return efficiency.fill(1, future);
}

/** Multiplies the rates by the history's efficiency, in place. */
export function addDowntime(curves: Curves, layout: VectorLayout, operation: Operation): void {
  const wells = operatedWells(layout, operation);
  changeWells(wells, curves, layout, () => {
    for (const well of wells) {
      const efficiency = pastEfficiency(layout, well, operation);
      changeRates(well.rates.values(), curves, layout, (own) => {
        for (const rates of own.values()) {
          efficiency.forEach((share, t) => {
            if (share !== 1) for (let [row, j] = [rowOf(rates, t), 0]; j < row.length; j++) row[j] *= share;
          });
        }
      });
    }
  });
}

/**
 * Lets `change` work on some wells. The other rates of their role then follow their sum: those of a field that has
 * further wells than the prior lists, or those of the wells where only the field is measured.
 */
export function changeWells(
  wells: readonly FlowingWell[],
  curves: Curves,
  layout: VectorLayout,
  change: () => void,
): void {
  const covered = new Set(
    wells.flatMap(({ rates }) => [...rates.values()].flatMap((name) => partsOf(name, layout))),
  );
  const byRole = groupBy(wells, ({ role }) => role);
  const followers = layout.wells.flatMap(({ role, scope, rates }) =>
    [...rates].flatMap(([stream, name]) => {
      const leaders = byRole.get(role) ?? [];
      if (leaders.length === 0 || leaders[0].scope === scope || covered.has(name) || !curves.has(name))
        return [];
      // Where the groups' wells are known, any other well is in none of them.
      if (scope === 'W' && leaders.every((well) => well.scope === 'G' && !curves.has(well.throughput[0])))
        return [];
      const alike = leaders.flatMap((well) => well.rates.get(stream) ?? []);
      // A fluid that those wells lack goes with their throughput.
      return { name, leading: alike.length > 0 ? alike : leaders.flatMap(({ throughput }) => throughput) };
    }),
  );
  const groups = [...groupBy(followers, ({ leading }) => leading[0]).values()];
  const before = groups.map(([{ leading }]) => sumMatrices(leading.map(sourceOf(curves, layout))));
  change();
  groups.forEach((some, k) => {
    const after = sumMatrices(some[0].leading.map(sourceOf(curves, layout)));
    for (const { name } of some) scaleAs(curves.get(name)!, before[k], after);
  });
}

/** Gives the classified reading of a vector's well at a date. A well that produces and injects by turns is shut if both are. */
export function readingLookup(
  vector: string,
  layout: VectorLayout,
  { wells }: Operation,
): (date: Instant) => ClassifiedReading | undefined {
  const own = layout.wellOfFlow.get(vector);
  const owner = `${vector[0]}${vector.slice(keywordOf(vector).length)}`;
  // The field's pressure is measured whether it flows or not.
  const keys = own
    ? [own.key]
    : layout.wells.flatMap((well) =>
        well.scope + well.owner === owner && !/^.PR/.test(vector) ? well.key : [],
      );
  const lists = keys
    .flatMap((key) => wells[key] ?? [])
    .map(({ readings }) => ({ readings, dates: readings.map(({ date }) => date) }));
  return (date) =>
    lists
      .flatMap(({ readings, dates }) =>
        [readings[firstAtOrAfter(dates, date)]].filter((reading) => reading?.from < date),
      )
      .sort((a, b) => b.efficiency - a.efficiency)[0];
}

/** With less efficiency than this, a rate says too little about the flowing well. */
const LEAST_EFFICIENCY = 0.3;

/**
 * The observations as the checks compare them.
 * - `flowing`: with the prior, which has none of the downtime that was learnt.
 * - `reported`: with the posterior. It has one efficiency for each report period, and so cannot follow a shorter stop.
 */
export function atEfficiency(
  as: 'flowing' | 'reported',
  observations: readonly Observation[],
  layout: VectorLayout,
  operation: Operation,
): readonly Observation[] {
  const scaled = [...byVector(observations)].flatMap(([vector, series]) => {
    const well = layout.wellOfFlow.get(vector);
    if (!well) return series;
    const isTimed = well.key in operation.wells && keywordOf(vector).endsWith('R');
    if (!isTimed) return as === 'flowing' && operation.hasDowntime ? [] : series;
    const [readingAt, reported] = [
      readingLookup(vector, layout, operation),
      byReportPeriod(layout.prior, operation.wells[well.key].readings, ({ efficiency }) => efficiency),
    ];
    return series.flatMap((one) => {
      const reading = readingAt(one.date);
      const wanted = reading && as === 'reported' ? meanOver(layout.prior, reading, reported) : 1;
      if (!reading || Math.abs(wanted - reading.efficiency) < 1e-9) return one;
      const factor = wanted / reading.efficiency;
      return reading.efficiency < LEAST_EFFICIENCY
        ? []
        : { ...one, value: factor * one.value, error: factor * one.error };
    });
  });
  return scaled.length > 0 ? scaled : observations;
}
