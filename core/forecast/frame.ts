import type { Problem } from '../inversion/problem.js';
import { zeros } from '../linalg/matrix.js';
import { curvesOf, indexVectors } from '../model/ensemble.js';
import { mixAt, type Observation, predict } from '../model/observations.js';
import { DAY } from '../model/time.js';
import { wellOf } from '../model/vector.js';
import type { Balance } from './balance.js';
import type { Case } from './case.js';

/**
 * Lays a case out as plain arrays. The primary vectors come first, each over all dates. Then comes one row
 * for each observation that has none yet: those of derived vectors, and those between two reports.
 * A row's series is its vector's position in the prior.
 */
export function frame(
  { prior, observations, wells, correlationDays }: Case,
  balance: Balance,
): Required<Problem> {
  const dates = prior.dates.length;
  const positions = indexVectors(prior);
  const firstRows = new Map(balance.primary.map(({ vector }, k) => [vector, k * dates]));
  const primaryRows = balance.primary.length * dates;
  const dayOf = (date: number): number => (date - prior.start) / DAY;

  const extra: Observation[] = [];
  const rows = Int32Array.from(observations, (observation) => {
    const vector = positions.get(observation.vector);
    if (vector === undefined) throw new RangeError(`${observation.vector} is not in the prior.`);
    const [first, { row, weight }] = [firstRows.get(vector), mixAt(prior, vector, observation.date)];
    if (first !== undefined && weight === 1) return first + (row % dates);
    return primaryRows + extra.push(observation) - 1;
  });

  const data = zeros(primaryRows + extra.length, prior.members.length);
  const floats = (): Float64Array => new Float64Array(data.rows);
  const layout = { series: new Int32Array(data.rows), days: floats(), x: floats(), y: floats() };
  const place = (row: number, vector: number, days: readonly number[]): void => {
    const well = wellOf(prior.vectors[vector].name);
    const position = well === undefined ? undefined : wells.get(well);
    layout.days.set(days, row);
    layout.series.fill(vector, row, row + days.length);
    layout.x.fill(position?.x ?? NaN, row, row + days.length);
    layout.y.fill(position?.y ?? NaN, row, row + days.length);
  };

  const reportDays = prior.dates.map(dayOf);
  for (const [vector, row] of firstRows) {
    data.data.set(curvesOf(prior, vector).data, row * data.columns);
    place(row, vector, reportDays);
  }
  data.data.set(predict(prior, extra).data, primaryRows * data.columns);
  extra.forEach(({ vector, date }, i) => place(primaryRows + i, positions.get(vector) ?? -1, [dayOf(date)]));

  const observed = {
    rows,
    values: Float64Array.from(observations, ({ value }) => value),
    errors: Float64Array.from(observations, ({ error }) => error),
    days: Float64Array.from(observations, ({ date }) => dayOf(date)),
    correlationDays,
  };
  return { prior: data, observed, layout };
}
