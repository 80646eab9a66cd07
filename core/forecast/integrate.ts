import { type Matrix, zeros } from '../linalg/matrix.js';
import type { Ensemble } from '../model/ensemble.js';
import { DAY, HOUR } from '../model/time.js';

const PER_TIME = /\s*\/\s*(DAYS?|D|HR|HOURS?)$/i;

/** `SM3` of `SM3/DAY`. */
export function volumeUnit(rateUnit: string | undefined): string | undefined {
  return rateUnit !== undefined && PER_TIME.test(rateUnit) ? rateUnit.replace(PER_TIME, '') : undefined;
}

/** The running integral of rates (dates by members), each holding backwards from its report. */
export function integrate(rates: Matrix, axis: Pick<Ensemble, 'start' | 'dates'>, unit?: string): Matrix {
  const timeUnit = /\/\s*H(OU)?R/i.test(unit ?? '') ? HOUR : DAY;
  const { columns } = rates;
  const totals = zeros(rates.rows, columns);
  axis.dates.forEach((date, t) => {
    const period = (date - (t === 0 ? axis.start : axis.dates[t - 1])) / timeUnit;
    for (let i = t * columns; i < (t + 1) * columns; i++) {
      totals.data[i] = (t === 0 ? 0 : totals.data[i - columns]) + period * rates.data[i];
    }
  });
  return totals;
}

/** The sum of blocks of one shape. */
export function sumOf(blocks: readonly Matrix[]): Matrix {
  const sum = zeros(blocks[0].rows, blocks[0].columns);
  for (const { data } of blocks) for (let i = 0; i < data.length; i++) sum.data[i] += data[i];
  return sum;
}

/** Whether two blocks agree to within a share of the larger one's largest value. */
export function agree(a: Matrix, b: Matrix, tolerance: number): boolean {
  let [scale, gap] = [0, 0];
  for (let i = 0; i < a.data.length; i++) {
    scale = Math.max(scale, Math.abs(a.data[i]), Math.abs(b.data[i]));
    gap = Math.max(gap, Math.abs(a.data[i] - b.data[i]));
  }
  return gap <= tolerance * scale;
}

/** Summary files hold about seven digits and tables often five, so a sum of wells is no more exact than this. */
export const SUM_TOLERANCE = 1e-3;
