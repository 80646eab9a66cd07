import { parseFlow } from '../forecast/flows.js';
import { sumOf } from '../forecast/integrate.js';
import { type Matrix, rowOf, zeros } from '../linalg/matrix.js';
import type { Scene } from './scene.js';

/** A quantity of the whole field, with the primary vectors that add up to it. */
export interface Stream {
  readonly vector: number;
  readonly parts: readonly number[];
}

/** The field rates that are sums of wells, and the field's own primary vectors, where they are uncertain. */
export function streamsOf(scene: Scene): Stream[] {
  const sums = new Map(
    scene.balance.derived.flatMap((rule) => ('sumOf' in rule ? [[rule.vector, rule.sumOf]] : [])),
  );
  return scene.places
    .flatMap(({ isField, vectors }) => (isField ? vectors : []))
    .map((vector) => ({ vector, parts: sums.get(vector) ?? [vector] }))
    .filter(({ parts }) => parts.every((part) => scene.isPrimary(part)));
}

/** Whether a stream is oil, water or gas that the field produces. */
export function isProduced({ given }: Scene, { vector }: Stream): boolean {
  return /^[OWG]P$/.test(parseFlow(given.prior.vectors[vector].name)?.stream ?? '');
}

/** A stream's dates by members, from values that are laid out as the problem is. */
export function streamCurves(scene: Scene, { parts }: Stream, values: Matrix): Matrix {
  return sumOf(parts.map((part) => scene.curvesIn(values, part)));
}

/** The integral of each member's curve over the dates after the history, as one row. */
export function remainingOf({ given, future }: Scene, curves: Matrix): Matrix {
  const { dates } = given.prior;
  const sums = zeros(1, curves.columns);
  for (let t = future; t < dates.length; t++) {
    const period = dates[t] - dates[t - 1];
    rowOf(curves, t).forEach((value, j) => (sums.data[j] += period * value));
  }
  return sums;
}
