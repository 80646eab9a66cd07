import type { Warning } from '../base/errors.js';
import type { Instant } from '../base/time.js';
import type { Model } from '../forecast/auto/model.js';
import type { ForecastCase } from '../forecast/case.js';
import { forecastTogether } from '../forecast/together.js';
import { type Spread, spreadOf } from '../math/statistics.js';
import { type Ensemble, selectVectors } from '../model/ensemble.js';
import { historyEnd } from '../model/observations.js';
import type { Study } from '../study/study.js';
import { cashFlowOf, presentInvestment, reservesOf } from './cash-flow.js';
import { type ByFluid, byFluid, mapFluids, remainingVolumes } from './fluids.js';
import { PRICED_TOTALS } from './prices.js';
import { pairScenarios } from './scenario-prior.js';

/** The base and each scenario after one update, member beside member. Of a scenario, only the field's totals are kept. */
export interface ConditionedScenarios {
  base: Ensemble;
  scenarios: { name: string; ensemble: Ensemble; unpaired: number[] }[];
  warnings: Warning[];
}

/** What a scenario gives beyond the base. */
export interface ScenarioGain {
  /** `npv` is after the investment. It and `reserves` need `economics`. */
  gain: { remaining: ByFluid<Spread>; reserves?: ByFluid<Spread>; npv?: Spread };
  /** That it pays: that it gains in value or, without `economics`, in the field's main fluid. */
  chance: number;
  /** As it is worth at the end of history. */
  investment?: number;
  /** How many members were paired, and those that only one side has. */
  members: number;
  unpaired: number[];
}

/** The same for each member. */
export interface MemberGains {
  name: string;
  remaining: ByFluid<Float64Array>;
  reserves?: ByFluid<Float64Array>;
  npv?: Float64Array;
  investment?: number;
  /** What the choice among plans goes by: `npv`, or else the main fluid's `remaining`. */
  benefit: Float64Array;
}

/** Pairs the scenarios with the base, and conditions all of them by one update. */
export function conditionScenarios(
  forecastCase: ForecastCase,
  priors: ReadonlyMap<string, Ensemble>,
  { inversion, seed, prior: { minMembers } }: Pick<Study, 'inversion' | 'seed' | 'prior'>,
  model?: Model,
): ConditionedScenarios {
  const paired = pairScenarios(forecastCase.prior, priors, {
    today: historyEnd(forecastCase.observations),
    minMembers,
  });
  const [base, ...scenarios] = forecastTogether(
    { ...forecastCase, prior: paired.base },
    paired.scenarios,
    inversion,
    seed,
    model,
  );
  return {
    base,
    scenarios: [...priors.keys()].map((name, k) => ({
      name,
      ensemble: fieldTotals(scenarios[k]),
      unpaired: paired.unpaired[k],
    })),
    warnings: paired.warnings,
  };
}

export function fieldTotals(ensemble: Ensemble): Ensemble {
  return selectVectors(ensemble, ({ name }) => PRICED_TOTALS.includes(name));
}

/** Each scenario less the base. Each side of a member stops at its own economic limit. */
export function memberGains(
  { base, scenarios }: ConditionedScenarios,
  { economics, scenarios: settings }: Pick<Study, 'economics' | 'scenarios'>,
  today: Instant,
): MemberGains[] {
  const nothing = new Float64Array(base.members.length);
  const less = (own: ByFluid<Float64Array>, other: ByFluid<Float64Array>): ByFluid<Float64Array> =>
    mapFluids({ ...other, ...own }, (_, fluid) =>
      (own[fluid] ?? nothing).map((volume, j) => volume - (other[fluid] ?? nothing)[j]),
    );
  const outcomeOf = (ensemble: Ensemble): Pick<MemberGains, 'remaining' | 'reserves' | 'npv'> => {
    const remaining = byFluid(ensemble, (total) => remainingVolumes(ensemble, total, today));
    const flow = economics && cashFlowOf(ensemble, economics, today);
    return flow ? { remaining, npv: flow.npv, reserves: reservesOf(ensemble, flow) } : { remaining };
  };

  const before = outcomeOf(base);
  return scenarios.map(({ name, ensemble }) => {
    const after = outcomeOf(ensemble);
    const remaining = less(after.remaining, before.remaining);
    if (!economics) return { name, remaining, benefit: remaining.oil ?? remaining.gas ?? nothing };
    const investment = presentInvestment(settings?.[name] ?? {}, economics, today);
    const npv = after.npv!.map((value, j) => value - before.npv![j] - investment);
    return {
      name,
      remaining,
      reserves: less(after.reserves!, before.reserves!),
      npv,
      investment,
      benefit: npv,
    };
  });
}

export function scenarioGain(
  { remaining, reserves, npv, investment, benefit }: MemberGains,
  unpaired: number[],
): ScenarioGain {
  return {
    gain: {
      remaining: mapFluids(remaining, spreadOf),
      reserves: reserves && mapFluids(reserves, spreadOf),
      npv: npv && spreadOf(npv),
    },
    chance: benefit.filter((gain) => gain > 0).length / benefit.length,
    investment,
    members: benefit.length,
    unpaired,
  };
}
