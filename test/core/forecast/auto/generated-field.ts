// Small fields of every shape, whose histories have all that ordinary months bring.
import fc from 'fast-check';
import { createRandom, type Random } from '../../../../core/math/random.js';
import { sumOf } from '../../../../core/math/statistics.js';
import { type Observation, predict } from '../../../../core/model/observations.js';
import { withTotals } from '../../../../core/model/totals.js';
import { range } from '../../../support/cases.js';
import { ensembleOf } from '../../../support/ensembles.js';

const DATES = 30;
const report = fc.integer({ min: 0, max: 19 });

const well = fc.record({
  opens: fc.constantFrom(0, 0, 8, 18, 24),
  /** Its rate over that of the members, and from `jumpAt` on times `jump`. */
  level: fc.constantFrom(1, 1, 0.03, 0.5, 6),
  jump: fc.constantFrom(1, 1, 0.1, 4),
  jumpAt: report,
  stop: fc.option(fc.tuple(report, fc.integer({ min: 1, max: 12 }))),
  dips: fc.array(report, { maxLength: 3 }),
  typo: fc.option(report),
  isDry: fc.boolean(),
});

export const fieldShape = fc.record({
  seed: fc.nat(),
  members: fc.constantFrom(5, 12, 30),
  history: fc.integer({ min: 1, max: 20 }),
  wells: fc.array(well, { minLength: 1, maxLength: 4 }),
  streams: fc.constantFrom(['OP'], ['OP', 'WP'], ['OP', 'WP', 'GP'], ['GP', 'WP'], ['OP', 'WP', 'LP']),
  /** Which scopes the history measures. */
  scopes: fc.constantFrom('W', 'W', 'WF', 'F', 'G', 'WGF'),
  form: fc.constantFrom('snapshots', 'volumes', 'hours'),
  regularity: fc.constantFrom(1, 0.9),
  leastError: fc.constantFrom(1e-6, 1, 50),
});

export type FieldShape = typeof fieldShape extends fc.Arbitrary<infer Shape> ? Shape : never;

/** The group ALL equals the field, and the group FIRST has its first two wells. */
export function ownersOf({ wells }: FieldShape): Record<string, number[]> {
  const all = range(wells.length);
  return {
    ...Object.fromEntries(all.map((k) => [`W:P${k}`, [k]])),
    'G:FIRST': all.slice(0, 2),
    'G:ALL': all,
    F: all,
  };
}

export const nameOf = (owner: string, keyword: string) => owner[0] + keyword + owner.slice(1);

function simulate(shape: FieldShape, random: Random, factorOf = (_well: number, _t: number) => 1) {
  const wells = shape.wells.map(({ opens, isDry }, k) => {
    const [start, pace, arrival] = [500, 0.03, 12].map((usual) => usual * Math.exp(0.3 * random.normal()));
    return range(DATES).map((t) => {
      const LP = t < opens ? 0 : factorOf(k, t) * start * Math.exp(-pace * (t - opens));
      const OP = isDry ? LP : LP / (1 + Math.exp((t - opens - arrival) / 4));
      return { LP, OP, WP: LP - OP, GP: 120 * OP } as Record<string, number>;
    });
  });
  return Object.fromEntries(
    Object.entries(ownersOf(shape)).flatMap(([owner, own]) =>
      shape.streams.flatMap((stream) => {
        const rates = range(DATES).map((t) => sumOf(own.map((k) => wells[k][t][stream])));
        const totals = rates.map((_, t) => 10 * shape.regularity * sumOf(rates.slice(0, t + 1)));
        // A well's rate is that while it flows, and a group's counts the downtime.
        const reported = owner[0] === 'W' ? rates : rates.map((rate) => shape.regularity * rate);
        return [
          [nameOf(owner, `${stream}R`), reported],
          [nameOf(owner, `${stream}T`), totals],
        ];
      }),
    ),
  ) as Record<string, number[]>;
}

export function generatedCase(shape: FieldShape) {
  const { seed, wells, form } = shape;
  const ensemble = (runs: Record<string, number[]>[]) =>
    withTotals(
      ensembleOf(
        Object.fromEntries(Object.keys(runs[0]).map((name) => [name, runs.map((run) => run[name])])),
      ),
    ).ensemble;
  const uptimeOf = (k: number, t: number) => {
    const { stop, dips } = wells[k];
    return stop && t >= stop[0] && t < stop[0] + stop[1] ? 0 : dips.includes(t) ? 0.2 : 1;
  };
  const factorOf = (k: number, t: number) =>
    uptimeOf(k, t) * wells[k].level * (t >= wells[k].jumpAt ? wells[k].jump : 1);
  const truth = ensemble([simulate(shape, createRandom(seed, 'truth'), factorOf)]);
  const noise = createRandom(seed, 'noise');

  const observations = Object.entries(ownersOf(shape))
    .filter(([owner]) => shape.scopes.includes(owner[0]))
    .flatMap(([owner, [k]]) =>
      shape.streams.flatMap((stream, s) =>
        range(shape.history).map((t): Observation => {
          const point = {
            vector: nameOf(owner, `${stream}R`),
            date: truth.dates[t],
            from: form === 'snapshots' ? undefined : (truth.dates[t - 1] ?? truth.start),
          };
          const typo = owner[0] === 'W' && s === 0 && wells[k].typo === t ? 10 : 1;
          const value = typo * predict(truth, [point]).data[0] * (1 + 0.03 * noise.normal());
          const uptime = form === 'hours' && owner[0] === 'W' ? shape.regularity * uptimeOf(k, t) : undefined;
          return { ...point, value, error: Math.max(0.05 * value, shape.leastError), uptime };
        }),
      ),
    )
    .sort((a, b) => a.vector.localeCompare(b.vector) || a.date - b.date);
  const prior = ensemble(range(shape.members).map((j) => simulate(shape, createRandom(seed, j))));
  return { prior, observations, wells: new Map() };
}
