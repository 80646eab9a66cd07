// What `auto` updates, and what follows from that. The names of vectors are taken apart here, once.

import { groupBy } from '../../../base/collections.js';
import { keptWith } from '../../../base/remember.js';
import type { Matrix } from '../../../math/matrix.js';
import { sumOf } from '../../../math/statistics.js';
import { withCalendarRates } from '../../../model/calendar-rates.js';
import { curvesOf, type Ensemble, indexVectors, totalOfRate } from '../../../model/ensemble.js';
import { byVector, type Observation } from '../../../model/observations.js';
import { findRatios, type RatioRule } from '../../../model/ratios.js';
import { conversionBetween } from '../../../model/units.js';
import { type Flow, parseFlow } from '../../../model/vector-names.js';
import type { ForecastCase } from '../../case.js';
import { withImpliedRates } from './implied-rates.js';
import { findSums } from './sums.js';

/** Dates by members, for each vector by its name. */
export type Curves = Map<string, Matrix>;

/** What stops and starts as one: a producer or one fluid of an injector. A group or the field can stand in for one. */
export interface FlowingWell extends Pick<Flow, 'scope' | 'owner'> {
  /** Unique among the wells. */
  readonly key: string;
  /** `P` for all that it produces, or the stream that it injects, such as `WI`. */
  readonly role: string;
  /** The names of its rates, by their streams. */
  readonly rates: ReadonlyMap<string, string>;
  /** The rates that add up to its throughput: the liquid of an oil well, the gas of a gas well, or what is injected. */
  readonly throughput: readonly string[];
}

/** How a vector follows from others. */
export type Rule =
  { sumOf: readonly string[] } | { rate: string } | { parts: readonly [string, string]; of: RatioRule['of'] };

export interface VectorLayout {
  readonly study: Ensemble;
  /** The study's prior, followed by the rates that it only implies. */
  readonly reported: Ensemble;
  /** The same with calendar-day rates, where the history gives volumes. */
  readonly prior: Ensemble;
  readonly rules: ReadonlyMap<string, Rule>;
  /** The prior's curves of the vectors that have no rule. */
  readonly independent: Curves;
  readonly wells: readonly FlowingWell[];
  /** Each flow's well. */
  readonly wellOfFlow: ReadonlyMap<string, FlowingWell>;
}

/** In Sm³ of gas for each of oil. Leaner wells are gas wells. */
const LEAN = 3000;

// The checks make many forecasts from one prior.
const structureOnce = keptWith<Pick<VectorLayout, 'reported' | 'rules'>>();

export function layOut({
  prior: given,
  observations,
}: Pick<ForecastCase, 'prior' | 'observations'>): VectorLayout {
  const { reported, rules } = structureOnce(given, '', () => structureOf(withImpliedRates(given)));
  const prior = withCalendarRates(reported, observations, true);
  const independent: Curves = new Map(
    prior.vectors.flatMap(({ name }, vector) => (rules.has(name) ? [] : [[name, curvesOf(prior, vector)]])),
  );

  const flows = prior.vectors.flatMap(({ name, kind }) => {
    const flow = (kind === 'rate' || kind === 'total') && parseFlow(name);
    return flow ? { ...flow, name, kind, role: flow.stream[1] === 'P' ? 'P' : flow.stream } : [];
  });
  const [series, wellOfFlow] = [byVector(observations), new Map<string, FlowingWell>()];
  const wells = [...groupBy(flows, ({ scope, owner, role }) => `${scope}${owner} ${role}`)].flatMap(
    ([key, own]) => {
      const isFree = ({ name, kind }: (typeof flows)[number]): boolean =>
        kind === 'rate' && !('parts' in (rules.get(name) ?? {}));
      const rates = new Map(own.filter(isFree).map(({ stream, name }) => [stream, name]));
      if (rates.size === 0) return [];
      const [{ scope, owner, role }] = own;
      const well = { key, scope, owner, role, rates, throughput: throughputOf(rates, prior, series) };
      for (const { name } of own) wellOfFlow.set(name, well);
      return well;
    },
  );
  return { study: given, reported, prior, rules, independent, wells, wellOfFlow };
}

export function priorCurves(ensemble: Ensemble, name: string): Matrix {
  return curvesOf(ensemble, indexVectors(ensemble).get(name)!);
}

function structureOf(reported: Ensemble): Pick<VectorLayout, 'reported' | 'rules'> {
  const [rules, positions] = [new Map<string, Rule>(), indexVectors(reported)];
  const nameOf = (vector: number): string => reported.vectors[vector].name;
  const totalOf = (rate: string): string | undefined =>
    reported.vectors[totalOfRate(reported, positions.get(rate)!, positions) ?? -1]?.name;
  for (const { name } of reported.vectors) if (totalOf(name)) rules.set(totalOf(name)!, { rate: name });
  for (const [name, parts] of findSums(reported)) {
    rules.set(name, { sumOf: parts });
    const [total, ...totals] = [name, ...parts].map(totalOf);
    if (total && totals.every((part) => part !== undefined)) rules.set(total, { sumOf: totals });
  }
  for (const { vector, parts, of } of findRatios(reported))
    rules.set(nameOf(vector), { parts: [nameOf(parts[0]), nameOf(parts[1])], of });
  return { reported, rules };
}

function throughputOf(
  rates: FlowingWell['rates'],
  prior: Ensemble,
  series: ReadonlyMap<string, Observation[]>,
): string[] {
  const [oil, water, gas] = ['OP', 'WP', 'GP'].map((stream) => rates.get(stream));
  const liquids = [oil, water].filter((name) => name !== undefined);
  if (gas && (!oil || isGasWell(gas, oil, prior, series))) return [gas];
  return liquids.length > 0 ? liquids : [rates.get('LP') ?? [...rates.values()][0]];
}

/** By the members' first report with any flow, which every plan shares, or by a history that has the gas and no oil. */
function isGasWell(
  gas: string,
  oil: string,
  prior: Ensemble,
  series: ReadonlyMap<string, Observation[]>,
): boolean {
  const flows = (name: string): number => series.get(name)?.filter(({ value }) => value > 0).length ?? 0;
  if (series.has(oil) && 2 * flows(oil) < flows(gas)) return true;
  const first = priorCurves(prior, gas).data.findIndex((rate) => rate > 0);
  const [ofGas, ofOil] = [gas, oil].map((name) => {
    const { unit } = prior.vectors[indexVectors(prior).get(name)!];
    const { data, columns } = priorCurves(prior, name);
    return (
      sumOf(data.subarray(first, first + columns)) * (conversionBetween(unit ?? '', 'SM3/DAY')?.factor ?? 1)
    );
  });
  return first >= 0 && ofGas > LEAN * ofOil;
}
