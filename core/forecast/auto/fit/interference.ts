// When a well stops, the others feel it. With a the share of the opposite kind of wells that is on stream (injectors, for
// a producer) and b the share of its own kind, a well's flowing rate changes by the factor a^α · b^(−β).

import { addScaled, copyOf, type Matrix } from '../../../math/matrix.js';
import { meanOf, median, robustScale, sumOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import type { VectorLayout, FlowingWell } from '../layout/layout.js';
import type { Interference, Operation, WellHistory } from '../model.js';
import { byReportPeriod, meanOver } from '../layout/periods.js';
import type { LevelPoint } from './level-filter.js';
import { expectationOf, type ThroughputReading } from '../evidence/throughput.js';

/** No well gains or loses more than it would at this share on stream. */
const LEAST_SHARE = 0.2;
/** The exponents' standard deviation about zero, before the history is seen. */
const USUAL_EXPONENT = 0.5;

interface KnownWell {
  readonly well: FlowingWell;
  readonly history: WellHistory;
}

/** The logarithms of a and of 1/b for one well, shaped as the uptimes are. */
type LogShares = Record<keyof Interference, Float64Array>;

/**
 * Each well counts by its rate in the prior. A well itself counts as on stream, since its rate while it flows is wanted.
 *
 * @param uptimes For each well, dates by members.
 */
function sharesOnStream(
  layout: VectorLayout,
  wells: readonly FlowingWell[],
  uptimes: readonly Matrix[],
): (well: number) => LogShares {
  const { rows, columns } = uptimes[0];
  const rates = wells.map(({ throughput }) => expectationOf(layout, throughput).mean);
  // Gas and water cannot be added, so each fluid's wells count alike on average.
  const fluids = wells.map(({ throughput }) => throughput[0].slice(1, 3));
  const sizes = fluids.map(
    (fluid) =>
      meanOf(
        Float64Array.from(
          rates.filter((_, k) => fluids[k] === fluid),
          (own) => Math.max(...own),
        ),
      ) || 1,
  );
  const kinds = [true, false].map((produces) => {
    const [all, lost] = [new Float64Array(rows), new Float64Array(rows * columns)];
    wells.forEach(({ role }, k) => {
      if ((role === 'P') !== produces) return;
      addScaled(all, 1 / sizes[k], rates[k]);
      const { data } = uptimes[k];
      for (let t = 0, i = 0; t < rows; t++)
        for (const end = i + columns; i < end; i++) lost[i] += (rates[k][t] / sizes[k]) * (1 - data[i]);
    });
    return { all, lost };
  });
  const logShare = (lost: number, all: number): number =>
    lost > 1e-9 * all ? Math.log(Math.max(LEAST_SHARE, 1 - lost / all)) : 0;
  const opposites = kinds.map(({ all, lost }) =>
    lost.map((rate, i) => logShare(rate, all[Math.floor(i / columns)])),
  );
  return (k) => {
    const kind = wells[k].role === 'P' ? 0 : 1;
    const [{ all, lost }, { data }, alike] = [kinds[kind], uptimes[k], new Float64Array(rows * columns)];
    for (let t = 0, i = 0; t < rows; t++)
      for (const end = i + columns; i < end; i++)
        alike[i] = -logShare(lost[i] - (rates[k][t] / sizes[k]) * (1 - data[i]), all[t]);
    return { opposite: opposites[1 - kind], alike };
  };
}

/** Gives a well's share on stream times what the other wells' stops do to it. */
export function interferenceIn(
  layout: VectorLayout,
  wells: readonly FlowingWell[],
  onStream: readonly Matrix[],
  interference: Operation['interference'],
): (well: number) => Matrix {
  let sharesOf: ReturnType<typeof sharesOnStream> | undefined;
  return (k) => {
    const [factors, exponents] = [copyOf(onStream[k]), interferenceOf(wells[k], interference)];
    if (exponents.opposite + exponents.alike === 0) return factors;
    const { opposite, alike } = (sharesOf ??= sharesOnStream(layout, wells, onStream))(k);
    for (let i = 0; i < alike.length; i++) {
      const log = exponents.opposite * opposite[i] + exponents.alike * alike[i];
      if (log !== 0) factors.data[i] *= Math.exp(log);
    }
    return factors;
  };
}

function interferenceOf({ role }: FlowingWell, interference: Operation['interference']): Interference {
  return interference[role === 'P' ? 'producers' : 'injectors'];
}

function sharesInHistory(layout: VectorLayout, wells: readonly KnownWell[]): (well: number) => LogShares {
  const uptimes = wells.map(({ history }) => {
    const data = byReportPeriod(layout.prior, history.readings, ({ kind, efficiency }) =>
      Number(kind !== 'shut' || efficiency > 0),
    );
    return { rows: data.length, columns: 1, data };
  });
  return wells.length > 0
    ? sharesOnStream(
        layout,
        wells.map(({ well }) => well),
        uptimes,
      )
    : () => ({ opposite: new Float64Array(), alike: new Float64Array() });
}

/** A ridge regression of the steps in the wells' flowing rates on the steps in the shares on stream. */
export function learnInterference(
  layout: VectorLayout,
  wells: readonly (KnownWell & { points: readonly (LevelPoint & { reading: ThroughputReading })[] })[],
  constants: AutoConstants,
): Operation['interference'] {
  const sharesOf = sharesInHistory(layout, wells);
  const [producers, injectors] = [true, false].map((produces) => {
    const steps = wells.flatMap(({ well, points }, k) => {
      if ((well.role === 'P') !== produces || !constants.interference) return [];
      const { opposite, alike } = sharesOf(k);
      const rows = points
        .filter(({ likely }) => likely.dip === 0)
        .map(({ reading, value }) => [
          meanOver(layout.prior, reading, opposite),
          meanOver(layout.prior, reading, alike),
          value,
        ]);
      return rows.slice(1).map((row, i) => row.map((value, n) => value - rows[i][n]));
    });
    const ridge =
      (Math.max(
        robustScale(steps.map((step) => step[2])),
        median(steps.map((step) => Math.abs(step[2]))),
        0.01,
      ) /
        USUAL_EXPONENT) **
        2 || 1;
    const [aa, ab, bb, ay, by] = [
      [0, 0],
      [0, 1],
      [1, 1],
      [0, 2],
      [1, 2],
    ].map(([m, n]) => sumOf(steps.map((step) => step[m] * step[n])) + (m === n ? 2 * ridge : 0));
    const within = (exponent: number): number => Math.min(1, Math.max(0, exponent / (aa * bb - ab * ab)));
    return { opposite: within(bb * ay - ab * by), alike: within(aa * by - ab * ay) };
  });
  return { producers, injectors };
}

/** The histories with efficiencies that include what the other wells' stops did. */
export function withInterference(
  layout: VectorLayout,
  wells: readonly KnownWell[],
  interference: Operation['interference'],
  drivenUntil: number,
): WellHistory[] {
  const sharesOf = sharesInHistory(layout, wells);
  return wells.map(({ well, history }, k) => {
    const [{ opposite, alike }, exponents] = [sharesOf(k), interferenceOf(well, interference)];
    const logs = opposite.map((log, t) => exponents.opposite * log + exponents.alike * alike[t]);
    const readings = history.readings.map((reading) =>
      reading.kind === 'partly down' || reading.date <= drivenUntil
        ? reading
        : { ...reading, efficiency: reading.efficiency * Math.exp(meanOver(layout.prior, reading, logs)) },
    );
    return { ...history, readings };
  });
}
