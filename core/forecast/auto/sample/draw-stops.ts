import { type Instant, YEAR } from '../../../base/time.js';
import type { Draws } from '../../../math/draws.js';
import { type Matrix, rowOf, zeros } from '../../../math/matrix.js';
import { createRandom, type Random } from '../../../math/random.js';
import { median } from '../../../math/statistics.js';
import { openingOf, regularityOf } from '../evidence/throughput.js';
import { chanceOfPermanent } from '../fit/stops.js';
import type { VectorLayout, FlowingWell } from '../layout/layout.js';
import { firstReportAfter, forEachOverlap } from '../layout/periods.js';
import type { Model, StopStatistics } from '../model.js';
import { sizeLots } from './draw-discrepancy.js';

/** A report period's uptime is the mean of at most so many readings'. */
const MOST_READINGS = 6;
/** The standard deviation, on the logarithm, of how often a field's wells will stop about how often they have. */
const STOP_SPREAD = 0.5;

/** When the wells begin to have futures of their own: after the history, and after the rates that the deck gives them. */
export function freeFrom({ today, operation }: Model): Instant {
  return Math.max(today, operation.historyMode?.until ?? -Infinity);
}

/** The share of each report period that no stop takes: dates by members. A well that is shut today starts shut. */
export function drawStops(layout: VectorLayout, well: FlowingWell, model: Model, draws: Draws): Matrix {
  const [{ prior }, { stops, wells }] = [layout, model.operation];
  const { start, dates } = prior;
  const opens = Math.max(freeFrom(model), openingOf(layout, well));
  const [kinds, paces] = [sizeLots(draws), draws.normals(1, 'how often wells stop').data];
  // A member that draws no discrepancy, in a field that was never down, is run just as simulated.
  const asSimulated = model.operation.hasDowntime ? 0 : (model.discrepancy.throughput?.unmeasured[0] ?? 1);
  const shares = zeros(dates.length, kinds.length);
  shares.data.fill(1);
  draws.lots.forEach((lot, j) => {
    if (kinds[j] < asSimulated) return;
    const pace = Math.exp(STOP_SPREAD * paces[j] - STOP_SPREAD ** 2 / 2);
    const spells = drawSpells(
      stops,
      pace,
      wells[well.key]?.shutFor ?? 0,
      (dates.at(-1)! - opens) / YEAR,
      createRandom(draws.seed, well.key, lot),
    );
    for (const [begins, ends] of spells) {
      forEachOverlap(prior, { from: opens + begins * YEAR, date: opens + ends * YEAR }, (t, overlap) => {
        const cell = t * kinds.length + j;
        shares.data[cell] = Math.max(
          0,
          shares.data[cell] - overlap / (dates[t] - Math.max(opens, dates[t - 1] ?? start)),
        );
      });
    }
  });
  return shares;
}

/** When each stop begins and ends, in years from now. */
function drawSpells(
  stops: StopStatistics,
  pace: number,
  shutFor: number,
  horizon: number,
  random: Random,
): [number, number][] {
  const lengthAfter = (years: number): number =>
    random.uniform() < chanceOfPermanent(stops, years)
      ? Infinity
      : (stops.length + years) * (1 / random.uniform() - 1);
  const spells: [number, number][] = shutFor > 0 ? [[0, lengthAfter(shutFor)]] : [];
  for (;;) {
    const begins =
      (spells.at(-1)?.[1] ?? 0) - Math.log(random.uniform()) / (pace * (stops.passing + stops.permanent));
    if (!(begins < horizon)) return spells;
    spells.push([begins, begins + lengthAfter(0)]);
  }
}

/**
 * Multiplies a well's factors by its uptime between stops. A report period gets that of some readings of the history: the
 * same for all wells, so that they have their bad months together. This takes the place of the deck's regularity.
 */
export function uptimeDrawer(
  layout: VectorLayout,
  well: FlowingWell,
  model: Model,
): (factors: Matrix, draws: Draws) => void {
  const [{ start, dates }, { operation }] = [layout.prior, model];
  const future = firstReportAfter(layout.prior, freeFrom(model));
  const alike = layout.wells.filter(({ role }) => (role === 'P') === (well.role === 'P'));
  const flowing = alike.flatMap(
    ({ key }) => operation.wells[key]?.readings.filter(({ uptime }) => uptime) ?? [],
  );
  if (!operation.hasDowntime || flowing.length === 0) return () => {};

  // Without hours, a well's level was learnt against the regularity that the deck has in the history. Only a change counts.
  const before = operation.isTimed
    ? 1
    : regularityOf(
        layout,
        well,
        firstReportAfter(layout.prior, operation.historyMode?.until ?? -Infinity),
        future,
      );
  const regularity = model.constants.regularity ? regularityOf(layout, well, future, Infinity) / before : 1;
  const own = new Map(
    operation.wells[well.key]?.readings.flatMap(({ date, uptime }) => (uptime ? [[date, uptime]] : [])),
  );
  const past = Float64Array.from(
    flowing.sort((a, b) => a.date - b.date),
    ({ date, uptime }) => (own.get(date) ?? uptime!) / regularity,
  );
  const length = median(flowing.map((reading) => reading.date - reading.from));

  return (factors, draws) => {
    for (let t = future; t < dates.length; t++) {
      const count = Math.min(
        MOST_READINGS,
        Math.max(1, Math.round((dates[t] - (dates[t - 1] ?? start)) / length)),
      );
      const [row, lots] = [rowOf(factors, t), draws.uniforms(count, 'uptime', t).data];
      for (let j = 0; j < row.length; j++) {
        let sum = 0;
        for (let i = j; i < lots.length; i += row.length) sum += past[Math.floor(lots[i] * past.length)];
        row[j] *= sum / count;
      }
    }
  };
}
