import { matchesAny } from '../model/patterns.js';
import { keywordOf, wellOf } from '../model/vector.js';

const HAS_HISTORY = /^[FGW]([OWGLV][PI][RT]|WCT|GOR|GLR|OGR|WGR|BHP|THP)$/;

/** `WOPRH:P1` for `WOPR:P1`. */
export function historyNameOf(vector: string): string {
  const keyword = keywordOf(vector);
  return `${keyword}H${vector.slice(keyword.length)}`;
}

/** `WOPR:P1` for `WOPRH:P1`, and undefined for a vector that is no history. */
export function simulatedNameOf(vector: string): string | undefined {
  const keyword = keywordOf(vector).toUpperCase();
  const isHistory = keyword.endsWith('H') && HAS_HISTORY.test(keyword.slice(0, -1));
  return isHistory ? keyword.slice(0, -1) + vector.slice(keyword.length) : undefined;
}

/** Looks a name up as it is written or, failing that, in any letter case. */
export function lookUp<Value>(
  entries: Iterable<readonly [string, Value]>,
): (name: string) => Value | undefined {
  const exact = new Map(entries);
  const folded = new Map([...exact].map(([name, value]) => [name.trim().toUpperCase(), value]));
  return (name) => exact.get(name) ?? folded.get(name.toUpperCase());
}

/** Gives the vector that a file's name is an observation of, with the study's name for its well. */
export function vectorNamer(wellNames: Record<string, string> = {}): (written: string) => string {
  const renamed = lookUp(Object.entries(wellNames));
  return (written) => {
    const [keyword, ...rest] = written.split(':').map((part) => part.trim());
    const name = [
      rest.length > 0 || HAS_HISTORY.test(keyword.toUpperCase()) ? eclipseCase(keyword) : keyword,
      ...rest,
    ].join(':');
    const vector = simulatedNameOf(name) ?? name;
    const well = wellOf(vector);
    if (well === undefined) return vector;
    return vector.replace(`:${well}`, () => `:${renamed(well) ?? well}`);
  };
}

function eclipseCase(keyword: string): string {
  return /^[FGWCSRB][A-Z0-9_]{2,7}$/i.test(keyword) ? keyword.toUpperCase() : keyword;
}

/** Whether a name or pattern of the study means this vector, in any letter case. `WOPR` means every well's. */
export function means(pattern: string, vector: string): boolean {
  const matches = matchesAny([pattern.toUpperCase()]);
  return matches(vector.toUpperCase()) || pattern.toUpperCase() === keywordOf(vector).toUpperCase();
}

/** The value of the first pattern that means this vector. */
export function byPattern<Value>(
  values: Record<string, Value> | undefined,
  vector: string,
): Value | undefined {
  return Object.entries(values ?? {}).find(([pattern]) => means(pattern, vector))?.[1];
}
