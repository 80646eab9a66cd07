import { groupBy } from '../../../base/collections.js';
import { isoDate } from '../../../base/time.js';
import { median } from '../../../math/statistics.js';
import { byVector, type ExcludedObservation, type Observation } from '../../../model/observations.js';
import { keywordOf } from '../../../model/vector-names.js';
import { excludedOutlier, spikesOf } from '../../outliers/outliers.js';
import { readingLookup } from '../evidence/downtime.js';
import { CLEAR_FLOW } from '../evidence/throughput.js';
import type { VectorLayout } from '../layout/layout.js';
import type { Operation } from '../model.js';

/**
 * The readings that stand out though neither downtime nor a jump explains them. A throughput that was classified as wrong
 * is one. Any other must stand out among the flowing rates between two jumps of its well.
 */
export function findWrongReadings(
  layout: VectorLayout,
  observations: readonly Observation[],
  operation: Operation,
): ExcludedObservation[] {
  return [...byVector(observations)].flatMap(([vector, series]) => {
    const well = layout.wellOfFlow.get(vector);
    const isRate = well !== undefined && keywordOf(vector).endsWith('R');
    // The field's rate has the downtime of all its wells, and so no level from which to stand out.
    if (isRate && operation.hasDowntime && !(well.key in operation.wells)) return [];
    const [readingAt, jumps] = [
      readingLookup(vector, layout, operation),
      operation.wells[well?.key ?? '']?.jumps ?? [],
    ];
    const flowing = series.flatMap((one) => {
      const { kind = 'flowing', efficiency = 1 } = readingAt(one.date) ?? {};
      const factor = isRate ? 1 / efficiency : 1;
      return kind === 'shut' || (isRate && kind === 'partly down')
        ? []
        : { ...one, value: factor * one.value, error: factor * one.error, kind, read: one };
    });
    const stretches = [
      ...groupBy(flowing, ({ date }) => jumps.filter((jump) => jump < date).length).values(),
    ];
    const spikes = new Map(
      stretches.flatMap((some) =>
        spikesOf(some, layout.prior).map(({ observation, level }) => [observation, level]),
      ),
    );
    return flowing.flatMap((one, i) => {
      const level =
        spikes.get(one) ??
        median(flowing.slice(Math.max(0, i - 2), i + 3).flatMap((near) => (near === one ? [] : near.value)));
      const isWrong = spikes.has(one) || (isRate && one.kind === 'wrong' && one.value > 2 * level);
      return isWrong ? excludedOutlier({ observation: one.read, level }) : [];
    });
  });
}

/** The members flow, so they have no pressure or ratio to compare with that of a shut well. */
export function findReadingsWhileShut(
  layout: VectorLayout,
  observations: readonly Observation[],
  operation: Operation,
): ExcludedObservation[] {
  return [...byVector(observations)].flatMap(([vector, series]) => {
    const [readingAt, isFlow] = [readingLookup(vector, layout, operation), layout.wellOfFlow.has(vector)];
    if (isFlow && !keywordOf(vector).endsWith('R')) return [];
    return series.flatMap(({ date, value, error }) =>
      readingAt(date)?.efficiency === 0 && (!isFlow || value > CLEAR_FLOW * error)
        ? { vector, date: isoDate(date), reason: 'read while its well was shut, and the members flow' }
        : [],
    );
  });
}
