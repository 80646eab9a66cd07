import { mismatchOf } from '../forecast/match.js';
import { groupBy } from '../group-by.js';
import type { Ensemble } from '../model/ensemble.js';
import { byVector } from '../model/observations.js';
import { wellOf } from '../model/vector.js';
import type { Results } from './summary.js';
import { oneVector } from './volumes.js';

/** How well some observations are matched: the members' mean mismatch, as in the summary. */
export interface Fit {
  name: string;
  observations: number;
  prior: number;
  posterior: number;
}

/** The fit of each observed vector. Errors are correlated only within a vector, so these average to the whole's. */
export function fitByVector({ summary, prior, posterior, observations }: Results): Fit[] {
  const series = byVector(observations);
  const correlationDays = summary.settings.observations.correlation?.days;
  return prior.vectors.flatMap(({ name }, vector) => {
    const own = series.get(name);
    if (!own) return [];
    const meanMismatch = (ensemble: Ensemble): number => {
      const members = mismatchOf(oneVector(ensemble, vector), { observations: own, correlationDays });
      return members.reduce((sum, value) => sum + value, 0) / members.length;
    };
    return { name, observations: own.length, prior: meanMismatch(prior), posterior: meanMismatch(posterior) };
  });
}

/** The fit of each observed well, the worst first. */
export function fitByWell(vectors: readonly Fit[]): Fit[] {
  const ofWells = vectors.filter(({ name }) => wellOf(name) !== undefined);
  const wells = [...groupBy(ofWells, ({ name }) => wellOf(name) ?? name)].map(([name, fits]) => {
    const observations = fits.reduce((sum, fit) => sum + fit.observations, 0);
    const mean = (key: 'prior' | 'posterior'): number =>
      fits.reduce((sum, fit) => sum + fit[key] * fit.observations, 0) / observations;
    return { name, observations, prior: mean('prior'), posterior: mean('posterior') };
  });
  return wells.sort((a, b) => b.posterior - a.posterior);
}
