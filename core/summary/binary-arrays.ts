// A header record (name, count, type) and blocks of data. Each record is big-endian, between two copies of
// its length in bytes.
import { readSync } from 'node:fs';
import { blockLength, checkCount, damaged, type EclipseArray, isText, widthOf } from './arrays.js';

const HEADER_BYTES = 24;
const WINDOW_BYTES = 1 << 17;

/** A window that slides over an open file, so that memory does not grow with the file. */
export class BinaryFile {
  readonly buffer = Buffer.allocUnsafeSlow(WINDOW_BYTES);
  readonly view = new DataView(this.buffer.buffer);
  private from = 0;
  private to = 0;

  constructor(
    readonly path: string,
    private readonly descriptor: number,
    readonly size: number,
  ) {}

  /** Brings these bytes of the file into the window, and gives their place in it. */
  load(position: number, length: number): number {
    if (position < this.from || position + length > this.to) {
      // After a leap the next read is likely to be far off too, so reading ahead would be wasted.
      const isLeap = Math.abs(position - this.to) > WINDOW_BYTES / 8;
      const wanted = isLeap ? Math.max(length, WINDOW_BYTES / 16) : WINDOW_BYTES;
      this.from = position;
      this.to = position + readSync(this.descriptor, this.buffer, 0, wanted, position);
      if (position + length > this.to) throw damaged(this.path, `it ends at byte ${this.to}`);
    }
    return position - this.from;
  }

  /** Loads a record that must have this length, and gives the place of its content. */
  record(position: number, length: number): number {
    const at = this.load(position, length + 8);
    if (this.view.getInt32(at) === length && this.view.getInt32(at + 4 + length) === length) return at + 4;
    throw damaged(this.path, `the record at byte ${position} has a wrong length`);
  }
}

export function* binaryArrays(file: BinaryFile): Generator<EclipseArray> {
  for (let position = 0; !isOnlyBlanks(file, position);) {
    const at = file.record(position, 16);
    const [name, type] = [wordAt(file, at, 8), wordAt(file, at + 12, 4)];
    const count = file.view.getInt32(at + 8);
    const width = widthOf(type);
    if (width === undefined) throw damaged(file.path, `the array at byte ${position} has no known type`);
    checkCount(file.path, name, count);

    const array = new BinaryArray(file, name, type, width === 0 ? 0 : count, width, position + HEADER_BYTES);
    position = array.end;
    if (position > file.size) throw damaged(file.path, `it ends inside ${name}, at byte ${file.size}`);
    yield array;
  }
}

/** Editors and file transfers append a line end. */
function isOnlyBlanks(file: BinaryFile, position: number): boolean {
  const rest = file.size - position;
  if (rest >= HEADER_BYTES) return false;
  const at = file.load(position, rest);
  return file.buffer.toString('latin1', at, at + rest).trim() === '';
}

function wordAt({ buffer }: BinaryFile, at: number, length: number): string {
  let word = '';
  for (let i = at; i < at + length && buffer[i] !== 0x20; i++) word += String.fromCharCode(buffer[i]);
  return word;
}

class BinaryArray implements EclipseArray {
  private readonly perBlock: number;

  constructor(
    private readonly file: BinaryFile,
    readonly name: string,
    private readonly type: string,
    readonly count: number,
    private readonly width: number,
    private readonly start: number,
  ) {
    this.perBlock = blockLength(type);
  }

  get end(): number {
    return this.start + this.count * this.width + 8 * Math.ceil(this.count / this.perBlock);
  }

  numbers(positions?: readonly number[]): Float64Array {
    const { type, width, perBlock } = this;
    if (isText(type)) throw damaged(this.file.path, `${this.name} holds text where numbers belong`);
    const { view } = this.file;
    const [isReal, isDouble] = [type === 'REAL', type === 'DOUB'];
    const numbers = new Float64Array(positions?.length ?? this.count);
    for (let i = 0, first = -Infinity, block = 0; i < numbers.length; i++) {
      const position = positions ? positions[i] : i;
      if (position < first || position >= first + perBlock) {
        first = position - (position % perBlock);
        block = this.loadBlock(first);
      }
      const at = block + (position - first) * width;
      numbers[i] = isReal ? view.getFloat32(at) : isDouble ? view.getFloat64(at) : view.getInt32(at);
    }
    return numbers;
  }

  bytes(): { data: Buffer; width: number } {
    const { count, width, perBlock } = this;
    const data = Buffer.allocUnsafe(count * width);
    for (let first = 0; first < count; first += perBlock) {
      const at = this.loadBlock(first);
      this.file.buffer.copy(data, first * width, at, at + Math.min(perBlock, count - first) * width);
    }
    return { data, width };
  }

  private loadBlock(first: number): number {
    const position = this.start + first * this.width + (8 * first) / this.perBlock;
    return this.file.record(position, Math.min(this.perBlock, this.count - first) * this.width);
  }
}
