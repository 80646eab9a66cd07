import { toDigits } from '../../base/figures.js';
import { DAY, isoDate, YEAR } from '../../base/time.js';
import { median, sumOf } from '../../math/statistics.js';
import { chancesOfSeries, type DiscrepancySizes, typicalSizes } from './evidence/discrepancy.js';
import type { Evidence } from './evidence/evidence.js';
import { chanceOfPermanent } from './fit/stops.js';
import type { QuantityKind } from './layout/quantities.js';
import type { Model, Operation, WellHistory } from './model.js';
import type { DiscrepancySample } from './sample/sample.js';

export type DepartingQuantity = Exclude<QuantityKind, 'other'>;

/** What `auto` learnt about how the field differs from its simulator: `discrepancy` in `summary.json`. */
export interface DiscrepancySummary {
  /** The quantities that more likely have a discrepancy than not, with its sizes and the share of its variance that is common. */
  departures: (DiscrepancySizes & { quantity: DepartingQuantity; common: number })[];
  /** Absent if no well has had downtime. */
  downtime?: DowntimeSummary;
  /** The wells that depart or had downtime, beginning with those furthest from their simulation. */
  wells: WellDiscrepancy[];
  /** For each field total: the spread of its remaining volume from the reservoir alone, as a share of the whole. */
  reservoirShare: Record<string, number>;
  /** For a deck in history mode: the last report up to which its members were given the measured rates. */
  drivenUntil?: string;
}

export interface DowntimeSummary {
  /** The mean over all readings. */
  uptime: number;
  /** The stops in the history, and how many a well is expected to have for each year on stream. */
  stops: number;
  stopsPerYear: number;
  /** The median length of a stop that ends, and the share of stops that never do. */
  stopDays: number;
  forGood: number;
  /** The share of their rate that producers lose while half of the injection is stopped. Absent without both kinds. */
  lossAtHalfInjection?: number;
}

export interface WellDiscrepancy {
  /** Or `field`, where no well is measured. */
  well: string;
  /** Its flowing rate today over that of the conditioned members, less 1. */
  departure: number;
  /** The sizes of its throughput's discrepancy, if the field has one. */
  sizes?: DiscrepancySizes;
  uptime: number;
  /** For a well that is shut at the end of the history. */
  shut?: { days: number; chanceForGood: number };
}

const DIGITS = 3;

export function summarize(
  { series }: Evidence,
  model: Model,
  { offsets }: DiscrepancySample,
  reservoirShare: Record<string, number>,
): DiscrepancySummary {
  const { operation, discrepancy, constants } = model;
  const departures = (['throughput', 'oilShare', 'gasOilRatio', 'pressure'] as const).flatMap((quantity) => {
    const chances = discrepancy[quantity]?.unmeasured;
    return chances && chances[0] < 0.5
      ? { quantity, ...typicalSizes(chances), common: constants.common }
      : [];
  });
  const departs = departures.some(({ quantity }) => quantity === 'throughput');
  const wells = series.flatMap((one): WellDiscrepancy | [] => {
    const history = one.quantity.kind === 'throughput' && one.well && operation.wells[one.well.key];
    if (!history) return [];
    if (!departs && meanUptime([history]) === 1 && history.shutFor === 0 && history.jumps.length === 0)
      return [];
    return {
      well: one.well!.owner.slice(1) || 'field',
      departure: median(offsets.get(one.well!.key) ?? [1]) - 1,
      sizes: departs ? typicalSizes(chancesOfSeries(one, model)) : undefined,
      uptime: meanUptime([history]),
      shut:
        history.shutFor > 0
          ? {
              days: Math.round((history.shutFor * YEAR) / DAY),
              chanceForGood: chanceOfPermanent(operation.stops, history.shutFor),
            }
          : undefined,
    };
  });
  const distance = ({ departure, uptime, shut }: WellDiscrepancy): number =>
    (shut ? 1 : Math.abs(departure)) + Math.abs(1 - uptime);
  const summary: DiscrepancySummary = {
    departures,
    downtime: operation.hasDowntime ? downtimeOf(operation) : undefined,
    wells: wells.sort((a, b) => distance(b) - distance(a)),
    reservoirShare,
    drivenUntil: operation.historyMode && isoDate(operation.historyMode.until),
  };
  return JSON.parse(JSON.stringify(summary), (_, value: unknown) =>
    typeof value === 'number' && !Number.isInteger(value) ? toDigits(value, DIGITS) : value,
  ) as DiscrepancySummary;
}

function meanUptime(wells: readonly WellHistory[]): number {
  const shares = wells.flatMap(({ readings }) => readings.flatMap(({ uptime }) => uptime ?? []));
  return shares.length > 0 ? sumOf(shares) / shares.length : 1;
}

function downtimeOf({ wells, scopes, stops, interference }: Operation): DowntimeSummary {
  return {
    uptime: meanUptime(Object.values(wells)),
    stops: stops.count,
    stopsPerYear: stops.passing + stops.permanent,
    stopDays: (stops.length * YEAR) / DAY,
    forGood: chanceOfPermanent(stops, 0),
    lossAtHalfInjection:
      'P' in scopes && Object.keys(scopes).length > 1
        ? 1 - 0.5 ** interference.producers.opposite
        : undefined,
  };
}
