import type { ParameterValue } from './design.js';

const PLACEHOLDER = /\{\{ *([A-Za-z_][\w:.-]*) *\}\}/g;

export type Fillings = Readonly<Record<string, ParameterValue>>;

/** Replaces each `{{NAME}}` that has a value. Values are not searched again, so text stays text. */
export function fillIn(text: string, values: Fillings): string {
  return text.replace(PLACEHOLDER, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

/** Fills in a file of any encoding that extends ASCII, and keeps its other bytes as they are. */
export function fillInBytes(bytes: Buffer, values: Fillings): Buffer {
  const asBytes = Object.entries(values).map(([name, value]) => [
    name,
    Buffer.from(String(value)).toString('latin1'),
  ]);
  return Buffer.from(fillIn(bytes.toString('latin1'), Object.fromEntries(asBytes) as Fillings), 'latin1');
}

/** The names that a text asks for, each with the line of its first use. */
export function placeholdersOf(text: string): Map<string, number> {
  const lines = new Map<string, number>();
  const lineAt = lineCounter(text);
  for (const { 1: name, index } of text.matchAll(PLACEHOLDER)) {
    if (!lines.has(name)) lines.set(name, lineAt(index));
  }
  return lines;
}

/** Gives the line of a position. Positions must be asked for in rising order. */
export function lineCounter(text: string): (position: number) => number {
  let line = 1;
  let next = text.indexOf('\n');
  return (position) => {
    for (; next >= 0 && next < position; next = text.indexOf('\n', next + 1)) line++;
    return line;
  };
}
