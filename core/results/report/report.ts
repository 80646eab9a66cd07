import { indexVectors } from '../../model/ensemble.js';
import { historyEnd } from '../../model/observations.js';
import type { Digest } from '../digest.js';
import type { Statistics } from '../statistics.js';
import { type Band, chartData, type ChartData } from './chart-data.js';
import { dayLabel, fixed } from './format.js';
import { page } from './page.js';
import { FORECAST, PRIOR } from './palette.js';
import { gallery, otherTitle, section } from './parts.js';
import { answer } from './sections/answer.js';
import { fieldVolumes } from './sections/field.js';
import { otherMatches, wellMatches } from './sections/matches.js';
import { record } from './sections/record.js';
import { trust } from './sections/trust.js';

/** The text of `report.html`, in the order in which people ask. */
export function reportPage(digest: Digest): string {
  const { summary, prior } = digest;
  const charts = chartsOf(digest);
  return page({
    kicker: `Production forecast · Update ${summary.update} · ${dayLabel(summary.createdAt)}`,
    title: summary.name,
    facts: [
      ['History to', dayLabel(summary.historyEnd)],
      ['Forecast to', dayLabel(prior.dates[prior.dates.length - 1])],
      ['Members', fixed(summary.members.used)],
      ['Method', summary.method],
    ],
    sections: [
      section('answer', 'The answer', answer(digest)),
      section('trust', 'Can I trust it?', trust(summary)),
      section('field', 'Field', gallery(charts, 'field'), fieldVolumes(digest)),
      section('wells', 'Wells', gallery(charts, 'wells'), wellMatches(digest)),
      section('other', otherTitle(charts), gallery(charts, 'other'), otherMatches(digest)),
      section('record', 'The record', record(summary)),
    ],
    charts,
  });
}

function chartsOf({ prior, statistics, observations, fits }: Digest): ChartData {
  const { vectors, dates } = prior;
  const positions = indexVectors(prior);
  const bandsIn =
    ({ q10, q50, q90 }: Statistics) =>
    (name: string): Band => {
      const first = (positions.get(name) ?? 0) * dates.length;
      const part = (all: Float64Array): Float64Array => all.subarray(first, first + dates.length);
      return { q10: part(q10), q50: part(q50), q90: part(q90) };
    };
  return chartData({
    vectors,
    observations,
    fits,
    historyEnds: [historyEnd(observations)],
    layers: [
      { label: 'Prior', role: 'prior', color: PRIOR, dash: [4, 3], dates, bandOf: bandsIn(statistics.prior) },
      {
        label: 'Forecast',
        role: 'forecast',
        color: FORECAST,
        dash: [],
        dates,
        bandOf: bandsIn(statistics.posterior),
      },
    ],
  });
}
