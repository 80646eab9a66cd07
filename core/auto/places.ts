import { rowOf } from '../linalg/matrix.js';
import { curvesOf, type Ensemble } from '../model/ensemble.js';
import { type Vector, wellOf } from '../model/vector.js';

/** The unit of local analysis: a well, the field as a whole, or a vector that belongs to neither. */
export interface Place {
  readonly well?: string;
  /** The field is near to every other place. */
  readonly isField: boolean;
  /** Positions in the prior's `vectors`. */
  readonly vectors: readonly number[];
}

/** Each place costs two matrices of members², and its distance to every other place. */
const MOST_BYTES = 2 ** 31;
const MOST_PLACES = 600;

/** Groups the vectors by place. Those on which all members agree have nothing to learn or to teach. */
export function findPlaces(prior: Ensemble): Place[] {
  const places = new Map<string, Place & { vectors: number[] }>();
  prior.vectors.forEach((vector, position) => {
    if (!isUncertain(prior, position)) return;
    const [well, isField] = [wellOf(vector.name), isFieldWide(vector)];
    const key = isField ? 'field' : well === undefined ? `vector ${vector.name}` : `well ${well}`;
    if (!places.has(key)) places.set(key, { well, isField, vectors: [] });
    places.get(key)?.vectors.push(position);
  });
  const affordable = Math.max(1, Math.floor(MOST_BYTES / (16 * prior.members.length ** 2)));
  return merged([...places.values()], Math.min(affordable, MOST_PLACES));
}

function isFieldWide({ name, kind }: Vector): boolean {
  return kind !== 'other' && /^(F[A-Z]{2,4}$|[GR][A-Z]{2,4}:)/.test(name);
}

function isUncertain(prior: Ensemble, vector: number): boolean {
  const curves = curvesOf(prior, vector);
  return prior.dates.some((_, t) => rowOf(curves, t).some((value, _j, row) => value !== row[0]));
}

function merged(places: Place[], most: number): Place[] {
  const size = Math.ceil(places.length / most);
  if (size <= 1) return places;
  return Array.from({ length: Math.ceil(places.length / size) }, (_, k) => ({
    isField: false,
    vectors: places.slice(k * size, (k + 1) * size).flatMap(({ vectors }) => vectors),
  }));
}
