import { isDoubtful } from './numbers.js';

const [ZERO, NINE, POINT, MINUS] = ['0', '9', '.', '-'].map((character) => character.charCodeAt(0));
/** With so few digits a number is the quotient of two exact doubles, so one division rounds it correctly. */
const MOST_EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: MOST_EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/**
 * The quick way through a large table: reads a row's cells of the form `-12.5` where they stand, without a
 * string for each. Any other cell, and one such as `1.234`, is NaN and is left to `parseNumber`.
 */
export function scanNumbers(row: string, separator: string, into: Float64Array): void {
  const stop = separator.charCodeAt(0);
  for (let column = 0, at = 0; column < into.length; column++, at++) {
    const start = at;
    const sign = row.charCodeAt(at) === MINUS ? -1 : 1;
    let [whole, digits, point, isPlain] = [0, 0, -1, true];
    for (at += sign < 0 ? 1 : 0; at < row.length; at++) {
      const code = row.charCodeAt(at);
      if (code >= ZERO && code <= NINE) {
        whole = whole * 10 + (code - ZERO);
        digits++;
      } else if (code === stop) break;
      else if (code === POINT && point < 0) point = digits;
      else isPlain = false;
    }
    const decimals = point < 0 ? 0 : digits - point;
    if (!isPlain || digits === 0 || (decimals === 3 && isDoubtful(row.slice(start, at)))) into[column] = NaN;
    else if (digits > MOST_EXACT_DIGITS) into[column] = Number(row.slice(start, at));
    else into[column] = (sign * whole) / POWERS_OF_TEN[decimals];
  }
}
