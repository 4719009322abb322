// Batches as bytes for a temporary file: a header of lengths, and then each buffer as it lies in memory.
import { bytesOf, type TypedArrayClass, viewAs } from '../../base/bytes.js';
import { childrenOf, type DataType, type Field } from '../../schema/types.js';
import { type Batch, type Data, layoutOf, makeData, rebase } from '../../vector/data.js';
import { MIN_ENTRY_USES } from '../../vector/join.js';
import { flatten } from '../../vector/take.js';

/** Buffers start at multiples of this, so that they can be used where they are read. */
const ALIGNMENT = 8;
const PADDING = new Uint8Array(ALIGNMENT);
const padded = (length: number): number => Math.ceil(length / ALIGNMENT) * ALIGNMENT;

const INDEX_ARRAYS: Readonly<Record<number, TypedArrayClass>> = { 1: Uint8Array, 2: Uint16Array, 4: Int32Array };

/** The parts of a block: the number of words in its header, those words, and the buffers that they describe. */
export function encodeBlock(fields: readonly Field[], batch: Batch): Uint8Array[] {
  const header = [0, batch.length];
  const parts: Uint8Array[] = [];
  const addBuffer = (view: ArrayBufferView | null): void => {
    const size = view?.byteLength ?? 0;
    header.push(size);
    if (view) parts.push(bytesOf(view));
    if (size < padded(size)) parts.push(PADDING.subarray(0, padded(size) - size));
  };
  const addData = (type: DataType, given: Data): void => {
    const isSparse = given.dictionary && given.dictionary.length * MIN_ENTRY_USES > given.length;
    const { length, nullCount, validity, values, offsets, children, dictionary } = isSparse
      ? flatten(type, given)
      : given;
    header.push(length, nullCount, dictionary ? values.BYTES_PER_ELEMENT : 0);
    addBuffer(validity);
    addBuffer(offsets && rebase(offsets));
    addBuffer(offsets && children.length === 0 ? values.subarray(offsets[0], offsets[length]) : values);
    if (dictionary) addData(type, dictionary);
    for (const [i, child] of children.entries()) addData(childrenOf(type)[i].type, child);
  };
  for (const [i, { type }] of fields.entries()) addData(type, batch.columns[i]);
  header[0] = header.length;
  return [bytesOf(Float64Array.from(header)), ...parts];
}

/** The reverse of {@link encodeBlock}. The batch's buffers are views of the bytes. */
export function decodeBlock(fields: readonly Field[], bytes: Uint8Array): Batch {
  const header = viewAs(Float64Array, bytes);
  let [word, at] = [2, 8 * header[0]];
  const nextBuffer = (): Uint8Array => {
    const [start, size] = [at, header[word++]];
    at += padded(size);
    return bytes.subarray(start, start + size);
  };
  const nextData = (type: DataType): Data => {
    const [length, nullCount, indexWidth] = [header[word++], header[word++], header[word++]];
    const [validity, offsets, values] = [nextBuffer(), nextBuffer(), nextBuffer()];
    return makeData(length, {
      nullCount,
      validity,
      offsets: offsets.length > 0 ? viewAs(Int32Array, offsets) : null,
      values: viewAs(INDEX_ARRAYS[indexWidth] ?? layoutOf(type).array, values),
      dictionary: indexWidth > 0 ? nextData(type) : null,
      children: childrenOf(type).map((child) => nextData(child.type)),
    });
  };
  return { length: header[1], columns: fields.map(({ type }) => nextData(type)) };
}
