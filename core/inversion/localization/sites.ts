import { cluster } from './clusters.js';
import { type Points, REACH, squaredSpacing, takePoints, type Taper } from './taper.js';

/** All the data of one place: a well, or the vectors that have no place. */
export interface Site {
  readonly rows: Int32Array;
  readonly observations: Int32Array;
}

/** Neighbouring sites, which are updated together. */
export interface District {
  readonly sites: readonly Site[];
  /** The observed sites within reach, as ranges of the map's `sources`. */
  readonly reach: readonly { first: number; count: number }[];
}

export interface SiteMap {
  /** The sites that have observations, with neighbours mostly next to each other. */
  readonly sources: readonly Site[];
  readonly districts: readonly District[];
  spacing(a: Site, b: Site): number;
}

/** Larger districts make more efficient products, but take in more pairs of sites that are out of reach. */
const DISTRICT_SIZE = 25;
/** The small clusters that set the order of the sources. */
const NEIGHBOURHOOD_SIZE = 3;

/** Groups rows and observations by their place. Each observation lies where some row does. */
export function mapSites({ rows, observations }: Taper): SiteMap {
  const observedAt = groupByPlace(observations);
  const sites = [...groupByPlace(rows)].map(([place, own]) => ({
    rows: Int32Array.from(own),
    observations: Int32Array.from(observedAt.get(place) ?? []),
  }));
  const places = takePoints(
    rows,
    Int32Array.from(sites, (site) => site.rows[0]),
  );
  places.days.fill(0);
  const clustered = (size: number): Site[][] =>
    cluster(places, size).map(({ indices }) => Array.from(indices, (i) => sites[i]));
  const spacing = (a: Site, b: Site): number => Math.sqrt(squaredSpacing(rows, a.rows[0], rows, b.rows[0]));

  const sources = clustered(NEIGHBOURHOOD_SIZE)
    .flat()
    .filter((site) => site.observations.length > 0);
  const districts = clustered(DISTRICT_SIZE).map((own) => ({
    sites: own,
    reach: rangesOf(sources.map((source) => own.some((site) => spacing(site, source) < REACH))),
  }));
  return { sources, districts: districts.filter(({ reach }) => reach.length > 0), spacing };
}

function groupByPlace({ x, y }: Points): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  let group: number[] = [];
  for (let i = 0; i < x.length; i++) {
    if (i === 0 || x[i] !== x[i - 1] || y[i] !== y[i - 1]) {
      const place = `${x[i]} ${y[i]}`;
      groups.set(place, (group = groups.get(place) ?? []));
    }
    group.push(i);
  }
  return groups;
}

/** The stretches of true values. A short gap is bridged, since one product costs less than two. */
function rangesOf(flags: readonly boolean[]): { first: number; count: number }[] {
  const ranges: { first: number; count: number }[] = [];
  flags.forEach((flag, i) => {
    if (!flag) return;
    const last = ranges.at(-1);
    if (last && i - (last.first + last.count) <= NEIGHBOURHOOD_SIZE) last.count = i + 1 - last.first;
    else ranges.push({ first: i, count: 1 });
  });
  return ranges;
}
