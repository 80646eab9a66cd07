import { type Matrix, rowRange } from '../linalg/matrix.js';
import { curvesOf, type Ensemble } from '../model/ensemble.js';
import { predict } from '../model/observations.js';
import type { Instant } from '../model/time.js';

/** The ensemble with one of its vectors alone, as a view. */
export function oneVector(ensemble: Ensemble, vector: number): Ensemble {
  return { ...ensemble, vectors: [ensemble.vectors[vector]], values: curvesOf(ensemble, vector) };
}

/** What each member gives for one vector at these dates: dates by members. */
export function valuesAt(ensemble: Ensemble, vector: number, dates: readonly Instant[]): Matrix {
  const points = dates.map((date) => ({ vector: ensemble.vectors[vector].name, date }));
  return predict(oneVector(ensemble, vector), points);
}

/** Each member's growth of a total from each of these dates to the next: periods by members. */
export function volumesBetween(ensemble: Ensemble, total: number, dates: readonly Instant[]): Matrix {
  const totals = valuesAt(ensemble, total, dates);
  const volumes = rowRange(totals, 0, dates.length - 1);
  for (let i = 0; i < volumes.data.length; i++)
    volumes.data[i] = totals.data[i + totals.columns] - totals.data[i];
  return volumes;
}

/** The start, each New Year after it, and the last date. */
export function yearBounds({ start, dates }: Pick<Ensemble, 'start' | 'dates'>): Instant[] {
  const end = dates[dates.length - 1];
  const bounds = [start];
  for (let year = new Date(start).getUTCFullYear() + 1; Date.UTC(year, 0) < end; year++) {
    bounds.push(Date.UTC(year, 0));
  }
  return [...bounds, end];
}
