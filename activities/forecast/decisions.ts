import type { Warning } from '../../core/base/errors.js';
import { counted } from '../../core/base/figures.js';
import { methodForValue, valueOfMeasurement } from '../../core/decisions/measurement.js';
import { pairScenarios } from '../../core/decisions/scenario-prior.js';
import {
  type ConditionedScenarios,
  conditionScenarios,
  fieldTotals,
  memberGains,
} from '../../core/decisions/scenarios.js';
import { screenedCase } from '../../core/forecast/forecast.js';
import { type Ensemble, selectVectors } from '../../core/model/ensemble.js';
import { historyEnd } from '../../core/model/observations.js';
import { parseFlow } from '../../core/model/vector-names.js';
import { plannedMeasurement } from '../../core/study/decision-settings.js';
import type { ScenarioPriors, StepResults, StudyRef, ValueResult } from '../../workflows/contracts.js';
import { openStudy, type OpenStudy } from '../store/open-study.js';
import { type Artifacts, stepKey } from '../store/store.js';
import { inStudy, loadCase, type LoadedCase } from './case.js';
import { posteriors } from './invert.js';

/** Conditions the scenarios beside the base, as its posterior was conditioned. Prices have no part in this. */
export async function conditionStudyScenarios(
  root: string,
  ref: StudyRef,
  steps: StepResults,
): Promise<void> {
  const study = await openStudy(root, ref);
  await scenarioResults(study).obtain(scenariosKey(steps), async () => {
    const { observations, model } = await posteriors(study).get(steps.posterior.key);
    const forecastCase = { ...(await loadCase(root, ref, steps.prior)), observations };
    const priors = await loadScenarios(forecastCase, steps.scenarios);
    const conditioned = inStudy(study.file, () =>
      conditionScenarios(forecastCase, priors.ensembles, study.settings, model),
    );
    return {
      ...conditioned,
      base: fieldTotals(conditioned.base),
      warnings: [...priors.warnings, ...conditioned.warnings],
    };
  });
}

export function scenarioResults({ store }: OpenStudy): Artifacts<ConditionedScenarios> {
  return store.artifacts('scenarios');
}

export function scenariosKey({ posterior: { key }, scenarios }: StepResults): string {
  return stepKey('scenarios', { key, scenarios });
}

/** Refuses a scenario that cannot be paired with the base, before any time is spent on an inversion. */
export async function checkPairing(loaded: LoadedCase, scenarios?: ScenarioPriors): Promise<void> {
  const { study, prior, observations } = loaded;
  const { ensembles } = await loadScenarios(loaded, scenarios);
  const rules = { today: historyEnd(observations), minMembers: study.settings.prior.minMembers };
  if (ensembles.size > 0) inStudy(study.file, () => pairScenarios(prior, ensembles, rules));
}

async function loadScenarios(
  { study, isShown, warnings: ofBase }: Pick<LoadedCase, 'study' | 'isShown' | 'warnings'>,
  keys: ScenarioPriors = {},
): Promise<{ ensembles: Map<string, Ensemble>; warnings: Warning[] }> {
  const [ensembles, warnings] = [new Map<string, Ensemble>(), [] as Warning[]];
  for (const name of Object.keys(study.settings.scenarios ?? {}).filter((each) =>
    Object.hasOwn(keys, each),
  )) {
    const prior = await study.priors.get(keys[name]);
    // What is read only to be valued, such as a count of wells, is no part of the history that the plans share.
    ensembles.set(
      name,
      selectVectors(prior.ensemble, (vector) => isShown(vector.name) || parseFlow(vector.name) !== undefined),
    );
    for (const { code, message } of prior.warnings) {
      if (code !== 'member-excluded' && !ofBase.some((known) => known.message === message))
        warnings.push({ code, message: `In scenario ${name}: ${message}` });
    }
    if (prior.excluded.length > 0) {
      const reasons = prior.excluded.slice(0, 3).map(({ member, reason }) => `Member ${member}: ${reason}`);
      warnings.push({
        code: 'scenario-excluded',
        message: `Scenario ${name} has ${counted(prior.excluded.length, 'unusable run')}. ${reasons.join(' ')}`,
      });
    }
  }
  return { ensembles, warnings };
}

/** A workflow's result is limited in size. */
const MOST_RANKED = 2000;

/** Conditions the prior with the vectors that could be measured, and tries the measurement on its members. */
export async function valuePlannedMeasurement(
  root: string,
  ref: StudyRef,
  { prior, scenarios }: Pick<StepResults, 'prior' | 'scenarios'>,
  request: unknown,
): Promise<ValueResult> {
  const loaded = await loadCase(root, ref, prior);
  const { settings: own } = loaded.study;
  const settings = { ...own, inversion: methodForValue(own.inversion) };
  const { used, model } = screenedCase(loaded, settings.inversion);
  const { observations } = used;
  const priors = await loadScenarios(loaded, scenarios);
  const conditioned = inStudy(loaded.study.file, () =>
    conditionScenarios(used, priors.ensembles, settings, model),
  );
  const gains = memberGains(conditioned, settings, historyEnd(observations));
  const value = valueOfMeasurement(
    { observations, posterior: conditioned.base, gains },
    plannedMeasurement.parse(request),
    settings,
  );
  return {
    ...value,
    measurements: value.measurements.slice(0, MOST_RANKED),
    warnings: [...loaded.warnings, ...priors.warnings, ...conditioned.warnings],
  };
}
