import { type Matrix, zeros } from './matrix.js';
import { normalLevels } from './normal.js';
import { hashLabels, type Label, scramble } from './random.js';

/**
 * Random numbers for all members at once. Each depends on the seed, its labels, its row and its member's lot alone. So
 * every plan for a field gets the same ones, and a member's draw can be made again from its lot.
 */
export class Draws {
  readonly #shared = new Map<string, Float64Array>();

  constructor(
    readonly seed: number,
    readonly lots: Int32Array,
  ) {}

  /** The `round`th set of lots for so many members. */
  static of(seed: number, members: number, round = 0): Draws {
    return new Draws(
      seed,
      new Int32Array(members).map((_, j) => round * members + j),
    );
  }

  /** Between 0 and 1, and never either. */
  uniforms(rows: number, ...labels: Label[]): Matrix {
    return this.#fill(rows, labels);
  }

  normals(rows: number, ...labels: Label[]): Matrix {
    return this.#fill(rows, labels, normalLevels());
  }

  /** Normal numbers that have a share of their variance in common with all others of their kind. */
  partlyShared(rows: number, share: number, kind: string, name: string): Matrix {
    const key = `${rows} ${kind}`;
    if (!this.#shared.has(key)) this.#shared.set(key, this.normals(rows, kind).data);
    const [own, common, ofOwn, ofCommon] = [
      this.normals(rows, kind, name),
      this.#shared.get(key)!,
      Math.sqrt(1 - share),
      Math.sqrt(share),
    ];
    for (let i = 0; i < common.length; i++) own.data[i] = ofOwn * own.data[i] + ofCommon * common[i];
    return own;
  }

  #fill(rows: number, labels: readonly Label[], levels?: Float64Array): Matrix {
    const [a, b] = hashLabels([this.seed, ...labels]);
    const [numbers, lots] = [zeros(rows, this.lots.length), this.lots.map((lot) => scramble(lot ^ a))];
    const { data } = numbers;
    for (let row = 0, i = 0; row < rows; row++) {
      const ofRow = scramble(row + b);
      for (let j = 0; j < lots.length; j++) {
        const word = scramble((lots[j] + ofRow) | 0);
        data[i++] = levels ? levels[word & (levels.length - 1)] : (word + 2 ** 31 + 0.5) / 2 ** 32;
      }
    }
    return numbers;
  }
}
