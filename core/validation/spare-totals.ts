import type { ForecastCase } from '../forecast/case.js';
import { sharedZeros, zeros } from '../math/matrix.js';
import { selectVectors } from '../model/ensemble.js';
import { flowName, parseFlow } from '../model/vector-names.js';
import type { Vector } from '../model/vector.js';
import { isLargeCase } from './side-by-side.js';

/** Wells' totals follow from their rates and are not scored, yet they are half of all values. */
export function withoutSpareTotals(forecastCase: ForecastCase): ForecastCase {
  const names = new Set(forecastCase.prior.vectors.map(({ name }) => name));
  const observed = new Set(forecastCase.observations.map(({ vector }) => vector));
  const isNeeded = ({ name }: Vector): boolean => {
    const flow = parseFlow(name);
    if (flow?.measure !== 'T' || flow.scope === 'F' || observed.has(name)) return true;
    const rate = { ...flow, measure: 'R' as const };
    return !names.has(flowName(rate)) || !names.has(flowName({ ...rate, scope: 'F', owner: '' }));
  };
  // Threads will share a large case, and this spares them a second copy.
  const allocate = isLargeCase(forecastCase) ? sharedZeros : zeros;
  return { ...forecastCase, prior: selectVectors(forecastCase.prior, isNeeded, allocate) };
}
