import { matchesAny } from './patterns.js';

/**
 * How a vector behaves between dates. A rate or ratio holds backwards from the next report; the others are
 * linear. A level is a pressure or a volume in place. Of `other` nothing is known, so it may be negative.
 */
export const VECTOR_KINDS = ['rate', 'ratio', 'total', 'level', 'other'] as const;
export type VectorKind = (typeof VECTOR_KINDS)[number];

/** One simulated quantity over time, such as `FOPT` or `WOPR:P1`. */
export interface Vector {
  readonly name: string;
  readonly kind: VectorKind;
  readonly unit?: string;
}

/** Picks the vectors to read from those that a file has. */
export type VectorSelection = (available: readonly string[]) => readonly string[];

/** `WOPR` of `WOPR:P1`. */
export function keywordOf(name: string): string {
  return name.split(':', 1)[0];
}

/** Kinds by name or pattern, as a study gives them. */
export type KindOverrides = Readonly<Record<string, VectorKind>>;

const WELL_IN_NAME = [
  /^(?:W[OGWLV][A-Z]{2}L|[CS][A-Z0-9_]{2,7}):(.+):[\d,]+$/s,
  /^W[A-Z0-9_]{2,7}:(.+)$/s,
  /^L[WC][A-Z0-9_]{2,6}:[^:]+:(.+?)(?::[\d,]+)?$/s,
];

/** The well of a well, completion, connection or segment vector, in a local grid too. */
export function wellOf(name: string): string | undefined {
  return WELL_IN_NAME.find((pattern) => pattern.test(name))?.exec(name)?.[1];
}

export function holdsBackwards(kind: VectorKind): boolean {
  return kind === 'rate' || kind === 'ratio';
}

/** A vector with the kind that its Eclipse name and its unit tell, unless `kinds` says otherwise. */
export function describeVector(name: string, unit?: string, kinds?: KindOverrides): Vector {
  const keyword = keywordOf(name);
  const kind = overriddenKind(name, kinds) ?? kindByName(keyword) ?? kindByUnit(keyword, unit ?? '');
  return unit ? { name, kind, unit } : { name, kind };
}

/** The kind that a study gives a vector: by its own name, or else by the last pattern that fits. */
export function overriddenKind(name: string, kinds: KindOverrides = {}): VectorKind | undefined {
  if (Object.hasOwn(kinds, name)) return kinds[name];
  return Object.entries(kinds).findLast(([pattern]) => matchesAny([pattern])(name))?.[1];
}

// An Eclipse keyword is a scope (field, group, well, …), a quantity, and a variant: history, free gas or
// gas in solution, a completion's number, a direction or a set of regions.
const SCOPE = '(?:[FGWCRSBA]|L[WCB])';
const VARIANT = '[HFSLG]?(?:[+-]|\\d{1,3}|_\\w*)?';
// Oil, water, gas, liquid, reservoir volume, polymer, solvent, salt, energy; then by mass, and lift gas.
const FLUID = '(?:[OWGLVCNSE]|[OWG]M|GL)';
// Produced, injected or flowing; gas sold, consumed or imported; aquifer influx.
const STREAM = `(?:${FLUID}[PIF]|G[SC]|GIM|[AN]Q)`;

const quantity = (pattern: string): RegExp => new RegExp(`^${SCOPE}(?:${pattern})${VARIANT}$`);

/** The first that fits counts. A tracer's keyword ends in the tracer's name. */
const KINDS_BY_NAME: readonly [RegExp, VectorKind][] = [
  [quantity('WCT|GOR|GLR|OGR|WGR|WOR|OGLR|T[PIF]C\\w{1,4}|[CNS][PI]C'), 'ratio'],
  [/^[WG][OWG](?:P[PI]|IP|[PI]GR)2?$|^F[OWG]P[PI]2?$/, 'rate'],
  [quantity(`${STREAM}R|[OWGLV][PI]RT|[OWG]V[PI]R|T[PIF]R\\w{1,4}`), 'rate'],
  [quantity(`${STREAM}T|[OWG]V[PI]T|T[PIF]T\\w{1,4}`), 'total'],
  [quantity('[BT]HP|BP|PRP?|PP[OWG]|[AN]QP|[OWG]M?IPR?|[ROWGH]PV|[OWG]SAT|S(?:OIL|WAT|GAS)'), 'level'],
];

// Ensembles ask for the same few keywords over and over.
const knownKinds = new Map<string, VectorKind>();

function kindByName(keyword: string): VectorKind | undefined {
  const kind = knownKinds.get(keyword) ?? KINDS_BY_NAME.find(([pattern]) => pattern.test(keyword))?.[1];
  if (kind) knownKinds.set(keyword, kind);
  return kind;
}

const AMOUNT = '(?:[KM]{0,2}(?:[SR]?M\\^?3|S?CF|STB|RB|BBL)|[SR]CC|K?G|LBS?|TONNES?|(?:KG|LB)-?M|K?J|BTU)';
const RATE_UNIT = new RegExp(`^${AMOUNT}/(?:D|DAYS?|H|HR|HOURS?)$`);
const RATIO_UNIT = new RegExp(`^${AMOUNT}/${AMOUNT}$`);
const AMOUNT_UNIT = new RegExp(`^${AMOUNT}$`);
const PRESSURE_UNIT = /^(?:BARS?A|BAR|PSIA|ATMA|[KM]?PA)$/;

function kindByUnit(keyword: string, unit: string): VectorKind {
  const plain = unit.toUpperCase().replaceAll(' ', '').replace('³', '3');
  if (RATE_UNIT.test(plain)) return 'rate';
  if (RATIO_UNIT.test(plain)) return 'ratio';
  if (PRESSURE_UNIT.test(plain)) return 'level';
  return AMOUNT_UNIT.test(plain) && /TH?$/.test(keyword) ? 'total' : 'other';
}
