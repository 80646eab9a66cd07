import type { Pin } from '../study/auto-settings.js';

/** How one analysis weighs and transforms the history. */
export type Recipe = Omit<Pin, 'fieldDamping' | 'fieldMemory'>;

/** One Kalman update with all data, which is exact for a linear Gaussian prior. */
export const PLAIN: Recipe = {
  reach: 'field',
  nearness: 'map',
  transform: 'none',
  damping: 0,
  memory: 'all',
};

/** The field's analysis is global and linear, so it keeps every balance of fluids that the prior has. */
export function fieldRecipe({ fieldDamping, fieldMemory }: Pin): Recipe {
  return { ...PLAIN, damping: fieldDamping, memory: fieldMemory };
}

export function describeRecipe({ reach, nearness, transform, damping, memory }: Recipe): string {
  const by = nearness === 'map' ? 'on the map' : "by the prior's correlations";
  return [
    reach === 'field' ? 'one analysis of all data' : `local analysis over ${reach} well spacings ${by}`,
    ...(transform === 'sqrt' ? ['on square roots'] : []),
    ...(damping > 0 ? [`with errors widened by ${damping} of the prior's spread`] : []),
    ...(memory === 'all' ? [] : [`favouring the last ${memory} days`]),
  ].join(', ');
}
