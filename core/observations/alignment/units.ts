/** A unit as a multiple of the metric one of its dimension, from a zero that gauge pressures shift. */
interface Unit {
  dimension: 'volume' | 'rate' | 'ratio' | 'pressure';
  size: number;
  zero?: number;
}

/** Takes a value from one unit to another: value × factor + offset. */
export interface Conversion {
  factor: number;
  offset: number;
}

export const BARREL = 0.158987294928;
export const CUBIC_FOOT = 0.028316846592;
export const PSI = 0.0689475729317;
const ATMOSPHERE = 1.01325;

// In the oil field M is a thousand, but in metric units a million. So MSM3 is left unknown.
const VOLUMES: [RegExp, number][] = [
  [/^[SR]?M3$/, 1],
  [/^(KS?M3|E3M3)$/, 1e3],
  [/^[SR]?CC$/, 1e-6],
  [/^(STB|BBLS?|RB|B)$/, BARREL],
  [/^[MK](STB|BBLS?)$/, 1e3 * BARREL],
  [/^MM(STB|BBLS?)$/, 1e6 * BARREL],
  [/^(S?CF|FT3)$/, CUBIC_FOOT],
  [/^MS?CF$/, 1e3 * CUBIC_FOOT],
  [/^MMS?CF$/, 1e6 * CUBIC_FOOT],
  [/^BS?CF$/, 1e9 * CUBIC_FOOT],
];
const DAYS: [RegExp, number][] = [
  [/^(D|DAYS?)$/, 1],
  [/^(H|HR|HOURS?)$/, 1 / 24],
];
const PRESSURES: [RegExp, number][] = [
  [/^BARS?[AG]?$/, 1],
  [/^PSI[AG]?$/, PSI],
  [/^ATMA?$/, ATMOSPHERE],
  [/^PA$/, 1e-5],
  [/^KPA[AG]?$/, 0.01],
  [/^MPA[AG]?$/, 10],
];

/** How to take values from one unit to another, or undefined if one is unknown or they measure different things. */
export function conversionBetween(from: string, to: string): Conversion | undefined {
  if (spelling(from) === spelling(to)) return { factor: 1, offset: 0 };
  const [source, target] = [parseUnit(from), parseUnit(to)];
  if (!source || source.dimension !== target?.dimension) return undefined;
  return {
    factor: source.size / target.size,
    offset: ((source.zero ?? 0) - (target.zero ?? 0)) / target.size,
  };
}

export function dimensionOf(unit: string): Unit['dimension'] | undefined {
  return parseUnit(unit)?.dimension;
}

function spelling(unit: string): string {
  return unit
    .normalize('NFKC')
    .toUpperCase()
    .replace(/[\s^*]/g, '')
    .replace(/^(M?B)[OWL]?PD$/, '$1BL/D')
    .replace(/CFP?D$/, 'CF/D');
}

function parseUnit(unit: string): Unit | undefined {
  const name = spelling(unit);
  if (name === '%' || name === 'FRACTION') return { dimension: 'ratio', size: name === '%' ? 0.01 : 1 };
  const pressure = sizeIn(PRESSURES, name);
  if (pressure) return { dimension: 'pressure', size: pressure, zero: name.endsWith('G') ? ATMOSPHERE : 0 };
  const [above, below, more] = name.split('/');
  const volume = more === undefined ? sizeIn(VOLUMES, above) : undefined;
  if (!volume) return undefined;
  if (below === undefined) return { dimension: 'volume', size: volume };
  const [days, otherVolume] = [sizeIn(DAYS, below), sizeIn(VOLUMES, below)];
  if (days) return { dimension: 'rate', size: volume / days };
  return otherVolume ? { dimension: 'ratio', size: volume / otherVolume } : undefined;
}

function sizeIn(units: readonly [RegExp, number][], name: string): number | undefined {
  return units.find(([spellings]) => spellings.test(name))?.[1];
}
