import { copyOf, type Matrix } from '../linalg/matrix.js';
import { clip, type Limits, limitsOf } from './limits.js';
import type { Scene } from './scene.js';

/** A posterior in the making: the primary vectors, which begin as the prior's, and what each must stay within. */
export class Draft {
  /** Laid out as the scene's problem is. */
  readonly values: Matrix;
  /** The position of the first date that held-out members fill. */
  readonly from: number;
  readonly #scene: Scene;
  readonly #limits: Limits[] = [];

  constructor(scene: Scene, from: number) {
    this.values = copyOf(scene.problem.prior);
    this.from = from;
    this.#scene = scene;
    for (const { vector, ...bounds } of scene.balance.primary) {
      this.#limits[vector] = limitsOf(this.curves(vector), bounds);
    }
  }

  /** A vector's dates by members, as a view. */
  curves(vector: number): Matrix {
    return this.#scene.curvesIn(this.values, vector);
  }

  limits(vector: number): Limits {
    return this.#limits[vector];
  }

  /** Brings a vector's curves, or others for its first dates, within its limits. */
  clip(vector: number, curves: Matrix = this.curves(vector)): void {
    clip(curves, this.#limits[vector]);
  }
}
