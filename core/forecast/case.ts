import { DAY } from '../base/time.js';
import type { Problem } from '../inversion/problem.js';
import { nearlyEqual, rowOf, rowRange, zeros } from '../math/matrix.js';
import type { VectorDependencies } from '../model/dependencies.js';
import { type Ensemble, indexVectors } from '../model/ensemble.js';
import { mixAt, type Observation, predict, type WellPositions } from '../model/observations.js';
import { wellOf } from '../model/vector-names.js';

/** All that a forecast is made from. */
export interface ForecastCase {
  /** With its totals: see `withTotals`. */
  readonly prior: Ensemble;
  /** Sorted by vector and date, so that the order of a file changes nothing. */
  readonly observations: readonly Observation[];
  /** May lack wells, or be empty. */
  readonly wells: WellPositions;
  /** The range of the errors' correlation in time within a vector. Default: independent errors. */
  readonly correlationDays?: number;
}

/** A problem whose data stay where they are, in the case's prior. */
export interface CaseLayout extends Required<Omit<Problem, 'prior'>> {
  /** The members' values in one row of the problem, as a view. */
  dataAt(row: number): Float64Array;
}

/** A case as plain arrays. */
export function toProblem(forecastCase: ForecastCase, dependencies: VectorDependencies): Required<Problem> {
  const laidOut = layOutCase(forecastCase, dependencies);
  const { observed, layout } = laidOut;
  const prior = zeros(layout.series.length, forecastCase.prior.members.length);
  for (let row = 0; row < prior.rows; row++) prior.data.set(laidOut.dataAt(row), row * prior.columns);
  return { prior, observed, layout };
}

/**
 * The primary vectors come first, each over all dates. Then comes one row for each observation that has none yet:
 * those of derived vectors, those between two reports, and other periods. A row's series is its vector's position in
 * the prior.
 */
export function layOutCase(
  { prior, observations, wells, correlationDays }: ForecastCase,
  dependencies: VectorDependencies,
): CaseLayout {
  const dates = prior.dates.length;
  const positions = indexVectors(prior);
  const firstRows = new Map(dependencies.primary.map(({ vector }, k) => [vector, k * dates]));
  const primaryRows = dependencies.primary.length * dates;
  const dayOf = (date: number): number => (date - prior.start) / DAY;

  const extra: Observation[] = [];
  const rows = Int32Array.from(observations, (observation) => {
    const vector = positions.get(observation.vector);
    if (vector === undefined) throw new RangeError(`${observation.vector} is not in the prior.`);
    const [first, { row, weight }] = [firstRows.get(vector), mixAt(prior, vector, observation.date)];
    if (first !== undefined && weight === 1 && isReported(prior, observation, row, positions))
      return first + (row % dates);
    return primaryRows + extra.push(observation) - 1;
  });

  const series = new Int32Array(primaryRows + extra.length);
  const floats = (): Float64Array => new Float64Array(series.length);
  const layout = { series, days: floats(), x: floats(), y: floats() };
  const place = (row: number, vector: number, days: readonly number[]): void => {
    const well = wellOf(prior.vectors[vector].name);
    const position = well === undefined ? undefined : wells.get(well);
    layout.days.set(days, row);
    layout.series.fill(vector, row, row + days.length);
    layout.x.fill(position?.x ?? NaN, row, row + days.length);
    layout.y.fill(position?.y ?? NaN, row, row + days.length);
  };

  const reportDays = prior.dates.map(dayOf);
  for (const [vector, row] of firstRows) place(row, vector, reportDays);
  extra.forEach(({ vector, date }, i) => place(primaryRows + i, positions.get(vector) ?? -1, [dayOf(date)]));

  const observed = {
    rows,
    values: Float64Array.from(observations, ({ value }) => value),
    errors: Float64Array.from(observations, ({ error }) => error),
    days: Float64Array.from(observations, ({ date }) => dayOf(date)),
    correlationDays,
  };
  const predicted = predict(prior, extra, positions);
  const dataAt = (row: number): Float64Array =>
    row < primaryRows
      ? rowOf(prior.values, series[row] * dates + (row % dates))
      : rowOf(predicted, row - primaryRows);
  return { observed, layout, dataAt };
}

/** Whether a row of the prior is what the members give for an observation: a period's rate may differ from it. */
function isReported(
  prior: Ensemble,
  observation: Observation,
  row: number,
  positions: ReadonlyMap<string, number>,
): boolean {
  if (observation.from === undefined) return true;
  const reported = rowRange(prior.values, row, 1);
  return nearlyEqual(predict(prior, [observation], positions), reported, 1e-9);
}
