import { readDeck } from '../deck/deck.js';
import type { Well } from '../observations/history.js';
import { InputError, type InputProblem } from '../problems.js';

/** Places each well of a deck at the centre of its head's cell, on a regular grid with x along I and y along J. */
export function readDeckWells(deck: string, cellSize: number | readonly [number, number]): Well[] {
  const [dx, dy] = typeof cellSize === 'number' ? [cellSize, cellSize] : cellSize;
  const { keywords, missing } = readDeck(deck, ['WELSPECS']);
  const wells = new Map<string, Well>();
  const problems: InputProblem[] = [];
  for (const { file, line, records } of keywords) {
    for (const [name, , i = '', j = ''] of records) {
      // A later WELSPECS, which may name a pattern, moves wells between groups and leaves their heads in place.
      if (wells.has(name) || name.includes('*')) continue;
      if ([i, j].every((index) => /^0*[1-9]\d{0,8}$/.test(index))) {
        wells.set(name, { name, x: (Number(i) - 0.5) * dx, y: (Number(j) - 0.5) * dy });
      } else {
        problems.push({
          file,
          line,
          message: `WELSPECS gives ${name} no cell I and J. Give the wells in a table of WELL, X and Y.`,
        });
      }
    }
  }
  if (problems.length > 0) throw new InputError(problems);
  if (wells.size > 0) return [...wells.values()];
  const message = 'The deck and its includes have no WELSPECS. Give the wells in a table of WELL, X and Y.';
  throw new InputError([{ file: deck, message }, ...missing]);
}
