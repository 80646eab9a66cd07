import { keywordOf } from '../model/vector.js';
import { didYouMean, type Warning } from '../problems.js';
import type { ObservationSettings } from '../study/observation-settings.js';
import { means } from './names.js';

/** Patterns in the study that mean no observed vector. Mistyped, they would silently leave their work undone. */
export function idleRuleWarnings(
  { errors = {}, units = {}, exclude = [] }: ObservationSettings,
  observed: readonly string[],
): Warning[] {
  const patterns = {
    errors: Object.keys(errors),
    units: Object.keys(units),
    exclude: exclude.flatMap((rule) => (typeof rule === 'string' ? rule : (rule.vectors ?? []))),
  };
  const names = [...observed, ...observed.map(keywordOf)];
  return Object.entries(patterns).flatMap(([key, own]) =>
    own
      .filter((pattern) => observed.length > 0 && !observed.some((vector) => means(pattern, vector)))
      .map((pattern) => ({
        code: 'pattern-unused',
        message: `${pattern}, in observations.${key}, matches no observed vector.${didYouMean(pattern, names)}`,
      })),
  );
}
