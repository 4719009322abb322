// A column chunk's values, left in the parts that they came in. Joining those would be a pass over memory of its own.

import { NO_BYTES, Scratch } from '../base/bytes.js';
import { copyInto, isShared } from '../kernels/copy.js';
import { encoders } from '../kernels/encode.js';
import type { DictionaryLimits } from '../kernels/encode-plain.js';
import { passes } from '../kernels/passes.js';
import { bytesBetween, sliceValues, type Values } from '../kernels/values.js';
import { checkBufferSize } from '../vector/take.js';
import { placeAmong } from '../vector/take-chunks.js';
import { type ChunkValues, type Dictionary, plainBytes } from './chunk-values.js';

const scratch = { bytes: new Scratch(), offsets: new Scratch(), indexes: new Scratch() };

function join(slices: readonly Values[], count: number, size: number): Values {
  const bytes = scratch.bytes.take(Uint8Array, size);
  const offsets = slices[0].offsets && scratch.offsets.take(Int32Array, count + 1);
  let [index, at] = [0, 0];
  for (const slice of slices) {
    const own = bytesBetween(slice, 0, slice.count);
    copyInto(bytes, at, own);
    if (offsets)
      passes().shiftOffsets(slice.offsets as Int32Array, at, offsets.subarray(index, index + slice.count + 1));
    index += slice.count;
    at += own.length;
  }
  return { count, width: slices[0].width, bytes, offsets };
}

export class ValueParts implements ChunkValues {
  readonly count: number;
  readonly width: number;
  /** The number of values before each part. */
  readonly #starts: number[] = [];
  /** Their size in PLAIN. */
  readonly #sizes: number[] = [];

  /** There is one part at least, and all are of one width. */
  constructor(private readonly parts: readonly Values[]) {
    let [count, size] = [0, 0];
    for (const part of parts) {
      this.#starts.push(count);
      this.#sizes.push(size);
      count += part.count;
      size += plainBytes(part);
    }
    this.count = count;
    this.width = parts[0].width;
    checkBufferSize(size - (parts[0].offsets ? 4 * count : 0));
  }

  #sizeBefore(index: number): number {
    const part = placeAmong(this.#starts, index);
    return this.#sizes[part] + plainBytes(this.parts[part], 0, index - this.#starts[part]);
  }

  plainBytes(start: number, end: number): number {
    return this.#sizeBefore(end) - this.#sizeBefore(start);
  }

  slice(start: number, end: number): Values {
    const slices: Values[] = [];
    for (let part = placeAmong(this.#starts, start), at = start; at < end || slices.length === 0; part++) {
      const first = this.#starts[part];
      const stop = Math.min(end, first + this.parts[part].count);
      slices.push(sliceValues(this.parts[part], at - first, stop - first));
      at = stop;
    }
    const [{ bytes, offsets }] = slices;
    // Values of a fixed width are copied more than once on their way to a page, which is slow from shared memory.
    if (slices.length === 1 && (offsets || !isShared(bytes))) return slices[0];
    return join(slices, end - start, this.plainBytes(start, end) - (offsets ? 4 * (end - start) : 0));
  }

  toDictionary(limits: DictionaryLimits): Dictionary | undefined {
    const indexes = scratch.indexes.take(Int32Array, this.count);
    const entries = encoders().buildDictionary(this.parts, limits, indexes);
    return entries && { entries, indexes };
  }
}

/** No values at all. While it lives, so does V8's code for the class. */
export const NO_VALUES: ChunkValues = new ValueParts([{ count: 0, width: 1, bytes: NO_BYTES, offsets: null }]);
