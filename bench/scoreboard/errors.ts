import type { InferredErrors } from '../../core/forecast/error-model.js';
import { keywordOf } from '../../core/model/vector-names.js';

/** How each keyword is measured: with an error that is a share of the true value, but at least `least`. */
export type ErrorRules = Record<string, { share: number; least: number }>;

export function errorsBy(rules: ErrorRules, observed: readonly string[]): InferredErrors {
  const keywords = new Set(observed.map(keywordOf));
  return {
    floorOf: (vector) => (keywords.has(keywordOf(vector)) ? rules[keywordOf(vector)].least : 0),
    errorOf({ vector }, value) {
      const { share, least } = rules[keywordOf(vector)];
      return Math.max(share * value, least);
    },
  };
}
