import { groupBy } from '../../../base/collections.js';
import { keptWith } from '../../../base/remember.js';
import type { Matrix } from '../../../math/matrix.js';
import { sumOf } from '../../../math/statistics.js';
import type { WellPositions } from '../../../model/observations.js';
import type { Pin } from '../../../study/auto-settings.js';
import type { VectorLayout } from '../layout/layout.js';
import { distancesBetween, takeDistances } from './distances.js';
import { findDomains, type LocalDomain } from './domains.js';
import { type AnalysisMode, type LocalGain, localGains } from './gains.js';
import { type WeighedSeries, whiten } from './whiten.js';

const [domainsOnce, distancesOnce] = [keptWith<LocalDomain[]>(), keptWith<Matrix>()];

/** Each well, and the field, is a local domain with a gain of its own, in which other domains count less with distance. */
export class LocalAnalysis {
  readonly #domains: readonly LocalDomain[];
  readonly #byVector: ReadonlyMap<string, number>;

  /** @param base For another plan: the analysis whose distances it takes, so that their gains agree. */
  constructor(
    private readonly layout: VectorLayout,
    private readonly positions: WellPositions,
    private readonly base?: LocalAnalysis,
  ) {
    const { prior } = layout;
    this.#domains = domainsOnce(prior, JSON.stringify([...positions]), () => findDomains(prior, positions));
    this.#byVector = new Map(
      this.#domains.flatMap(({ vectors }, k) => vectors.map((vector) => [prior.vectors[vector].name, k])),
    );
  }

  /** Whether there is more than one well, and whether any is on the map. */
  get extent(): { isLocal: boolean; isMapped: boolean } {
    return {
      isLocal: this.#domains.filter(({ isField }) => !isField).length > 1,
      isMapped: this.#domains.some(({ wells }) => wells.some((well) => this.positions.has(well))),
    };
  }

  /** Calls `move` for each target with the gain of its domain. A target on which all members agree has none. */
  analyse<Target extends { vectors: readonly string[] }>(
    weighed: readonly WeighedSeries[],
    { reach, nearness }: Pick<Pin, 'reach' | 'nearness'>,
    mode: AnalysisMode,
    targets: readonly Target[],
    move: (target: Target, gain: LocalGain) => void,
  ): void {
    const own = [...groupBy(targets, ({ vectors }) => this.#domainOf(vectors))].filter(
      ([domain]) => domain !== undefined,
    );
    if (own.length === 0) return;
    const batches = reach === 'field' ? [own.flatMap(([, some]) => some)] : own.map(([, some]) => some);
    const count = this.#domains.length;
    const weights = new Float64Array(batches.length * count).map((_, i) => {
      const distance =
        reach === 'field'
          ? 0
          : this.#distances(nearness).data[own[Math.floor(i / count)][0]! * count + (i % count)];
      return distance === 0 ? 1 : Math.exp(-distance / Number(reach));
    });
    let k = 0;
    for (const gain of this.gains(weighed, { rows: batches.length, columns: count, data: weights }, mode)) {
      for (const target of batches[k++]) move(target, gain);
    }
  }

  /** One gain for each row of `weights`. Without them, the one gain of all data. */
  gains(
    weighed: readonly WeighedSeries[],
    weights: Matrix | undefined,
    mode: AnalysisMode,
  ): Iterable<LocalGain> {
    const byDomain = groupBy(weighed, ({ series }) => this.#domainOf(series.vectors));
    const [data, members] = [
      this.#domains.map((_, k) => byDomain.get(k) ?? []),
      this.layout.prior.members.length,
    ];
    const sizes = data.map((some) => sumOf(some.map(({ series }) => series.points.length)));
    const all = { rows: 1, columns: sizes.length, data: new Float64Array(sizes.length).fill(1) };
    return localGains({ members, sizes, of: (k) => whiten(data[k], members, mode) }, weights ?? all, mode);
  }

  #domainOf(vectors: readonly string[]): number | undefined {
    return this.#byVector.get(vectors.find((name) => this.#byVector.has(name))!);
  }

  #distances(nearness: Pin['nearness']): Matrix {
    return distancesOnce(this, nearness, () => {
      const distances = distancesBetween(
        this.#domains,
        this.layout.prior,
        nearness === 'map' ? this.positions : new Map(),
      );
      const { base } = this;
      if (base)
        takeDistances(
          { domains: this.#domains, distances },
          { domains: base.#domains, distances: base.#distances(nearness) },
        );
      return distances;
    });
  }
}
