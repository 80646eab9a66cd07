// Classifies each reading of a well's throughput, once, and learns from that how the wells are run.

import { type Instant, YEAR } from '../../../base/time.js';
import { meanSquare, median, robustScale, sumOf } from '../../../math/statistics.js';
import type { AutoConstants } from '../constants.js';
import type { VectorLayout } from '../layout/layout.js';
import type { ClassifiedReading, Operation, WellHistory } from '../model.js';
import { firstReportAfter, forEachOverlap, meanOver } from '../layout/periods.js';
import { findHistoryMode } from './history-mode.js';
import { learnInterference, withInterference } from './interference.js';
import {
  type ExplainedLevels,
  explainLevels,
  type Explanation,
  type ExplanationChances,
  type LevelPoint,
} from './level-filter.js';
import { learnStops } from './stops.js';
import {
  CLEAR_FLOW,
  expectationOf,
  type MeasuredWell,
  regularityOf,
  type ThroughputReading,
} from '../evidence/throughput.js';

/** A reading within noise of zero shows a stop if it is under this share of the rate before. */
const TRICKLE = 0.05;
/** The change to summer time, and hours that are rounded, feign this much downtime. */
const HOURS_ROUNDING = 0.005;
/** On the logarithm: the least noise of a reading, the least walk of a level in a year, and how far a first reading may lie from the members. */
const [LEAST_NOISE, LEAST_WALK, FIRST_LEVEL] = [0.02, 0.1, 0.3];
/** Beside each dip, before the history is seen: how many jumps there are, and how many wrong readings. */
const [JUMP_SHARE, WRONG_SHARE] = [0.2, 0.02];
/** Of the rates' own wandering in history mode, the members will simulate the rest themselves. */
const OWN_WALK = 0.5;
/** The factor on the oil's share that shows a workover. */
const WORKOVER = 2;
/** A well seldom opens or stops on the first of a month, so those readings are often dips. It may come back at a new level. */
const LIKELY = { atOpening: 0.9, besideStop: 0.4, jump: 0.2 };
const ROUNDS = 3;

export interface FlowingPoint extends LevelPoint {
  readonly reading: ThroughputReading;
}

interface WellPoints extends MeasuredWell {
  readonly states: ('flowing' | 'shut' | 'planned')[];
  readonly points: FlowingPoint[];
}

export function learnOperation(
  layout: VectorLayout,
  measured: readonly MeasuredWell[],
  constants: AutoConstants,
): Operation {
  const given =
    constants.historyMode && measured.some(({ well }) => well.role === 'P')
      ? findHistoryMode(layout, measured)
      : undefined;
  const drivenUntil = given?.until ?? -Infinity;
  const wells = measured.map((one) => pointsOf(layout, one, drivenUntil));
  const explained = explainWells(wells, constants);
  const histories = wells.map((one, k) => historyOf(layout, one, explained[k], drivenUntil, constants));

  const hasDowntime = histories.some(({ readings }) =>
    readings.some(({ uptime = 1 }) => uptime < 1 - HOURS_ROUNDING),
  );
  const jumps = explained.flatMap(({ explanations, levels }, k) =>
    levels.flatMap((level, i) =>
      i > 0 && explanations[i] === 'jump' && wells[k].points[i].reading.date > drivenUntil
        ? level - levels[i - 1]
        : [],
    ),
  );
  const [{ jumps: usual }, areWells] = [constants, measured.every(({ well }) => well.scope === 'W')];
  const years =
    sumOf(wells.flatMap(({ points }) => points.map(({ reading }) => reading.date - reading.from))) / YEAR;
  const interference = learnInterference(
    layout,
    wells.map(({ well, points }, k) => ({
      well,
      history: histories[k],
      points: points.filter((_, i) => explained[k].explanations[i] !== 'wrong'),
    })),
    constants,
  );
  const disturbed = withInterference(
    layout,
    wells.map(({ well }, k) => ({ well, history: histories[k] })),
    interference,
    drivenUntil,
  );
  const stops = learnStops(histories, areWells, hasDowntime, constants);
  return {
    scopes: Object.fromEntries(measured.map(({ well }) => [well.role, well.scope])),
    wells: Object.fromEntries(wells.map(({ well }, k) => [well.key, disturbed[k]])),
    historyMode: given && { ...given, walk: yearlyWalk(wells, explained, drivenUntil) },
    hasDowntime,
    isTimed: measured.some(({ readings }) => readings.some(({ hours }) => hours !== undefined)),
    stops,
    jumps: {
      // In history mode the walk has the jumps in it.
      perYear:
        (jumps.length + (hasDowntime && areWells && !given ? usual.perYear * usual.years : 0)) /
        (years + usual.years),
      size: Math.sqrt(
        meanSquare([...jumps.map((jump) => Math.min(Math.abs(jump), 2 * usual.size)), usual.size]),
      ),
    },
    interference,
  };
}

/** A flowing rate is taken against the members', or as it is where they were given it. */
function pointsOf(layout: VectorLayout, measured: MeasuredWell, drivenUntil: Instant): WellPoints {
  const [{ prior }, { readings }] = [layout, measured];
  const { mean, due, spread, stepSpread } = expectationOf(layout, measured.vectors);
  let rateBefore = 0;
  const states = readings.map((reading) => {
    const { value, error, date } = reading;
    if (date > drivenUntil && meanOver(prior, reading, due) < 1) return 'planned';
    const before = rateBefore || meanOver(prior, reading, mean);
    if (
      value === 0 ||
      (before > 2 * CLEAR_FLOW * error && value <= Math.min(TRICKLE * before, CLEAR_FLOW * error))
    )
      return 'shut';
    rateBefore = Math.max(value, error);
    return 'flowing';
  });

  const flowing = readings.flatMap((reading, i) => {
    if (states[i] !== 'flowing') return [];
    const [rate, isDriven] = [
      Math.max(reading.value, Math.min(reading.error / 2, Math.abs(reading.value))),
      reading.date <= drivenUntil,
    ];
    const value = Math.log(rate / (reading.hours ?? 1) / (isDriven ? 1 : meanOver(prior, reading, mean)));
    return { reading, i, isDriven, value, error: reading.error / rate };
  });
  const { noiseFactor, walk } = scatterOf(flowing);
  const points = flowing.map(({ reading, i, isDriven, value, error }, k): FlowingPoint => {
    const before = flowing[k - 1];
    let ofMembers = 0;
    if (!isDriven)
      forEachOverlap(
        prior,
        { from: before?.reading.date ?? reading.from, date: reading.date },
        (t) => (ofMembers += stepSpread[t]),
      );
    const isFresh = before === undefined || before.isDriven !== isDriven;
    const [isAfterStop, isUntimed] = [k > 0 && states[i - 1] !== 'flowing', reading.hours === undefined];
    const first = isDriven || before ? 1e4 : FIRST_LEVEL ** 2 + meanOver(prior, reading, spread) ** 2;
    return {
      reading,
      value,
      noise: Math.max(LEAST_NOISE, noiseFactor * error) ** 2,
      drift: isFresh
        ? first
        : (walk ** 2 * (reading.date - before.reading.date)) / YEAR + (2 * ofMembers) ** 2,
      likely: {
        dip:
          isUntimed && k === 0
            ? LIKELY.atOpening
            : isUntimed && (isAfterStop || states[i + 1] === 'shut')
              ? LIKELY.besideStop
              : 0,
        jump: isWorkover(flowing, k, isAfterStop) ? 1 : isAfterStop ? LIKELY.jump : 0,
      },
    };
  });
  return { ...measured, states, points };
}

/** Only work on a well raises its oil's share at once and for good. The last reading alone counts only after a stop. */
function isWorkover(
  flowing: readonly { reading: ThroughputReading }[],
  k: number,
  isAfterStop: boolean,
): boolean {
  const shareIn = (first: number, end: number, errors: number): number[] =>
    flowing
      .slice(Math.max(0, first), end)
      .map(({ reading: { oil, value } }) => (oil ? (oil.value + errors * oil.error) / value : NaN));
  const [before, after] = [Math.max(...shareIn(k - 3, k, 1)), Math.min(...shareIn(k, k + 2, -1))];
  return k > 0 && (isAfterStop || k < flowing.length - 1) && after > WORKOVER * before;
}

/** How far readings scatter, as a factor on their errors, and how far their level walks in a year. Dips must sway neither. */
function scatterOf(points: readonly { reading: ThroughputReading; value: number; error: number }[]): {
  noiseFactor: number;
  walk: number;
} {
  const steps = points
    .slice(1)
    .map(({ value, error }, i) => (value - points[i].value) / Math.hypot(error, points[i].error));
  // The errors count as a dozen steps, so that a short history keeps them.
  const noiseFactor = Math.max(0.1, robustScale(steps) || 1) ** (steps.length / (steps.length + 12));
  const far = points
    .slice(6)
    .map(
      ({ value, reading }, i) =>
        (value - points[i].value) / Math.sqrt((reading.date - points[i].reading.date) / YEAR),
    );
  return { noiseFactor, walk: Math.max(LEAST_WALK, robustScale(far) || 0) };
}

/** In a field with no dips, noise alone makes some. So their chance is learnt by counting them, and counting again. */
function explainWells(wells: readonly WellPoints[], { dips, jumps }: AutoConstants): ExplainedLevels[] {
  const count = sumOf(wells.map(({ points }) => points.length));
  const explain = (dip: number, jump: number): ExplainedLevels[] => {
    const chances: ExplanationChances = {
      dip: dips > 0 ? dip : 0,
      jump: jumps.size > 0 ? jump : 0,
      wrong: WRONG_SHARE * dip,
    };
    return wells.map(({ points }) => explainLevels(points, chances, jumps.size));
  };
  const usual = dips || 0.1;
  let explained = explain(usual, JUMP_SHARE * usual);
  for (let round = 1; round < ROUNDS; round++) {
    const found = (kind: Explanation): number =>
      sumOf(
        explained.map(
          ({ explanations }, k) =>
            explanations.filter((one, i) => one === kind && wells[k].points[i].likely.dip === 0).length,
        ),
      );
    const readings = count + 1 / usual;
    explained = explain((found('dip') + 1) / readings, (found('jump') + JUMP_SHARE) / readings);
  }
  return explained;
}

function historyOf(
  layout: VectorLayout,
  { well, readings, states, points }: WellPoints,
  { explanations, levels, endings }: ExplainedLevels,
  drivenUntil: Instant,
  constants: AutoConstants,
): WellHistory {
  const { prior } = layout;
  const isTimed = readings.some(({ hours }) => hours !== undefined);
  const regularity = isTimed
    ? regularityOf(
        layout,
        well,
        firstReportAfter(prior, drivenUntil),
        firstReportAfter(prior, readings.at(-1)!.date),
      )
    : 1;
  let [k, shutFor] = [-1, 0];
  const classified = readings.map(({ from, date, hours }, i): ClassifiedReading => {
    const isDriven = date <= drivenUntil;
    shutFor = states[i] === 'shut' && !isDriven ? shutFor + (date - from) / YEAR : 0;
    if (states[i] === 'planned') return { from, date, kind: 'flowing', efficiency: 1 };
    if (states[i] === 'shut')
      return { from, date, kind: 'shut', uptime: k < 0 ? undefined : 0, efficiency: Number(isDriven) };
    const explanation = explanations[++k];
    const uptime =
      (hours ?? 1) * (explanation === 'dip' ? Math.min(1, Math.exp(points[k].value - levels[k])) : 1);
    const kind = explanation === 'dip' ? 'partly down' : explanation === 'wrong' ? 'wrong' : 'flowing';
    const isStart = k === 0 || states[i - 1] === 'planned';
    return {
      from,
      date,
      kind,
      uptime: isStart ? undefined : uptime,
      efficiency: isDriven ? 1 : uptime / regularity,
    };
  });
  const isOpen = constants.endings && readings.at(-1)!.date > drivenUntil;
  return {
    readings: classified,
    jumps: points.flatMap(({ reading }, i) => (explanations[i] === 'jump' ? reading.from : [])),
    endings: isOpen ? endings : [],
    unseen: isOpen && points.length > 0 && explanations.every((one) => one === 'dip') ? FIRST_LEVEL : 0,
    shutFor,
  };
}

/** The scatter of the producers' levels from one year to the next, about their usual change, while the deck was given them. */
function yearlyWalk(
  wells: readonly WellPoints[],
  explained: readonly ExplainedLevels[],
  until: Instant,
): number {
  const changes = wells.flatMap(({ well, points }, k) =>
    points.flatMap(({ reading: { date } }, i) => {
      const before = points.findLastIndex(({ reading }) => reading.date <= date - 0.95 * YEAR);
      return well.role === 'P' && date <= until && before >= 0
        ? explained[k].levels[i] - explained[k].levels[before]
        : [];
    }),
  );
  const usual = median(changes);
  return OWN_WALK * (Math.sqrt(meanSquare(changes.map((change) => change - usual))) || LEAST_WALK);
}
