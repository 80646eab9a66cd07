import { rowOf } from '../linalg/matrix.js';
import { type Ensemble } from '../model/ensemble.js';
import type { Observation } from '../model/observations.js';
import { wellOf } from '../model/vector.js';
import type { Results } from './summary.js';
import { valuesAt } from './volumes.js';

/** How well some observations are matched: the members' mean mismatch, as in the summary. */
export interface Fit {
  name: string;
  observations: number;
  prior: number;
  posterior: number;
}

/** Each vector's observations, by date. */
export function byVector(observations: readonly Observation[]): Map<string, Observation[]> {
  const series = groupBy(observations, ({ vector }) => vector);
  for (const own of series.values()) own.sort((a, b) => a.date - b.date);
  return series;
}

/** The fit of each observed vector. */
export function fitByVector({ prior, posterior, observations }: Results): Fit[] {
  const series = byVector(observations);
  return prior.vectors.flatMap(({ name }, vector) => {
    const own = series.get(name);
    if (!own) return [];
    const meanMismatch = (ensemble: Ensemble): number => {
      const predicted = valuesAt(
        ensemble,
        vector,
        own.map(({ date }) => date),
      );
      let sum = 0;
      own.forEach(({ value, error }, i) => {
        for (const member of rowOf(predicted, i)) sum += ((member - value) / error) ** 2 / 2;
      });
      return sum / predicted.data.length;
    };
    return { name, observations: own.length, prior: meanMismatch(prior), posterior: meanMismatch(posterior) };
  });
}

/** The fit of each observed well, and of each observed vector with no well: the worst first. */
export function fitByWell(vectors: readonly Fit[]): (Fit & { worst: string })[] {
  const wells = [...groupBy(vectors, ({ name }) => wellOf(name) ?? name)].map(([name, fits]) => {
    const observations = fits.reduce((sum, fit) => sum + fit.observations, 0);
    const mean = (key: 'prior' | 'posterior'): number =>
      fits.reduce((sum, fit) => sum + fit[key] * fit.observations, 0) / observations;
    const worst = fits.reduce((a, b) => (b.posterior > a.posterior ? b : a)).name;
    return { name, observations, prior: mean('prior'), posterior: mean('posterior'), worst };
  });
  return wells.sort((a, b) => b.posterior - a.posterior);
}

export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
