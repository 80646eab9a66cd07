import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readArtifact, writeArtifact } from '../../../activities/store/artifact-file.js';
import { listenToProgress } from '../../../core/base/progress.js';
import { isoDate } from '../../../core/base/time.js';
import { checkedForecast, type KeptChecks } from '../../../core/validation/checked-forecast.js';
import { AUTO, caseOf, changed, declines } from '../../support/cases.js';
import { scratchFolder } from '../../support/folders.js';

// The readings are ten days apart, so the last seven lie after a New Year.
const forecastCase = caseOf(declines(2, 100), { members: 12, dates: 80 });
const today = forecastCase.observations.at(-1)!.date;
const lastMonth = {
  ...forecastCase,
  observations: forecastCase.observations.filter(({ date }) => date < today),
};

function checksMadeFor(history: typeof forecastCase, earlier?: KeptChecks) {
  const said: string[] = [];
  onTestFinished(listenToProgress((text) => said.push(text)));
  const { seconds: _seconds, backTest, ...result } = checkedForecast(history, AUTO, 1, earlier);
  const made = ['Cross-validating', 'Back-testing'].filter((word) =>
    said.some((text) => text.startsWith(word)),
  );
  return { made, result: { ...result, backTest: backTest!.result } };
}

test("the checks' forecasts serve until New Year, and change no result", async () => {
  const first = checksMadeFor(lastMonth);
  expect(first.made).toHaveLength(2);
  const file = join(scratchFolder(), 'checks');
  await writeArtifact(file, first.result.kept!);
  const stored = (await readArtifact(file)) as KeptChecks;

  const { made, result } = checksMadeFor(forecastCase, stored);
  expect(made).toEqual([]);
  expect(result.kept).toBe(stored);
  expect(result).toEqual(checksMadeFor(forecastCase).result);
  // The kept forecasts are scored on the newest reading too.
  expect(result.backTest).toMatchObject({ to: isoDate(today) });
});

test('they are made again when an earlier reading is corrected', () => {
  const corrected = changed(forecastCase, ({ value }, i) => i === 3 && { value: 1.01 * value });
  expect(checksMadeFor(corrected, checksMadeFor(lastMonth).result.kept).made).toHaveLength(2);
});
