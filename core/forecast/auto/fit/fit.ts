import { isoDate } from '../../../base/time.js';
import { type ExcludedObservation, historyEnd, type Observation } from '../../../model/observations.js';
import { type InversionSettings, learnsDiscrepancy } from '../../../study/inversion-settings.js';
import type { ForecastCase } from '../../case.js';
import { dropsOutliers, findOutliers } from '../../outliers/outliers.js';
import { AUTO_CONSTANTS } from '../constants.js';
import { type Evidence, evidenceOf } from '../evidence/evidence.js';
import { measuredWells, withRatesOfTotals } from '../evidence/throughput.js';
import { layOut } from '../layout/layout.js';
import { type Model, NO_OPERATION } from '../model.js';
import { LocalAnalysis } from '../update/localization.js';
import { choosePin, describePin } from './choose.js';
import { learnOperation } from './operation.js';
import { learnDiscrepancy } from './sizes.js';
import { findReadingsWhileShut, findWrongReadings } from './wrong-readings.js';

/** A model, with the case as it sees it. */
export interface Fitted {
  readonly model: Model;
  readonly evidence: Evidence;
  readonly analysis: LocalAnalysis;
}

/** Learns from a history how its wells are run, how the field differs from the members, and how to weigh the readings. */
export function fit(
  forecastCase: ForecastCase,
  settings: InversionSettings,
  constants = AUTO_CONSTANTS,
): Fitted {
  const { observations: all } = forecastCase;
  const [layout, learns] = [layOut(forecastCase), learnsDiscrepancy(settings)];
  const operation = learns
    ? learnOperation(layout, measuredWells(layout, withRatesOfTotals(layout, all)), constants)
    : NO_OPERATION;
  const outliers = !dropsOutliers(settings)
    ? []
    : learns
      ? findWrongReadings(layout, all, operation)
      : findOutliers(forecastCase).excluded;
  const excluded = { outliers, whileShut: findReadingsWhileShut(layout, all, operation) };
  const observations = usedObservations(all, excluded);

  const settled = { constants, operation, ...excluded, today: historyEnd(observations) };
  const evidence = evidenceOf(
    layout,
    { ...forecastCase, observations },
    settled,
    settings.pin?.transform ?? 'none',
  );
  const learnt = { ...settled, discrepancy: learns ? learnDiscrepancy(evidence, operation, constants) : {} };
  const [analysis, { pin }] = [new LocalAnalysis(layout, forecastCase.wells), settings];
  const choice = pin
    ? { pin, reason: `The study pins the choice: ${describePin(pin)}.` }
    : choosePin(evidence, analysis, learnt);
  return { model: { ...learnt, choice }, evidence, analysis };
}

/**
 * A case as a model that is already fitted sees it.
 *
 * @param base For another plan of the field: how the model sees the base.
 */
export function withModel(forecastCase: ForecastCase, model: Model, base?: Fitted): Fitted {
  const used = { ...forecastCase, observations: usedObservations(forecastCase.observations, model) };
  const layout = layOut(used);
  const evidence = evidenceOf(layout, used, model, model.choice.pin.transform);
  return { model, evidence, analysis: new LocalAnalysis(layout, forecastCase.wells, base?.analysis) };
}

export function usedObservations(
  all: readonly Observation[],
  { outliers, whileShut }: Record<'outliers' | 'whileShut', readonly ExcludedObservation[]>,
): readonly Observation[] {
  const excluded = new Set([...outliers, ...whileShut].map(({ vector, date }) => `${date} ${vector}`));
  const vectors = new Set([...outliers, ...whileShut].map(({ vector }) => vector));
  return excluded.size === 0
    ? all
    : all.filter(({ vector, date }) => !vectors.has(vector) || !excluded.has(`${isoDate(date)} ${vector}`));
}
