import { flowName, parseFlow } from '../forecast/flows.js';
import { integrate } from '../forecast/integrate.js';
import type { Matrix } from '../linalg/matrix.js';
import { type Ensemble, indexVectors } from '../model/ensemble.js';
import { byVector, historyEnd, type Observation } from '../model/observations.js';
import type { Instant } from '../model/time.js';
import { valuesAt, volumesBetween } from './volumes.js';

/** A history is complete where it leaves out no more than this share of what the prior produces. */
const UNMEASURED_SHARE = 1e-3;
/** Rates whose integral is further than this from their total are in another unit, or began later. */
const RATE_TOLERANCE = 0.3;

/** A measured volume, and the prior's mean volume in the times that the measurements cover. */
interface Account {
  measured: number;
  covered: number;
}

/**
 * What the field has produced by the end of history, from measurements alone: its own, or else its wells'.
 * Undefined where they leave out a well or a period in which the prior flows, since a gap is not a zero.
 */
export function measuredToDate(
  prior: Ensemble,
  fieldTotal: number,
  observations: readonly Observation[],
): number | undefined {
  const [end, series, positions] = [historyEnd(observations), byVector(observations), indexVectors(prior)];
  const accountOf = (name: string, total: number): Account[] => {
    const flow = parseFlow(name);
    const rateName = flow ? flowName({ ...flow, measure: 'R' }) : '';
    const [last, rates, rate] = [series.get(name)?.at(-1), series.get(rateName), positions.get(rateName)];
    const accounts: Account[] = [];
    if (last) accounts.push({ measured: last.value, covered: means(valuesAt(prior, total, [last.date]))[0] });
    if (rates && rate !== undefined) {
      accounts.push(fromRates(prior, { total, rate }, rates, last?.date ?? prior.start, end));
    }
    return accounts;
  };

  const { name } = prior.vectors[fieldTotal];
  const wells = prior.vectors.flatMap((well, total) =>
    well.name.startsWith(`W${name.slice(1)}:`) ? accountOf(well.name, total) : [],
  );
  const [expected] = means(valuesAt(prior, fieldTotal, [end]));
  for (const accounts of [accountOf(name, fieldTotal), wells]) {
    const gap = Math.abs(expected - sum(accounts.map(({ covered }) => covered)));
    if (accounts.length > 0 && gap <= UNMEASURED_SHARE * expected) {
      return Math.max(0, sum(accounts.map(({ measured }) => measured)));
    }
  }
  return undefined;
}

/** A measured rate holds backwards, but only within its own report period. A period's last one also ends it. */
function fromRates(
  prior: Ensemble,
  { total, rate }: { total: number; rate: number },
  rates: readonly Observation[],
  start: Instant,
  end: Instant,
): Account {
  const steps: { until: Instant; value?: number }[] = [];
  const later = rates.filter(({ date }) => date > start);
  let next = 0;
  for (const close of [...prior.dates.filter((date) => date > start && date < end), end]) {
    const first = next;
    for (; later[next]?.date <= close; next++)
      steps.push({ until: later[next].date, value: later[next].value });
    steps.push({ until: close, value: next > first ? later[next - 1].value : undefined });
  }

  const dates = steps.map(({ until }) => until);
  const ifMeasured = (values: number[]): number[] =>
    values.map((v, i) => (steps[i].value === undefined ? 0 : v));
  const integral = (values: number[]): number => {
    const curve = { rows: values.length, columns: 1, data: Float64Array.from(values) };
    return integrate(curve, { start, dates }, prior.vectors[rate].unit).data[values.length - 1];
  };
  const covered = sum(ifMeasured(means(volumesBetween(prior, total, [start, ...dates]))));
  const integrated = integral(ifMeasured(means(valuesAt(prior, rate, dates))));
  if (Math.abs(integrated - covered) > RATE_TOLERANCE * covered) return { measured: 0, covered: 0 };
  return { measured: integral(steps.map(({ value }) => value ?? 0)), covered };
}

function means({ rows, columns, data }: Matrix): number[] {
  return Array.from({ length: rows }, (_, i) => sum(data.subarray(i * columns, (i + 1) * columns)) / columns);
}

function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}
