import { rowOf } from '../../../math/matrix.js';
import { meanOf, varianceOf } from '../../../math/statistics.js';
import { curvesOf, type Ensemble } from '../../../model/ensemble.js';
import type { WellPositions } from '../../../model/observations.js';
import { wellOf } from '../../../model/vector-names.js';
import type { Vector } from '../../../model/vector.js';

/** The unit of local analysis: a well, the field as a whole, or a vector that belongs to neither. */
export interface LocalDomain {
  /** One well, or several neighbours in a study too large for a domain each. */
  readonly wells: readonly string[];
  /** The field is near to every other domain. */
  readonly isField: boolean;
  /** Positions in the prior's `vectors`. */
  readonly vectors: readonly number[];
}

/** Each domain costs two matrices of members², and its distance to every other domain. */
const MOST_BYTES = 2 ** 31;
const MOST_DOMAINS = 600;

/** Groups the vectors by domain. Those on which all members agree have nothing to learn or to teach. */
export function findDomains(prior: Ensemble, positions: WellPositions = new Map()): LocalDomain[] {
  const domains = new Map<string, LocalDomain & { vectors: number[] }>();
  prior.vectors.forEach((vector, position) => {
    if (!isUncertain(prior, position)) return;
    const [well, isField] = [wellOf(vector.name), isFieldWide(vector)];
    const key = isField ? 'field' : well === undefined ? `vector ${vector.name}` : `well ${well}`;
    if (!domains.has(key))
      domains.set(key, { wells: well === undefined ? [] : [well], isField, vectors: [] });
    domains.get(key)?.vectors.push(position);
  });
  const affordable = Math.max(2, Math.floor(MOST_BYTES / (16 * prior.members.length ** 2)));
  return mergeDomains([...domains.values()], Math.min(affordable, MOST_DOMAINS), positions);
}

function isFieldWide({ name, kind }: Vector): boolean {
  return kind !== 'other' && /^(F[A-Z]{2,4}$|[GR][A-Z]{2,4}:)/.test(name);
}

function isUncertain(prior: Ensemble, vector: number): boolean {
  const curves = curvesOf(prior, vector);
  return prior.dates.some((_, t) => rowOf(curves, t).some((value, _j, row) => value !== row[0]));
}

/** The mean position of a domain's wells, if any is on the map. */
export function centreOf(
  { wells }: LocalDomain,
  positions: WellPositions,
): { x: number; y: number } | undefined {
  const points = wells.flatMap((well) => positions.get(well) ?? []);
  const mean = (axis: 'x' | 'y'): number => meanOf(Float64Array.from(points, (point) => point[axis]));
  return points.length > 0 ? { x: mean('x'), y: mean('y') } : undefined;
}

/** At most `most` domains. The field stays apart, and wells join their neighbours on the map. */
export function mergeDomains(domains: LocalDomain[], most: number, positions: WellPositions): LocalDomain[] {
  if (domains.length <= most) return domains;
  const [field, others] = [true, false].map((isField) =>
    domains.filter((domain) => domain.isField === isField),
  );
  const split = (some: LocalDomain[], parts: number): LocalDomain[] => {
    if (parts === 1)
      return [
        {
          isField: false,
          wells: some.flatMap(({ wells }) => wells),
          vectors: some.flatMap(({ vectors }) => vectors),
        },
      ];
    const along = (axis: 'x' | 'y', domain: LocalDomain): number =>
      centreOf(domain, positions)?.[axis] ?? -Number.MAX_VALUE;
    const spread = (axis: 'x' | 'y'): number =>
      varianceOf(Float64Array.from(some.flatMap((domain) => centreOf(domain, positions)?.[axis] ?? [])));
    const axis = spread('y') > spread('x') ? 'y' : 'x';
    const sorted = some.toSorted((a, b) => along(axis, a) - along(axis, b));
    const first = parts >> 1;
    const cut = Math.round((some.length * first) / parts);
    return [...split(sorted.slice(0, cut), first), ...split(sorted.slice(cut), parts - first)];
  };
  return [...field, ...split(others, most - field.length)];
}
