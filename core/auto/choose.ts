import { meanOf, varianceOf } from '../inversion/anomalies.js';
import type { Pin } from '../study/auto-settings.js';
import { describeRecipe, PLAIN, type Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { type Trial, trialOnField, trialOnWells } from './trials.js';

/** The values to try for each setting, in an order in which neighbours are alike. */
type Ladders = { [Key in keyof Recipe]?: readonly Recipe[Key][] };

interface Outcome {
  recipe: Recipe;
  /** As shares of the prior's error. */
  error: number;
  plainError: number;
  candidates: number;
}

const REACHES = [0.15, 0.3, 0.5, 1, 2, 'field'] as const;
const DAMPINGS = [0, 0.1, 0.3, 1, 3, 10];
/** As shares of the history's length. */
const MEMORIES = [0.5, 0.2, 0.08];
/** A smaller gain is not worth a further step of the search. */
const LEAST_GAIN = 0.002;

/** Picks the recipes that forecast the prior's own members best, for the wells and for the field. */
export function choose(scene: Scene): { pin: Pin; reason: string } {
  const memories = MEMORIES.map((share) => Number((share * scene.history.length).toPrecision(2))).filter(
    (days) => days > 0,
  );
  const weighing: Ladders = { damping: DAMPINGS, memory: ['all', ...memories] };

  const isLocal = scene.places.filter(({ isField }) => !isField).length > 1;
  const isMapped = scene.places.some(({ well }) => well !== undefined && scene.given.wells.has(well));
  const nearness = isMapped ? 'map' : 'correlation';
  const wells = search(
    trialOnWells(scene),
    { ...PLAIN, transform: 'sqrt', damping: 0.1, nearness, reach: isLocal ? 0.5 : 'field' },
    {
      ...(isLocal ? { reach: REACHES } : {}),
      ...weighing,
      transform: ['none', 'sqrt'],
      ...(isMapped ? { nearness: ['map', 'correlation'] } : {}),
    },
  );
  const field = search(trialOnField(scene), { ...PLAIN, damping: 0.3 }, weighing);

  const { damping: fieldDamping, memory: fieldMemory } = field?.recipe ?? PLAIN;
  const pin = { ...(wells?.recipe ?? PLAIN), fieldDamping, fieldMemory };
  if (!wells)
    return { pin, reason: 'Nothing after the history is uncertain, so there was nothing to choose by.' };
  const sentences = [
    `Each of ${scene.problem.prior.columns} members was forecast from the others.`,
    explain('single vectors', wells),
    ...(field ? [explain("the field's totals", field)] : []),
  ];
  return { pin, reason: sentences.join(' ') };
}

/** Walks up or down one ladder after another for as long as the error falls. */
function search(trial: Trial | undefined, start: Recipe, ladders: Ladders): Outcome | undefined {
  if (!trial) return undefined;
  const tried = new Map<string, Float64Array>();
  const errorsOf = (recipe: Recipe): Float64Array => {
    const key = describeRecipe(recipe);
    const errors = tried.get(key) ?? trial(recipe);
    tried.set(key, errors);
    return errors;
  };
  const errorOf = (recipe: Recipe): number => meanOf(errorsOf(recipe));

  let best = errorOf(PLAIN) < errorOf(start) ? { ...PLAIN, nearness: start.nearness } : start;
  for (let before: Recipe | undefined; before !== best;) {
    before = best;
    for (const [key, ladder] of Object.entries(ladders) as [keyof Recipe, readonly unknown[]][]) {
      for (const step of [1, -1]) {
        for (let rung = ladder.indexOf(best[key]) + step; rung in ladder; rung += step) {
          const next = { ...best, [key]: ladder[rung] };
          if (!(errorOf(next) < errorOf(best) * (1 - LEAST_GAIN))) break;
          best = next;
        }
      }
    }
  }
  const recipe = isClearlyLower(errorsOf(best), errorsOf(PLAIN)) ? best : PLAIN;
  return { recipe, error: errorOf(recipe), plainError: errorOf(PLAIN), candidates: tried.size };
}

/** The best of many candidates is lucky too, so it must beat the plain one by more than a standard error. */
function isClearlyLower(errors: Float64Array, plain: Float64Array): boolean {
  const gains = plain.map((error, j) => error - errors[j]);
  return meanOf(gains) > Math.sqrt(varianceOf(gains) / gains.length);
}

function explain(subject: string, { recipe, error, plainError, candidates }: Outcome): string {
  const share = `${error.toFixed(2)} of the prior's`;
  return recipe === PLAIN
    ? `For ${subject}, none of ${candidates} candidates clearly beat one plain analysis, whose error is ${share}.`
    : `For ${subject}, the best of ${candidates} candidates is ${describeRecipe(recipe)}: its error is ${share}, ` +
        `against ${plainError.toFixed(2)} for one plain analysis.`;
}
