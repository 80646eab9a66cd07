// A reservoir unlike the waterfloods: a row of connected tanks that deplete, with a weak aquifer and solution gas.
// Wells hold a plateau until they reach their least pressure. The last starts late, and the first is shut for a while.
import type { ForecastCase } from '../../core/forecast/case.js';
import { zeros } from '../../core/math/matrix.js';
import { createRandom } from '../../core/math/random.js';
import type { Ensemble } from '../../core/model/ensemble.js';
import { predict } from '../../core/model/observations.js';
import { withTotals } from '../../core/model/totals.js';
import { keywordOf } from '../../core/model/vector-names.js';
import { describeVector } from '../../core/model/vector.js';
import { type ErrorRules, errorsBy } from './errors.js';

export const PLATEAU = 600;
/** The months in which the first well is shut, in every member. */
export const SHUT_MONTHS = [10, 11, 44, 45];
export const DEPLETION_ERRORS: ErrorRules = {
  WOPR: { share: 0.05, least: 5 },
  WWPR: { share: 0.1, least: 2 },
  WWCT: { share: 0, least: 0.02 },
  WGOR: { share: 0.05, least: 5 },
  WBHP: { share: 0, least: 2 },
  FOPR: { share: 0.02, least: 5 },
  FOPT: { share: 0.01, least: 100 },
};

const MONTHS = 72;
const KEYWORDS = ['WOPR', 'WWPR', 'WGPR', 'WWCT', 'WGOR', 'WBHP'];
const [INITIAL, BUBBLE, LEAST] = [300, 220, 100];

export interface DepletionOptions {
  members: number;
  wells?: number;
  /** The length of the history. */
  months?: number;
  /** The keywords that are observed. */
  observed?: readonly string[];
  /** Picks the run that is the real field. */
  truth?: number;
}

/** A prior, and the noisy history of one more run from it. */
export function depletionCase({
  members,
  wells = 6,
  months = 30,
  observed = ['WOPR', 'WWCT', 'WGOR', 'WBHP'],
  truth = 0,
}: DepletionOptions): ForecastCase {
  const field = ensembleOf([-1 - truth], wells);
  const names = field.vectors.map(({ name }) => name).filter((name) => observed.includes(keywordOf(name)));
  const errors = errorsBy(DEPLETION_ERRORS, names);
  const points = names
    .sort()
    .flatMap((vector) => field.dates.slice(0, months).map((date) => ({ vector, date })));
  const random = createRandom(truth, 'depletion noise');
  const observations = [...predict(field, points).data].map((value, i) => {
    const error = errors.errorOf({ ...points[i], value, error: 0 }, value);
    return { ...points[i], value: value + error * random.normal(), error };
  });
  return {
    prior: ensembleOf([...Array(members).keys()], wells),
    observations,
    wells: new Map(Array.from({ length: wells }, (_, w) => [`P${w + 1}`, { x: 1000 * w, y: 0 }])),
  };
}

function ensembleOf(members: number[], wells: number): Ensemble {
  const names = KEYWORDS.flatMap((keyword) =>
    Array.from({ length: wells }, (_, w) => `${keyword}:P${w + 1}`),
  );
  const values = zeros(names.length * MONTHS, members.length);
  members.forEach((member, j) =>
    simulate(member, wells, (keyword, well, month, value) => {
      values.data[((keyword * wells + well) * MONTHS + month) * members.length + j] = value;
    }),
  );
  const dates = Array.from({ length: MONTHS }, (_, month) => Date.UTC(2020, month + 1));
  const vectors = names.map((name) => describeVector(name));
  return withTotals({ members, start: Date.UTC(2020, 0), dates, vectors, values }).ensemble;
}

function simulate(
  member: number,
  wells: number,
  write: (keyword: number, well: number, month: number, value: number) => void,
): void {
  const random = createRandom(1, 'depletion', member);
  const property = (usual: number, spread: number): number[] => {
    let score = random.normal();
    return Array.from(
      { length: wells },
      () => usual * Math.exp(spread * (score = 0.6 * score + 0.8 * random.normal())),
    );
  };
  const [storage, index, link] = [property(150, 0.35), property(6, 0.5), property(1.5, 0.7)];
  const [aquifer, arrival, gassiness] = [property(0.8, 0.7), property(15_000, 0.5), property(1.5, 0.3)];
  let pressures: number[] = Array(wells).fill(INITIAL);
  const produced: number[] = Array(wells).fill(0);

  for (let month = 0; month < MONTHS; month++) {
    pressures = pressures.map((pressure, w, all) => {
      const isShut = (w === 0 && SHUT_MONTHS.includes(month)) || (w === wells - 1 && month < 18);
      const cut = 0.85 * (1 - Math.exp(-2 * Math.max(0, produced[w] / arrival[w] - 0.6) ** 1.5));
      const oil = isShut ? 0 : Math.min(PLATEAU, index[w] * (pressure - LEAST) * (1 - cut));
      const liquid = oil / (1 - cut);
      const gor = 100 + gassiness[w] * Math.max(0, BUBBLE - pressure);
      const ratios = isShut ? [0, 0] : [cut, gor];
      [oil, liquid - oil, oil * gor, ...ratios, pressure - liquid / index[w]].forEach((value, k) =>
        write(k, w, month, value),
      );
      produced[w] += liquid;
      const fromLeft = w > 0 ? link[w] * (all[w - 1] - pressure) : 0;
      const fromRight = w < wells - 1 ? link[w + 1] * (all[w + 1] - pressure) : 0;
      return pressure + (fromLeft + fromRight + aquifer[w] * (INITIAL - pressure) - liquid) / storage[w];
    });
  }
}
