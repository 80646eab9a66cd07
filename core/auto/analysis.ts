import { meanOf } from '../inversion/anomalies.js';
import { type Matrix, rowOf, zeros } from '../linalg/matrix.js';
import { normalQuantile } from '../random/normal.js';
import { type Gain, gainsOf } from './gains.js';
import type { Recipe } from './recipe.js';
import type { Scene } from './scene.js';
import { type Mode, signalOf } from './signal.js';
import { compressAll, expand } from './transform.js';

/** Data by members, which an analysis updates in place. */
export interface Target {
  readonly values: Matrix;
  readonly knee: number;
}

/** Updates the primary vectors, each with the gain of its place. `valuesOf` gives the data to update, if any. */
export function analyseLocally(
  scene: Scene,
  recipe: Recipe,
  mode: Mode,
  valuesOf: (vector: number) => Matrix | undefined,
): void {
  const targets = scene.places.map(({ vectors }) =>
    vectors.flatMap((vector) => {
      const values = scene.isPrimary(vector) ? valuesOf(vector) : undefined;
      return values?.rows ? [{ values, knee: scene.knee(vector, recipe) }] : [];
    }),
  );
  analyse(scene, recipe, mode, targets);
}

/** Updates any data with one linear gain from all observations. */
export function analyseGlobally(scene: Scene, recipe: Recipe, mode: Mode, data: readonly Matrix[]): void {
  const targets = data.map((values) => ({ values, knee: Infinity }));
  analyse(scene, { ...recipe, reach: 'field' }, mode, [targets]);
}

function analyse(scene: Scene, recipe: Recipe, mode: Mode, targets: readonly Target[][]): void {
  if (targets.every((own) => own.length === 0)) return;
  const members = scene.problem.prior.columns;
  const signals = {
    members,
    sizes: scene.stretches.map((own) => own.reduce((sum, { count }) => sum + count, 0)),
    of: (place: number) => signalOf(scene, place, recipe, mode),
  };
  const widening = mode === 'held-out' ? wideningFor(members) : 1;
  let place = 0;
  for (const gain of gainsOf(signals, scene.weights(recipe), mode)) {
    const own = recipe.reach === 'field' ? targets.flat() : targets[place++];
    for (const target of own) update(target, gain, widening);
  }
}

/** P10–P90 of N members holds a further one only 0.8·(N − 1)/(N + 1) of the time. This makes up for it. */
function wideningFor(members: number): number {
  return normalQuantile(0.9) / normalQuantile(0.5 + (0.4 * (members - 1)) / (members + 1));
}

function update({ values, knee }: Target, gain: Gain, widening: number): void {
  const root = Math.sqrt(values.columns - 1);
  const anomalies = zeros(values.rows, values.columns);
  compressAll(values.data, knee, anomalies.data);
  const means = new Float64Array(values.rows);
  for (let i = 0; i < values.rows; i++) {
    const row = rowOf(anomalies, i);
    const mean = (means[i] = meanOf(row));
    for (let j = 0; j < row.length; j++) row[j] = (row[j] - mean) / root;
  }

  const changes = gain(anomalies);
  for (let i = 0; i < values.rows; i++) {
    const [row, before, change] = [rowOf(values, i), rowOf(anomalies, i), rowOf(changes, i)];
    if (before.every((anomaly) => anomaly === 0)) continue;
    const shift = meanOf(change);
    const centre = means[i] + shift;
    for (let j = 0; j < row.length; j++) {
      row[j] = expand(centre + widening * (root * before[j] + change[j] - shift), knee);
    }
  }
}
