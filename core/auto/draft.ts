import { copyOf, type Matrix } from '../linalg/matrix.js';
import { clip, type Limits } from './limits.js';
import type { Scene } from './scene.js';

/** A posterior in the making: the primary vectors, which begin as the prior's. */
export class Draft {
  /** Laid out as the scene's problem is. */
  readonly values: Matrix;
  readonly #scene: Scene;

  constructor(scene: Scene) {
    this.values = copyOf(scene.problem.prior);
    this.#scene = scene;
  }

  /** A vector's dates by members, as a view. */
  curves(vector: number): Matrix {
    return this.#scene.curvesIn(this.values, vector);
  }

  limits(vector: number): Limits {
    return this.#scene.limits(vector);
  }

  clip(vector: number): void {
    clip(this.curves(vector), this.limits(vector));
  }
}
