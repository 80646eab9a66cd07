import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dsi, dsiEsmda, InputError, type Problem } from '../../core/index.js';
import { checkMemory } from '../../core/inversion/memory.js';
import { inversionSettings } from '../../core/study/inversion-settings.js';
import { projectRoot } from '../support/needs.js';
import { gaussianProblem } from './inversion/problems.js';

const REFUSE_TEMPORAL = `export function resolve(name, context, next) {
  if (name.includes('temporalio')) throw new Error('Loaded ' + name);
  return next(name, context);
}`;

it("the manual's example runs on the built package, which loads no Temporal code", () => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(projectRoot, 'docs/library.md'), 'utf8'))!;
  const loader = `--experimental-loader=data:text/javascript,${encodeURIComponent(REFUSE_TEMPORAL)}`;
  const printed = execFileSync(process.execPath, ['--no-warnings', loader, '--input-type=module'], {
    input: example,
    cwd: projectRoot,
    encoding: 'utf8',
  });
  const [before, after] = printed.match(/[\d.]+/g)!.map(Number);
  expect(before).toBeGreaterThan(5);
  expect(after).toBeLessThan(1);
});

describe('bad input', () => {
  const problem = gaussianProblem(10);
  const observing = (change: Partial<Problem['observed']>) => ({
    ...problem,
    observed: { ...problem.observed, ...change },
  });

  it.each<[string, Problem]>([
    [
      'prior.data[3] is NaN',
      { ...problem, prior: { ...problem.prior, data: problem.prior.data.with(3, NaN) } },
    ],
    ['prior.data must have 66 values', { ...problem, prior: { ...problem.prior, columns: 11 } }],
    ['at least 2 members', gaussianProblem(1)],
    ['observed.errors[1] is 0', observing({ errors: Float64Array.of(1, 0, 1, 1) })],
    ['observed.rows[3] is 6', observing({ rows: Int32Array.of(0, 1, 2, 6) })],
    ['observed.values must have 4 values', observing({ values: Float64Array.of(1) })],
    ['no observations', observing({ rows: new Int32Array() })],
    ['they share a date', observing({ rows: Int32Array.of(0, 0, 1, 2), correlationDays: 30 })],
    ['Correlated errors need the layout', { ...observing({ correlationDays: 30 }), layout: undefined }],
    ['too small', observing({ errors: Float64Array.of(1, 1e-200, 1, 1) })],
  ])('is refused with "%s"', (message, bad) => {
    for (const method of [dsiEsmda, dsi]) {
      expect(() => method(bad)).toThrow(InputError);
      expect(() => method(bad)).toThrow(message);
    }
  });

  it('names the option that is wrong', () => {
    expect(() => dsiEsmda(problem, { assimilations: [2, 3] })).toThrow(/^options\.assimilations: .*Rescaled/);
    expect(() => dsiEsmda({ ...problem, layout: undefined }, { localization: { days: 9 } })).toThrow(
      'needs the layout',
    );
  });
});

describe('an inversion that cannot fit in memory', () => {
  it('is refused beforehand, with its estimate', () => {
    expect(() => dsi(gaussianProblem(10), { members: 1e12 })).toThrow(
      /needs about [\d.]+ GB .* fewer .*posterior members/,
    );
  });

  it("is judged by the limit, so that the paper's field fits in 2 GB and ten of them do not", () => {
    const settings = inversionSettings.parse({ method: 'dsi-esmda', localization: { length: 2000 } });
    const check = (fields: number) => () =>
      checkMemory({ data: 38_700 * fields, observations: 26_703 * fields, members: 500 }, settings, 2e9);
    expect(check(1)).not.toThrow();
    expect(check(10)).toThrow('only 2.0 GB');
  });
});
