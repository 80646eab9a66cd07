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

/** The well of a well, connection or segment vector. */
export function wellOf(name: string): string | undefined {
  const match = /^(?:W[A-Z0-9_]{2,7}:(.+)|[CS][A-Z0-9_]{2,7}:(.+):[\d,]+)$/s.exec(name);
  return match?.[1] ?? match?.[2];
}

export function holdsBackwards(kind: VectorKind): boolean {
  return kind === 'rate' || kind === 'ratio';
}

/** A vector with the kind that its Eclipse name and its unit tell. */
export function describeVector(name: string, unit?: string): Vector {
  const kind = kindOf(keywordOf(name));
  return unit ? { name, kind, unit } : { name, kind };
}

function kindOf(keyword: string): VectorKind {
  if (/^[FGWCR][OWGLV][PI]RH?$/.test(keyword)) return 'rate';
  if (/^[FGWCR][OWGLV][PI]TH?$/.test(keyword)) return 'total';
  if (/^[FGWC](WCT|GOR|GLR|OGR|WGR)H?$/.test(keyword)) return 'ratio';
  if (/^(W[BT]HPH?|[FRB]PR|[FR][OWG]IP)$/.test(keyword)) return 'level';
  return 'other';
}
