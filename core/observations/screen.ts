import { groupBy } from '../group-by.js';
import type { InputProblem } from '../problems.js';
import type { ObservationSettings } from '../study/observation-settings.js';
import { withoutDuplicates } from './duplicates.js';
import { errorModelFor, findBadNumbers, findLackingErrors, measurementError } from './errors.js';
import { dataOf, type Reading, type Series } from './history.js';
import { excludedBy, knownBy, shutIn } from './scope.js';

/** Finds the faults that show without a prior, so that no simulation waits for them, and gives what is sound. */
export function screenSeries(
  series: readonly Series[],
  settings: ObservationSettings,
  problems: InputProblem[],
): Series[] {
  // One key of the study cures every vector that has no error at all, so each file says it once.
  const withoutErrors = new Map<string | undefined, InputProblem>();
  const sound = [...groupBy(series, ({ vector, unit }) => `${vector}\n${unit}`).values()].flatMap((own) => {
    const { vector } = own[0];
    const model = errorModelFor(vector, settings);
    const { counts, lacksError } = rulesFor(vector, settings);
    const data = own.flatMap(dataOf).filter(counts);
    const faults = findBadNumbers(vector, data);
    withoutDuplicates(vector, data, faults);
    for (const fault of faults) problems.push(fault);
    for (const fault of findLackingErrors(vector, data.filter(lacksError), model)) {
      if (model) problems.push(fault);
      else if (!withoutErrors.has(fault.file)) withoutErrors.set(fault.file, fault);
    }
    const places = new Set(faults.map(({ file, line }) => `${file}:${line}`));
    return own.map((one) => ({
      ...one,
      readings: one.readings.filter(
        (reading) => !places.has(`${one.file}:${reading.line}`) && !lacksError(reading),
      ),
    }));
  });
  problems.push(...withoutErrors.values());
  return sound;
}

function rulesFor(
  vector: string,
  settings: ObservationSettings,
): Record<'counts' | 'lacksError', (reading: Reading) => boolean> {
  const isExcluded = excludedBy(settings, vector);
  const isShut = shutIn(settings, vector);
  const isKnown = knownBy(settings.until);
  const model = errorModelFor(vector, settings);
  const counts = (reading: Reading): boolean => !isExcluded(reading) && !isShut(reading);
  // A zero among daily rows needs no error of its own, if their mean has one.
  const canWait = settings.average && model;
  return {
    counts,
    lacksError: (reading) =>
      !canWait &&
      reading.error === undefined &&
      !measurementError(reading, model) &&
      isKnown(reading) &&
      counts(reading),
  };
}
