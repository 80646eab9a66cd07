// Gives every reading a series: that of a well's throughput or of one of its ratios where it can, and else one of its own.

import { copyOf } from '../../../math/matrix.js';
import { indexVectors } from '../../../model/ensemble.js';
import type { Observation } from '../../../model/observations.js';
import type { ForecastCase } from '../../case.js';
import { partsOf, sourceOf } from '../derive.js';
import { addDowntime } from './downtime.js';
import { firstOfEnough, openingOf, readTogether, throughputForms, withRatesOfTotals } from './throughput.js';
import { type VectorLayout, type FlowingWell } from '../layout/layout.js';
import type { Model } from '../model.js';
import { quantitiesOfWell, type Quantity, quantityOfVector, rateQuantity } from '../layout/quantities.js';
import {
  type Form,
  type MeasuredSeries,
  measureSeries,
  type SeriesContext,
  type SeriesSubject,
} from './series.js';
import type { Pin } from '../../../study/auto-settings.js';

/** A series, and its part in the forecast. */
export interface ModelledSeries extends MeasuredSeries {
  /** Absent for a series of a single vector. */
  readonly well?: FlowingWell;
  /**
   * - `own`: it has a discrepancy of its own, which walks on after the history.
   * - `shared`: its discrepancy is that of other series, as the field's is its wells'. It only corrects what they leave.
   * - `none`: it is a total or a ratio that no shift can reach, so it informs the update alone.
   */
  readonly walk: 'own' | 'shared' | 'none';
}

export interface Evidence {
  readonly layout: VectorLayout;
  readonly series: readonly ModelledSeries[];
  readonly correlationDays?: number;
}

type Settled = Pick<Model, 'constants' | 'today' | 'operation'>;

/** @param forecastCase With the readings that take part. */
export function evidenceOf(
  layout: VectorLayout,
  { observations, correlationDays }: ForecastCase,
  model: Settled,
  transform: Pin['transform'],
): Evidence {
  const { constants, today, operation } = model;
  const curves = Object.values(operation.wells).some(({ readings }) =>
    readings.some(({ efficiency }) => efficiency !== 1),
  )
    ? new Map([...layout.independent].map(([name, own]) => [name, copyOf(own)]))
    : layout.independent;
  if (curves !== layout.independent) addDowntime(curves, layout, operation);
  // The months of wells that are often down scatter, so that merging them loses little. A smooth history has bends to keep.
  const fewReports = operation.hasDowntime ? 30 : 60;
  const context: SeriesContext = {
    layout,
    operated: sourceOf(curves, layout),
    today,
    correlationDays,
    fewReports,
  };
  const [readings, used] = [withRatesOfTotals(layout, observations), new Set<Observation>()];

  const ofWells = layout.wells.flatMap((well) =>
    quantitiesOfWell(well, constants).map((quantity) => {
      const forms = formsOf(quantity, well, (operation.scopes[well.role] ?? well.scope) === well.scope);
      const form = firstOfEnough(
        forms,
        forms.map(({ vectors }) => readTogether(vectors, readings).length),
      );
      const measured = measureSeries(
        subjectOf(well, quantity, form ?? forms[0], layout, model),
        form?.vectors.map((name) => readings.get(name)!) ?? [],
        context,
      );
      for (const one of measured.used) used.add(one);
      return { ...measured.series, well };
    }),
  );
  const modelled = ofWells.flatMap((series): ModelledSeries | [] => {
    const walk = hasOwnWalk(series, ofWells, model) ? 'own' : 'shared';
    return walk === 'own' || series.points.length > 0 ? { ...series, walk } : [];
  });
  const others = [...readings].flatMap(([vector, own]) => {
    const left = own.filter((one) => !used.has(one));
    return left.length > 0 ? seriesOfVector(vector, left, modelled, transform, context) : [];
  });
  return { layout, series: [...modelled, ...others], correlationDays };
}

/** @param isOperated Whether any one of its rates may stand for its throughput. */
function formsOf(
  { kind, vectors: [first, second] }: Quantity,
  well: FlowingWell,
  isOperated: boolean,
): Form[] {
  const named = (keyword: string): string => well.scope + keyword + well.owner;
  const form = (formula: Form['formula'], ...vectors: string[]): Form => ({ vectors, formula });
  if (kind === 'throughput')
    return throughputForms(well)
      .slice(0, isOperated ? undefined : 1)
      .map((names) => form((a, b) => a + b, ...names));
  if (kind === 'oilShare') {
    return [
      form((oil, water) => water / (oil + water), first, second),
      form((cut) => cut, named('WCT')),
      form((oil, liquid) => 1 - oil / liquid, first, named('LPR')),
      form((water, liquid) => water / liquid, second, named('LPR')),
    ];
  }
  const isGas = first === well.rates.get('GP');
  const base = isGas ? well.rates.get('OP')! : well.throughput[0];
  const ratio = { GP: 'GOR', OP: 'OGR', WP: 'WGR' }[first.slice(1, 3)];
  return [
    ...(ratio ? [form((value) => value, named(ratio))] : []),
    form((part, whole) => part / whole, first, base),
  ];
}

function subjectOf(
  well: FlowingWell,
  quantity: Quantity,
  form: Form,
  layout: VectorLayout,
  { operation }: Settled,
): SeriesSubject {
  const { readings, jumps } = operation.wells[well.key] ?? { readings: [], jumps: [] };
  const opens = openingOf(layout, well);
  // A rate that the members were given cannot depart from theirs.
  const given = quantity.kind === 'throughput' ? (operation.historyMode?.until ?? -Infinity) : -Infinity;
  return {
    ...form,
    name: `${well.key} ${quantity.kind} ${quantity.vectors[0]}`,
    quantity,
    start: Math.max(opens, given),
    hasHeadStart: given <= opens,
    jumps: jumps.filter((jump) => jump >= given),
    dips:
      quantity.kind === 'throughput'
        ? readings.filter(({ kind, date }) => kind === 'partly down' && date > given)
        : [],
  };
}

/** A quantity walks in the wells if any is measured, and else in the groups or the field. */
function hasOwnWalk(
  { well, quantity, points }: MeasuredSeries & { well: FlowingWell },
  all: readonly (MeasuredSeries & { well: FlowingWell })[],
  { operation }: Settled,
): boolean {
  if (well.scope === 'G' && !(well.key in operation.wells)) return false;
  if (quantity.kind === 'throughput') return operation.scopes[well.role] === well.scope;
  const finest = ['W', 'G', 'F'].find((scope) =>
    all.some(
      (one) => one.well.scope === scope && one.quantity.kind === quantity.kind && one.points.length > 0,
    ),
  );
  return finest === well.scope && (points.length > 0 || well.scope === 'W');
}

function seriesOfVector(
  vector: string,
  readings: readonly Observation[],
  ofWells: readonly ModelledSeries[],
  transform: Pin['transform'],
  context: SeriesContext,
): ModelledSeries {
  const { layout } = context;
  const quantity = layout.wellOfFlow.has(vector)
    ? { ...rateQuantity([vector]), kind: 'other' as const }
    : quantityOfVector(vector, layout, transform);
  const subject = {
    name: vector,
    quantity,
    vectors: [vector],
    formula: (value: number) => value,
    start: layout.prior.start,
    hasHeadStart: true,
    jumps: [],
    dips: [],
  };
  const { series } = measureSeries(subject, [readings], context);
  const { kind } = layout.prior.vectors[indexVectors(layout.prior).get(vector)!];
  if (!layout.wellOfFlow.has(vector))
    return {
      ...series,
      walk: layout.rules.has(vector) ? 'none' : quantity.kind === 'pressure' ? 'own' : 'shared',
    };
  const isInWells = partsOf(vector, layout).some((part) =>
    ofWells.some(({ vectors, points }) => points.length > 0 && vectors.includes(part)),
  );
  return { ...series, walk: kind === 'total' ? 'none' : isInWells ? 'shared' : 'own' };
}
