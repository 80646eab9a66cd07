import { expect, onTestFinished, test } from 'vitest';
import { listenToProgress, tellProgress } from '../../../core/base/progress.js';
import { forecastsOfTruths as forecasts } from '../../../core/validation/cross-validate.js';
import { sideBySide } from '../../../core/validation/side-by-side.js';
import { caseOf, declines, ESMDA, range } from '../../support/cases.js';

const forecastCase = caseOf(declines(), { members: 20 });
const options = {
  trials: range(8).map((column) => ({ column, absent: [column] })),
  settings: ESMDA,
  seed: 1,
};
const alone = sideBySide(forecasts, forecastCase, options, 8, { threads: 1 });

/** The same forecasts, but this thread dawdles over its own, and notes them. */
function slowly(made: number[], milliseconds: number, label = forecasts.label): typeof forecasts {
  return {
    ...forecasts,
    label,
    prepare: (...input) => {
      const forecast = forecasts.prepare(...input);
      return (index) => {
        made.push(index);
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
        return forecast(index);
      };
    },
  };
}

test('other threads take their share, and give the outcomes that one thread gives', () => {
  const made: number[] = [];
  expect(sideBySide(slowly(made, 3000), forecastCase, options, 8, { threads: 3 })).toEqual(alone);
  expect(made.length).toBeLessThan(8);
});

test('a thread that ends early changes nothing', () => {
  const made: number[] = [];
  expect(sideBySide(slowly(made, 0, 'Unknown'), forecastCase, options, 8, { threads: 2 })).toEqual(alone);
  expect(made).toEqual(range(8));
});

test("a forecast's error is thrown to the caller, whichever thread met it", () => {
  const settings = { ...ESMDA, method: 'es-mda' as const };
  expect(() => sideBySide(forecasts, forecastCase, { ...options, settings }, 8, { threads: 2 })).toThrow(
    'es-mda cannot',
  );
});

test("a forecast's own progress does not hide how many are done", () => {
  const said: string[] = [];
  onTestFinished(listenToProgress((text) => said.push(text)));
  sideBySide(forecasts, forecastCase, options, 2, { threads: 1 });
  tellProgress('Something else');
  expect(said.slice(-2)).toEqual([
    'Cross-validating: 1 of 2 forecasts. Updating the members',
    'Something else',
  ]);
});
