export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
/** Thousands, or the lakhs of India, with one separator throughout. */
const GROUPED = /^[+-]?[1-9]\d{0,2}(?=([ ',.]))(?:\1\d\d)*(?:\1\d{3})+(?!\d|\1)/;
const DOUBTFUL = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const LONGEST = 400;

/** The number that a text means with this decimal mark, or undefined. */
export function parseNumber(text: string, mark: DecimalMark): number | undefined {
  if (text.length > LONGEST) return undefined;
  if (mark === '.' && PLAIN.test(text)) return Number(text);
  let digits = /[^ -~]/.test(text) ? toAscii(text) : text;
  if (/^[+-]?inf(inity)?$/i.test(digits)) return digits.startsWith('-') ? -Infinity : Infinity;
  const scale = digits.endsWith('%') ? 100 : 1;
  if (scale === 100) digits = digits.slice(0, -1).trimEnd();
  const separator = GROUPED.exec(digits);
  if (separator && separator[1] !== mark) {
    digits = separator[0].replaceAll(separator[1], '') + digits.slice(separator[0].length);
  }
  if (mark === ',' && digits.includes('.')) return undefined;
  // Fortran writes the exponent of a double with a D.
  digits = digits.replace(mark, '.').replace(/d(?=[+-]\d+$)/i, 'e');
  return PLAIN.test(digits) ? Number(digits) / scale : undefined;
}

function toAscii(text: string): string {
  return text.normalize('NFKC').replace(/^[−–]/, '-').replaceAll('’', "'");
}

/** The number that a text means with whichever decimal mark fits it. */
export function parseEitherNumber(text: string): number | undefined {
  return parseNumber(text, '.') ?? parseNumber(text, ',');
}

/** Whether a text such as `1,234` is a number with either decimal mark, and not the same one. */
export function isDoubtful(text: string): boolean {
  const mark = text[text.length - 4];
  return (mark === '.' || mark === ',') && DOUBTFUL.test(text);
}

/** The decimal mark that a text proves, by being a number with that one alone. */
export function markShownBy(text: string): DecimalMark | undefined {
  const [point, comma] = [parseNumber(text, '.'), parseNumber(text, ',')];
  if ((point === undefined) === (comma === undefined)) return undefined;
  return point === undefined ? ',' : '.';
}
