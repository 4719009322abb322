// The buffers of an Arrow JS chunk, checked: the library itself checks nothing.

import { bytesOf, NO_BYTES, unclearedBytes, viewAs } from '../../base/bytes.js';
import { ParquetError } from '../../base/errors.js';
import { getBit, sliceBits } from '../../kernels/bitmap.js';
import { passes } from '../../kernels/passes.js';
import type { DataType } from '../../schema/types.js';
import type { Place } from '../../values/conform.js';
import { checkBufferSize } from '../../vector/take.js';
import { arrowWidth, wordsToNumber } from './import-values.js';
import { type ArrowChunk, type ArrowType, isLarge, isView, TypeId } from './shapes.js';

/** Some values of an Arrow chunk, with their type on both sides. */
export interface Source {
  readonly chunk: ArrowChunk;
  readonly from: ArrowType;
  readonly to: DataType;
  readonly start: number;
  readonly length: number;
  readonly place: Place;
}

/** The size of one view of text or bytes. */
export const VIEW_BYTES = 16;
/** The longest value that lies within its view. */
export const MAX_INLINE_BYTES = 12;

/** The error for Arrow data that contradicts itself. */
export function malformed({ place }: { readonly place: Pick<Place, 'column'> }, what: string): ParquetError {
  return new ParquetError('ARGUMENT', `the Arrow data is malformed: ${what}. Check how it was made.`, {
    column: place.column,
  });
}

/** The bytes of each value in the chunk's `values`, or 0 if they have no fixed width. */
export function widthOf({ from, to }: Source): number {
  if (from.indices) return (from.indices.bitWidth as number) / 8;
  return isView(from) ? VIEW_BYTES : arrowWidth(from, to);
}

/** The bytes of the values, views or indexes. */
export function valueBytes(source: Source): Uint8Array {
  const { chunk, start, length } = source;
  const width = widthOf(source);
  return bytesOf(chunk.values ?? NO_BYTES).subarray(start * width, (start + length) * width);
}

/** How many values the chunk's buffers hold. */
export function capacityOf(source: Source): number {
  const { chunk, from, to } = source;
  const [bytes, width] = [chunk.values?.byteLength ?? 0, widthOf(source)];
  if (width > 0) return Math.floor(bytes / width);
  if (to.kind === 'boolean') return 8 * bytes - chunk.offset;
  if (from.typeId === TypeId.Struct || from.typeId === TypeId.FixedSizeList) return chunk.length;
  const [words, step] = [viewAs(Int32Array, chunk.valueOffsets ?? NO_BYTES), isLarge(from) ? 2 : 1];
  let count = Math.min(chunk.length, words.length / step - 1);
  // A builder leaves zeros after its last offset, which are no offsets of the nulls that are added later.
  const bitmap = chunk.nullCount > 0 ? chunk.nullBitmap : undefined;
  while (bitmap && count > 0 && words[count * step] === 0 && !getBit(bitmap, chunk.offset + count - 1)) count--;
  return count;
}

/** The bitmap of the values, or `null` if the chunk has no nulls. */
export function validityOf(source: Source): Uint8Array | null {
  const { chunk, start, length } = source;
  if (chunk.nullCount <= 0 || !chunk.nullBitmap?.length) return null;
  const end = chunk.offset + start + length;
  if (end > 8 * chunk.nullBitmap.length) throw malformed(source, 'its null bitmap is too short');
  return sliceBits(bytesOf(chunk.nullBitmap), chunk.offset + start, end);
}

/** The offsets, which count from `base`, checked against the `size` of what they point into. */
export function offsetsOf(source: Source, size: number): { offsets: Int32Array; base: number } {
  const { chunk, from, start, length } = source;
  const words = viewAs(Int32Array, chunk.valueOffsets as ArrayBufferView);
  let offsets: Int32Array = words.subarray(start, start + length + 1);
  let base = 0;
  if (isLarge(from)) {
    base = wordsToNumber(words, 2 * start);
    checkBufferSize(wordsToNumber(words, 2 * (start + length)) - base);
    offsets = viewAs(Int32Array, unclearedBytes(4 * (length + 1)));
  }
  const inOrder = isLarge(from)
    ? passes().narrowOffsets(words.subarray(2 * start), offsets)
    : passes().neverFalls(offsets);
  if (!inOrder || base + offsets[0] < 0 || base + offsets[length] > size) {
    throw malformed(source, 'its offsets are out of order or out of range');
  }
  return { offsets, base };
}

const BUFFER_PARAMETERS = [
  'typeId',
  'bitWidth',
  'isSigned',
  'precision',
  'scale',
  'unit',
  'byteWidth',
  'listSize',
] as const;

/** Whether two types give their own buffers one meaning. Arrow JS never checks a batch's data against its schema. */
export function sameBuffers(a: ArrowType, b: ArrowType): boolean {
  if (a === b) return true;
  if (a.indices && b.indices) return sameBuffers(a.indices, b.indices);
  return BUFFER_PARAMETERS.every((name) => a[name] === b[name]);
}
