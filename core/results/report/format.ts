// Numbers and dates as the report writes them, whatever the reader's locale and time zone.
import type { Instant } from '../../model/time.js';

export const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];

const formats = new Map<number, Intl.NumberFormat>();

/** With thousands separators and a true minus sign. */
export function fixed(value: number, decimals = 0): string {
  let format = formats.get(decimals);
  if (!format) {
    format = new Intl.NumberFormat('en', {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
    formats.set(decimals, format);
  }
  return format
    .format(value)
    .replace(/^-(?=[0.]*$)/, '')
    .replace('-', '−');
}

/** The decimals that show a number of this size to so many digits. */
function decimalsFor(size: number, digits: number): number {
  if (size === 0) return 0;
  return Math.min(Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(size)) + 1e-9), 0), 20);
}

export function significant(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-5)) return value.toExponential(digits - 1).replaceAll('-', '−');
  const rounded = Number(value.toPrecision(digits));
  return fixed(rounded, decimalsFor(rounded, digits));
}

/** One way to write a set of figures, so that they can be compared at a glance. */
export interface Scale {
  /** Such as `million Sm³`. */
  unit: string;
  divisor: number;
  write: (value: number) => string;
}

/** Words, because `M` is a thousand in field units and a million in metric ones. */
const MULTIPLES = [
  { from: 1e12, divisor: 1e12, word: 'trillion' },
  { from: 1e9, divisor: 1e9, word: 'billion' },
  { from: 1e6, divisor: 1e6, word: 'million' },
  { from: 1e5, divisor: 1e3, word: 'thousand' },
];

/** The scale that shows the largest of some figures to four digits. */
export function scaleFor(largest: number, unit: string): Scale {
  const { divisor, word } = MULTIPLES.find(({ from }) => Math.abs(largest) >= from) ?? {
    divisor: 1,
    word: '',
  };
  const decimals = decimalsFor(largest / divisor, 4);
  return { unit: `${word} ${unit}`.trim(), divisor, write: (value) => fixed(value / divisor, decimals) };
}

/** Evenly spaced ticks, with the decimals that tell them apart. */
export function tickLabels(ticks: readonly number[], divisor = 1): string[] {
  const step = ticks.length > 1 ? (ticks[1] - ticks[0]) / divisor : 1;
  const decimals = decimalsFor(step, step.toExponential(1).startsWith('2.5') ? 2 : 1);
  return ticks.map((tick) => fixed(tick / divisor, decimals));
}

export function percent(share: number): string {
  return `${fixed(100 * share)}%`;
}

/** `+1.2%`, or a dash where there was nothing to change from. */
export function change(from: number, to: number): string {
  if (from === to) return '0.0%';
  if (from === 0) return '–';
  const share = (100 * (to - from)) / Math.abs(from);
  if (share >= 1000) return `×${significant(to / from, 2)}`;
  return `${share >= 0.05 ? '+' : ''}${fixed(share, Math.abs(share) < 99.95 ? 1 : 0)}%`;
}

export function mismatchLabel(mismatch: number): string {
  return fixed(mismatch, Math.min(2, decimalsFor(mismatch || 1, 3)));
}

/** `1 Jul 2016`, of an instant or of its ISO form. */
export function dayLabel(date: Instant | string): string {
  const day = new Date(typeof date === 'string' ? date.slice(0, 10) : date);
  return `${day.getUTCDate()}\u00a0${MONTHS[day.getUTCMonth()]}\u00a0${day.getUTCFullYear()}`;
}

/** `1 member`, `1,200 members`. */
export function counted(count: number, noun: string): string {
  return `${fixed(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `Oil, million Sm³`, or the title alone where there is no unit. */
export function withUnit(title: string, unit: string): string {
  return [title, unit].filter(Boolean).join(', ');
}

export function secondsLabel(seconds: number): string {
  return seconds < 120 ? `${significant(seconds, 2)} s` : `${significant(seconds / 60, 2)} min`;
}
