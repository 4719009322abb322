// Copies that choose, repeat or join values.

import type { Arena } from '../base/arena.js';
import { bytesOf, viewAs } from '../base/bytes.js';
import { ParquetError } from '../base/errors.js';
import { MAX_BUFFER_BYTES } from '../base/limits.js';
import { appendIndexed } from '../encoding/dictionary.js';
import { ValueSink } from '../encoding/sink.js';
import { copyBits, getBit, newBitmap, setBits } from '../kernels/bitmap.js';
import { decoders } from '../kernels/decode.js';
import type { Indexes } from '../kernels/values.js';
import { childrenOf, type DataType } from '../schema/types.js';
import { type Data, fromSlots, layoutOf, makeData, nullData, sliceData, slotsOf } from './data.js';

/** Refuses a buffer that 32-bit offsets cannot address. */
export function checkBufferSize(bytes: number): void {
  if (bytes <= MAX_BUFFER_BYTES) return;
  throw new ParquetError(
    'LIMIT',
    `one buffer of ${bytes} bytes is past the 2 GiB that it can hold. Use smaller batches.`,
  );
}

function takeBits(bitmap: Uint8Array, indexes: Indexes): Uint8Array {
  const taken = newBitmap(indexes.length);
  for (let i = 0; i < indexes.length; i++) taken[i >>> 3] |= getBit(bitmap, indexes[i]) << (i & 7);
  return taken;
}

function gather(
  type: DataType,
  source: Data,
  indexes: Indexes,
  validity: Uint8Array | null,
  approve: Approve,
  arena?: Arena,
): Data {
  const layout = layoutOf(type);
  if (layout.form === 'bits') {
    return makeData(indexes.length, { validity, values: takeBits(source.values as Uint8Array, indexes) });
  }
  const sink = new ValueSink(layout.width, approve, undefined, arena);
  appendIndexed(slotsOf(source, layout.width), indexes, validity, sink);
  return fromSlots(sink.seal(), layout, validity);
}

type Approve = (bytes: number) => void;

/** Whether each index is one more than that before it. */
export function countsUp(indexes: Indexes): boolean {
  const first = indexes[0];
  for (let i = 1; i < indexes.length; i++) if (indexes[i] !== first + i) return false;
  return true;
}

/**
 * The part of its dictionary that some data equals, if its indexes count up. Writers leave such a dictionary where all
 * the values differ, as long texts do. Numbers are left to be copied, since users change the typed arrays that they get.
 */
export function runOfEntries(type: DataType, { length, values, validity, dictionary }: Data): Data | undefined {
  if (!dictionary?.offsets || validity || length === 0 || !countsUp(values as Indexes)) return undefined;
  const first = values[0] as number;
  return sliceData(type, dictionary, first, first + length);
}

/** The same values without a dictionary. Children keep theirs. `approve` may refuse an allocation by throwing. */
export function flatten(type: DataType, data: Data, approve: Approve = checkBufferSize, arena?: Arena): Data {
  if (!data.dictionary) return data;
  return (
    runOfEntries(type, data) ?? gather(type, data.dictionary, data.values as Indexes, data.validity, approve, arena)
  );
}

/** Lists of this many numbers on average are copied faster whole than a number at a time. */
const LONG_LIST = 16;

/** The elements of the lists at some indexes. `offsets` are those of the result. */
function takeElements(type: DataType, child: Data, from: Int32Array, indexes: Int32Array, offsets: Int32Array): Data {
  const total = offsets[indexes.length];
  const { form, array, width } = layoutOf(type);
  if (form === 'fixed' && !child.dictionary && !child.validity && total >= LONG_LIST * indexes.length) {
    checkBufferSize(total * width);
    const [source, bytes] = [bytesOf(child.values), new Uint8Array(total * width)];
    for (let i = 0; i < indexes.length; i++)
      bytes.set(source.subarray(from[indexes[i]] * width, from[indexes[i] + 1] * width), offsets[i] * width);
    return makeData(total, { values: viewAs(array, bytes) });
  }
  const inner = new Int32Array(total);
  for (let i = 0; i < indexes.length; i++) {
    for (let to = offsets[i], at = from[indexes[i]]; to < offsets[i + 1]; ) inner[to++] = at++;
  }
  return takeData(type, child, inner);
}

/** The values at some indexes, in that order. */
export function takeData(type: DataType, data: Data, indexes: Int32Array): Data {
  const { length } = indexes;
  const validity = data.validity && takeBits(data.validity, indexes);
  if (data.dictionary) {
    const values = new (data.values.constructor as Int32ArrayConstructor)(length);
    if (length > 0) decoders().gather(bytesOf(data.values), values.BYTES_PER_ELEMENT, indexes, bytesOf(values));
    return makeData(length, { validity, values, dictionary: data.dictionary });
  }
  switch (layoutOf(type).form) {
    case 'null':
      return nullData(type, length);
    case 'struct': {
      const children = childrenOf(type).map((child, i) => takeData(child.type, data.children[i], indexes));
      return makeData(length, { validity, children });
    }
    case 'repeated': {
      const from = data.offsets as Int32Array;
      const offsets = new Int32Array(length + 1);
      let total = 0;
      for (let i = 0; i < length; i++) {
        total += from[indexes[i] + 1] - from[indexes[i]];
        offsets[i + 1] = total;
      }
      checkBufferSize(total);
      const children = childrenOf(type).map((child, i) =>
        takeElements(child.type, data.children[i], from, indexes, offsets),
      );
      return makeData(length, { validity, offsets, children });
    }
    default:
      return gather(type, data, indexes, validity, checkBufferSize);
  }
}

/** Joins bitmaps, of which `null` stands for all ones. */
function concatBits(chunks: readonly Data[], length: number, bitsOf: (data: Data) => Uint8Array | null): Uint8Array {
  const joined = newBitmap(length);
  let at = 0;
  for (const chunk of chunks) {
    const bits = bitsOf(chunk);
    if (bits) copyBits(bits, 0, joined, at, chunk.length);
    else setBits(joined, at, at + chunk.length);
    at += chunk.length;
  }
  return joined;
}

export function concatValidity(chunks: readonly Data[], length: number): Uint8Array | null {
  return chunks.some((chunk) => chunk.validity) ? concatBits(chunks, length, (chunk) => chunk.validity) : null;
}

function concatOffsets(chunks: readonly Data[], length: number): Int32Array {
  const joined = new Int32Array(length + 1);
  let at = 0;
  for (const chunk of chunks) {
    const offsets = chunk.offsets as Int32Array;
    const shift = joined[at] - offsets[0];
    checkBufferSize(offsets[chunk.length] + shift);
    for (let i = 1; i <= chunk.length; i++) joined[++at] = offsets[i] + shift;
  }
  return joined;
}

/** Joins chunks into one. Several lose their dictionaries. */
export function concatData(type: DataType, parts: readonly Data[]): Data {
  if (parts.length <= 1) return parts[0] ?? nullData(type, 0);
  const chunks = parts.map((part) => flatten(type, part));
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  const { form, array, width } = layoutOf(type);
  const validity = concatValidity(chunks, length);
  if (form === 'bits') {
    return makeData(length, { validity, values: concatBits(chunks, length, (chunk) => chunk.values as Uint8Array) });
  }
  const offsets = form === 'variable' || form === 'repeated' ? concatOffsets(chunks, length) : null;
  if (form !== 'variable' && form !== 'fixed') {
    const column = (i: number): Data[] => chunks.map((chunk) => chunk.children[i]);
    return makeData(length, {
      validity,
      offsets,
      children: childrenOf(type).map((c, i) => concatData(c.type, column(i))),
    });
  }
  const bytes = new Uint8Array(offsets ? offsets[length] : length * width);
  let at = 0;
  for (const chunk of chunks) {
    const part = bytesOf(chunk.values).subarray(chunk.offsets?.[0] ?? 0, chunk.offsets?.[chunk.length]);
    bytes.set(part, at);
    at += part.length;
  }
  return makeData(length, { validity, offsets, values: viewAs(array, bytes) });
}

/** A copy that shares no buffer with the original. */
export function copyData(type: DataType, data: Data): Data {
  if (!data.dictionary) return concatData(type, [data, nullData(type, 0)]);
  const validity = data.validity?.slice();
  return makeData(data.length, { validity, values: data.values.slice(), dictionary: copyData(type, data.dictionary) });
}
