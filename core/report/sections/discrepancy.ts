import { counted, percent, significant } from '../../base/figures.js';
import { AUTO_CONSTANTS } from '../../forecast/auto/constants.js';
import { walkSpread } from '../../forecast/auto/evidence/discrepancy.js';
import type { DepartingQuantity, DiscrepancySummary, DowntimeSummary } from '../../forecast/auto/summary.js';
import { HEADLINE_VECTORS } from '../../results/headline.js';
import { fluidOf } from '../../results/labels.js';
import { changeLabel } from '../format.js';
import { firstOf, type Html, html, htmlTable } from '../html.js';

const MOST_WELLS = 10;
/** A smaller share would be written as 0%. */
const LEAST_LOSS = 0.005;
const QUANTITIES: Record<DepartingQuantity, string> = {
  throughput: 'flowing rates',
  oilShare: "oil's share of the liquid",
  gasOilRatio: 'gas-oil ratios',
  pressure: 'pressures',
};

/** Where the range comes from, in plain words, and the wells that differ most from their simulation. */
export function discrepancyAccount(discrepancy: DiscrepancySummary): Html {
  const { departures, downtime, wells, drivenUntil } = discrepancy;
  const driven =
    drivenUntil &&
    `The deck gives its wells the measured rates up to ${drivenUntil} (history mode). Those rates and their stops are in the members already, and the forecast learns from them only how the wells are run.`;
  if (departures.length === 0 && !downtime && !driven) {
    return html`<p>
      The history shows no downtime, and no departure from the simulator beyond its errors. So nearly all of
      the range comes from what is not known about the reservoir, and it assumes that the wells go on being
      run as simulated.
    </p>`;
  }
  // An old field has many shut wells, which must not crowd out those that flow far from their simulation.
  const shutWells = wells.filter(({ shut }) => shut).sort((a, b) => a.shut!.days - b.shut!.days);
  const inOrder = [
    ...shutWells.slice(0, MOST_WELLS / 2),
    ...wells.filter(({ shut }) => !shut),
    ...shutWells.slice(MOST_WELLS / 2),
  ];
  const [shown, more] = firstOf(inOrder, MOST_WELLS, 'summary.json');
  const rows = shown.map(({ well, departure, uptime, shut }) => [
    well,
    shut
      ? `Shut for ${counted(shut.days, 'day')}, and stays shut with a chance of ${percent(shut.chanceForGood)}`
      : 'Flowing',
    shut ? '–' : changeLabel(1, 1 + departure),
    percent(uptime),
  ]);
  return html`${[driven, sourcesOf(discrepancy), departuresOf(discrepancy), downtime && downtimeOf(downtime)].map((text) => text && html`<p>${text}</p>`)}
  ${rows.length > 0 && htmlTable(['Departs most', 'Today', 'Rate against the simulator', 'Uptime'], rows, 'text')}
  ${more}`;
}

function sourcesOf({ reservoirShare }: DiscrepancySummary): string | undefined {
  const [total, share] =
    Object.entries(reservoirShare).sort(
      ([a], [b]) => HEADLINE_VECTORS.indexOf(a) - HEADLINE_VECTORS.indexOf(b),
    )[0] ?? [];
  if (total === undefined) return undefined;
  return (
    `What is not known about the reservoir would by itself give ${percent(share)} of the range for the remaining ` +
    `${fluidOf(total).toLowerCase()}. The other ${percent(1 - share)} comes from what the simulator misses.`
  );
}

function departuresOf({ departures }: DiscrepancySummary): string | undefined {
  if (departures.length === 0) return undefined;
  const each = departures.map((sizes) => {
    const after = (years: number): string =>
      percent(walkSpread(sizes, years, sizes.quantity, AUTO_CONSTANTS));
    return `${QUANTITIES[sizes.quantity]} by about ${after(1)} in a year and ${after(5)} in five`;
  });
  return `The field departs from even the best simulations: ${each.join(', and ')}. The forecast starts from today's difference, and widens with time.`;
}

function downtimeOf({
  uptime,
  stops,
  stopsPerYear,
  stopDays,
  forGood,
  lossAtHalfInjection,
}: DowntimeSummary): string {
  const sentences = [`Uptime has been ${percent(uptime)}, and the forecast counts on such downtime too.`];
  if (stops === 0) return sentences[0];
  sentences.push(
    `The history has ${counted(stops, 'stop')}. A well is expected to stop ${significant(stopsPerYear, 2)} times a year, typically for ` +
      `${counted(Math.round(stopDays), 'day')}, and ${percent(forGood)} of stops are taken to be permanent.`,
  );
  if (lossAtHalfInjection !== undefined && lossAtHalfInjection >= LEAST_LOSS)
    sentences.push(
      `With half of the injection stopped, the producers lose ${percent(lossAtHalfInjection)} of their rate.`,
    );
  return sentences.join(' ');
}
