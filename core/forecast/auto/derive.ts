import { copyOf, type Matrix, nearlyEqual, rowOf, Scratch, sumMatrices } from '../../math/matrix.js';
import { sumOf } from '../../math/statistics.js';
import { curvesOf, type Ensemble, indexVectors } from '../../model/ensemble.js';
import { SUM_TOLERANCE } from '../../model/totals.js';
import { periodLengths } from '../../model/volumes.js';
import { keptWith } from '../../base/remember.js';
import { incrementsOf } from './layout/implied-rates.js';
import { type Curves, priorCurves, type Rule, type VectorLayout } from './layout/layout.js';

/** Gives any vector's curves. They must not be changed. */
export type CurveSource = (name: string) => Matrix;

const TRICKLE = 1e-7;

const isExactOnce = keptWith<boolean>();

/**
 * The whole forecast, with the study's own vectors: sums, totals, ratios and snapshots follow from the independent curves.
 *
 * @param space Holds the forecast, until it is used again.
 * @throws RangeError if a value is not finite, which is a fault of ours.
 */
export function derive(curves: Curves, layout: VectorLayout, space = new Scratch()): Ensemble {
  const { study } = layout;
  const forecast = { ...study, values: space.doubles(study.values.rows, study.values.columns) };
  const [positions, done] = [indexVectors(study), new Set<string>()];
  const calendar = sourceOf(curves, layout);

  const reported: CurveSource = (name) => {
    const into = positions.has(name) ? curvesOf(forecast, positions.get(name)!) : undefined;
    if (into && done.has(name)) return into;
    const rule = layout.rules.get(name);
    // A total follows the calendar-day rate, and anything else the rates as the simulator reports them.
    const own = rule
      ? byRule(name, rule, 'rate' in rule ? calendar : reported, layout, layout.reported)
      : asSnapshots(name, curves.get(name)!, layout);
    if (!Number.isFinite(sumOf(own.data))) throw new RangeError(`The forecast of ${name} is not finite.`);
    into?.data.set(own.data);
    done.add(name);
    return into ?? own;
  };
  for (const { name } of study.vectors) reported(name);
  return forecast;
}

/** Any vector on the terms on which `auto` works, with calendar-day rates where the history gives volumes. */
export function sourceOf(curves: Curves, layout: VectorLayout): CurveSource {
  const source: CurveSource = (name) =>
    curves.get(name) ?? byRule(name, layout.rules.get(name)!, source, layout, layout.prior);
  return source;
}

/** Lets `change` work on copies of these rates where they are sums, and passes what it did on to their parts, in proportion. */
export function changeRates(
  names: Iterable<string>,
  curves: Curves,
  layout: VectorLayout,
  change: (own: Curves) => void,
): void {
  const source = sourceOf(curves, layout);
  const own = new Map(Array.from(names, (name) => [name, source(name)]));
  const sums = [...own].flatMap(([name, before]) =>
    curves.has(name) ? [] : { name, before: copyOf(before) },
  );
  change(own);
  for (const { name, before } of sums) {
    for (const part of partsOf(name, layout)) scaleAs(curves.get(part)!, before, own.get(name)!);
  }
}

/** The independent rates of which a rate is made. */
export function partsOf(name: string, layout: VectorLayout): readonly string[] {
  const rule = layout.rules.get(name);
  if (!rule) return [name];
  return ('sumOf' in rule ? rule.sumOf : 'parts' in rule ? rule.parts : [rule.rate]).flatMap((part) =>
    partsOf(part, layout),
  );
}

/** Multiplies curves by `after` over `before`, in place. */
export function scaleAs({ data }: Matrix, before: Matrix, after: Matrix): void {
  for (let i = 0; i < data.length; i++) if (before.data[i] > 0) data[i] *= after.data[i] / before.data[i];
}

function byRule(
  name: string,
  rule: Rule,
  source: CurveSource,
  layout: VectorLayout,
  prior: Ensemble,
): Matrix {
  if ('parts' in rule) {
    const [first, second] = rule.parts.map(source);
    // A shut well has no ratio, though a simulator's rounding may leave it a trickle.
    const [result, least] = [
      copyOf(first),
      TRICKLE * first.data.reduce((most, value) => Math.max(most, value), 0),
    ];
    for (let i = 0; i < first.data.length; i++)
      result.data[i] = first.data[i] + second.data[i] > least ? rule.of(first.data[i], second.data[i]) : 0;
    return result;
  }
  const own = priorCurves(prior, name);
  if ('rate' in rule)
    return accumulate(
      follow(
        incrementsOf(own),
        priorCurves(layout.prior, rule.rate),
        source(rule.rate),
        periodLengths(prior),
      ),
    );

  const [after, before] = [
    sumMatrices(rule.sumOf.map(source)),
    (): Matrix => sumMatrices(rule.sumOf.map((part) => priorCurves(prior, part))),
  ];
  if (isExactOnce(prior, name, () => nearlyEqual(before(), own, SUM_TOLERANCE))) return after;
  const isTotal = prior.vectors[indexVectors(prior).get(name)!].kind === 'total';
  return isTotal
    ? accumulate(follow(incrementsOf(own), incrementsOf(before()), incrementsOf(after)))
    : follow(own, before(), after);
}

function asSnapshots(name: string, rates: Matrix, { reported, prior }: VectorLayout): Matrix {
  const isRate = prior.vectors[indexVectors(prior).get(name)!].kind === 'rate';
  return isRate && prior !== reported
    ? follow(priorCurves(reported, name), priorCurves(prior, name), rates)
    : rates;
}

/**
 * What becomes of curves that go with others, as a period's volume goes with its rate, when those move from `before` to
 * `after`. They keep the members' mean ratio. A member keeps what sets it apart, but that fades as it falls to zero.
 *
 * @param plain The ratio at each date where no member has any flow, as before the first water. By default 1.
 */
function follow(own: Matrix, before: Matrix, after: Matrix, plain?: ArrayLike<number>): Matrix {
  const result = copyOf(own);
  for (let t = 0; t < own.rows; t++) {
    const [row, from, to] = [rowOf(result, t), rowOf(before, t), rowOf(after, t)];
    const ratio = sumOf(from) > 0 ? sumOf(row) / sumOf(from) : (plain?.[t] ?? 1);
    for (let j = 0; j < row.length; j++) {
      if (to[j] < from[j]) row[j] *= Math.max(0, to[j]) / from[j] || 0;
      else row[j] += ratio * (to[j] - from[j]);
    }
  }
  return result;
}

function accumulate(increments: Matrix): Matrix {
  const { data, columns } = increments;
  for (let i = columns; i < data.length; i++) data[i] += data[i - columns];
  return increments;
}
