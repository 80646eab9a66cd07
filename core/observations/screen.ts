import type { InputProblem } from '../problems.js';
import type { ObservationSettings } from '../study/observation-settings.js';
import { withoutDuplicates } from './duplicates.js';
import { errorModelFor, findBadNumbers, findLackingErrors } from './errors.js';
import { dataOf, groupBy, type Series } from './history.js';
import { excludedBy, knownBy, shutIn } from './scope.js';

/** Finds the faults that show without a prior, so that no simulation waits for them, and gives what is sound. */
export function screenSeries(
  series: readonly Series[],
  settings: ObservationSettings,
  problems: InputProblem[],
): Series[] {
  return [...groupBy(series, ({ vector }) => vector)].flatMap(([vector, own]) => {
    const faults = findFaults(vector, own, settings);
    if (faults.length === 0) return own;
    for (const fault of faults) problems.push(fault);
    const places = new Set(faults.map(({ file, line }) => `${file}:${line}`));
    return own.map((one) => ({
      ...one,
      readings: one.readings.filter(({ line }) => !places.has(`${one.file}:${line}`)),
    }));
  });
}

function findFaults(
  vector: string,
  series: readonly Series[],
  settings: ObservationSettings,
): InputProblem[] {
  const [isExcluded, isShut, isKnown] = [
    excludedBy(settings, vector),
    shutIn(settings, vector),
    knownBy(settings.until),
  ];
  const model = errorModelFor(vector, settings);
  return [...groupBy(series, ({ unit }) => unit).values()].flatMap((inOneUnit) => {
    const data = inOneUnit.flatMap(dataOf).filter((datum) => !isExcluded(datum) && !isShut(datum));
    const faults = findBadNumbers(vector, data);
    withoutDuplicates(vector, data, faults);
    // A zero among daily rows needs no error of its own, if the mean has one.
    const needing =
      settings.average && model ? [] : data.filter((datum) => datum.error === undefined && isKnown(datum));
    return [...faults, ...findLackingErrors(vector, needing, model)];
  });
}
