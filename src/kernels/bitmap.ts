// Bitmaps in Arrow's order, which is also Parquet's: bit 0 is the lowest of byte 0. Bits past the length are arbitrary.
import { dataViewOf, readUint32 } from '../base/bytes.js';

/** A bitmap of `length` zeros. */
export function newBitmap(length: number): Uint8Array {
  return new Uint8Array(Math.ceil(length / 8));
}

/** The bit at an index, as 0 or 1. */
export function getBit(bitmap: Uint8Array, index: number): number {
  return (bitmap[index >>> 3] >> (index & 7)) & 1;
}

export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >>> 3] |= 1 << (index & 7);
}

/** Sets bits [start, end). */
export function setBits(bitmap: Uint8Array, start: number, end: number): void {
  for (; start < end && (start & 7) !== 0; start++) setBit(bitmap, start);
  for (; start < end && (end & 7) !== 0; end--) setBit(bitmap, end - 1);
  if (end - start > 256) bitmap.fill(0xff, start >>> 3, end >>> 3);
  else for (let byte = start >>> 3; byte < end >>> 3; byte++) bitmap[byte] = 0xff;
}

/** The number of ones among bits [start, end). */
export function countBits(bitmap: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (; start < end && (start & 7) !== 0; start++) count += getBit(bitmap, start);
  for (; start < end && ((end - start) & 31) !== 0; end--) count += getBit(bitmap, end - 1);
  for (let at = start >>> 3; at < end >>> 3; at += 4) {
    let word = bitmap[at] | (bitmap[at + 1] << 8) | (bitmap[at + 2] << 16) | (bitmap[at + 3] << 24);
    word = (word - ((word >>> 1) & 0x55555555)) | 0;
    word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
    count += Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
  }
  return count;
}

/** The positions of the ones among the first `length` bits. */
export function positionsOfBits(bitmap: Uint8Array, length: number): Int32Array {
  const positions = new Int32Array(countBits(bitmap, 0, length));
  for (let word = 0, at = 0; at < positions.length; word += 4) {
    for (let bits = readUint32(bitmap, word) | 0; bits !== 0 && at < positions.length; bits &= bits - 1)
      positions[at++] = 8 * word + 31 - Math.clz32(bits & -bits);
  }
  return positions;
}

/** Copies `length` bits to a place in `target` that is still zero. */
export function copyBits(source: Uint8Array, from: number, target: Uint8Array, to: number, length: number): void {
  const end = to + length;
  for (; to < end && (to & 7) !== 0; to++, from++) target[to >>> 3] |= getBit(source, from) << (to & 7);
  const shift = from & 7;
  if (shift === 0) {
    const whole = (end - to) & ~7;
    if (whole > 0) target.set(source.subarray(from >>> 3, (from + whole) >>> 3), to >>> 3);
    to += whole;
    from += whole;
  } else {
    for (; to + 8 <= end; to += 8, from += 8) {
      target[to >>> 3] = (source[from >>> 3] | (source[(from >>> 3) + 1] << 8)) >> shift;
    }
  }
  for (; to < end; to++, from++) target[to >>> 3] |= getBit(source, from) << (to & 7);
}

/** Bits [start, end) as a bitmap of their own, which is a view where they start on a byte. */
export function sliceBits(bitmap: Uint8Array, start: number, end: number): Uint8Array {
  if ((start & 7) === 0) return bitmap.subarray(start >>> 3, Math.ceil(end / 8));
  const slice = newBitmap(end - start);
  copyBits(bitmap, start, slice, 0, end - start);
  return slice;
}

/** Packs bytes that are 0 or 1 into a bitmap. */
export function packBits(flags: Uint8Array, length: number = flags.length): Uint8Array {
  const bitmap = newBitmap(length);
  const view = dataViewOf(flags);
  let i = 0;
  // The product lines the four bytes' lowest bits up in its top byte.
  for (; i + 8 <= length; i += 8) {
    bitmap[i >>> 3] = Math.imul(view.getInt32(i, true) | (view.getInt32(i + 4, true) << 4), 0x01020408) >>> 24;
  }
  for (; i < length; i++) bitmap[i >>> 3] |= flags[i] << (i & 7);
  return bitmap;
}

/** Fills `flags` with a byte for each bit. */
export function unpackBits(bitmap: Uint8Array, flags: Uint8Array): Uint8Array {
  const view = dataViewOf(flags);
  let i = 0;
  for (const { length } = flags; i + 8 <= length; i += 8) {
    const byte = bitmap[i >>> 3];
    view.setInt32(i, Math.imul(byte & 15, 0x00204081) & 0x01010101, true);
    view.setInt32(i + 4, Math.imul(byte >> 4, 0x00204081) & 0x01010101, true);
  }
  for (; i < flags.length; i++) flags[i] = getBit(bitmap, i);
  return flags;
}
