import { groupBy } from '../base/collections.js';
import { remembering } from '../base/remember.js';
import { median } from '../math/statistics.js';
import { byVector, type Observation } from '../model/observations.js';
import { keywordOf } from '../model/vector-names.js';

/** The errors that a study's observations would have had, had the field produced otherwise. */
export interface InferredErrors {
  errorOf(observation: Observation, value: number): number;
  /** The least error of vectors like this one. Zero if none is observed. */
  floorOf(vector: string): number;
}

/** Errors this close to the floor say nothing about the share of the value. */
const NEAR_FLOOR = 1.5;
const LEAST_FOR_OWN_SHARE = 5;

/**
 * Files give errors as numbers, though most were made as a share of the value with a floor. Where that fits a
 * keyword's errors better than a constant for each vector does, a truth's errors follow its own values.
 */
export function inferErrorModel(observations: readonly Observation[]): InferredErrors {
  const floors = new Map<string, number>();
  const shares = new Map<string, number>();
  const keywordIn = remembering(keywordOf);
  for (const [keyword, all] of groupBy(observations, ({ vector }) => keywordIn(vector))) {
    const floor = all.reduce((least, { error }) => Math.min(least, error), Infinity);
    floors.set(keyword, floor);
    const tells = ({ value, error }: Observation): boolean => error > NEAR_FLOOR * floor && value !== 0;
    const vectors = [...byVector(all)];
    const telling = vectors.map(([, own]) => own.filter(tells));
    if (!isProportional(telling)) continue;
    const usual = median(telling.flat().map(shareOf));
    vectors.forEach(([vector], k) => {
      shares.set(vector, telling[k].length < LEAST_FOR_OWN_SHARE ? usual : median(telling[k].map(shareOf)));
    });
  }
  const floorOf = (vector: string): number => floors.get(keywordIn(vector)) ?? 0;
  return {
    floorOf,
    errorOf({ vector, error }, value) {
      const share = shares.get(vector);
      return share === undefined ? error : Math.max(floorOf(vector), share * Math.abs(value));
    },
  };
}

function shareOf({ value, error }: Observation): number {
  return error / Math.abs(value);
}

function isProportional(vectors: readonly Observation[][]): boolean {
  const scatter = (groups: readonly Observation[][], of: (observation: Observation) => number): number =>
    groups.reduce((sum, group) => {
      const centre = median(group.map(of));
      return group.reduce((total, observation) => total + Math.abs(Math.log(of(observation) / centre)), sum);
    }, 0);
  // A steady well's errors are nearly constant under either rule. Only between wells does a common share show.
  const errorOf = ({ error }: Observation): number => error;
  const pooled = [vectors.flat()];
  const constant = scatter(vectors, errorOf);
  return (
    constant > 0 &&
    (scatter(vectors, shareOf) < constant || scatter(pooled, shareOf) < scatter(pooled, errorOf) / 2)
  );
}
