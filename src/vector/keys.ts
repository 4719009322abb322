// Stored values as things to compare, in the order that the format gives each type.
import { compareRanges, dataViewOf } from '../base/bytes.js';
import { getBit } from '../kernels/bitmap.js';
import { type DataType, isNested } from '../schema/types.js';
import { type Data, layoutOf } from './data.js';
import { fromFloat16, readBigEndian, readInt96 } from './stored-numbers.js';

/** A stored value: a float, a whole number of the type's unit (0 or 1 for a boolean), or bytes. */
export type Key = number | bigint | Uint8Array;

/** Whether the format gives a type's values an order. */
export function isOrdered(type: DataType): boolean {
  return !isNested(type) && !['null', 'interval', 'geometry', 'geography'].includes(type.kind);
}

/** Whether filters and sorts compare a type's values. The bytes of JSON and BSON have an order, but it means nothing. */
export function isComparable(type: DataType): boolean {
  return isOrdered(type) && type.kind !== 'json' && type.kind !== 'bson';
}

/** Negative, zero or positive; and NaN if either is NaN. */
export function compareKeys(a: Key, b: Key): number {
  if (typeof a === 'object') return compareRanges(a, 0, a.length, b as Uint8Array, 0, (b as Uint8Array).length);
  const other = b as number | bigint;
  return a < other ? -1 : a > other ? 1 : a <= other ? 0 : Number.NaN;
}

/** Reads the keys of data whose type is not nested. What it gives for a null is arbitrary. */
export function keysOf(type: DataType, data: Data): (index: number) => Key {
  const { values, offsets, dictionary } = data;
  if (dictionary) {
    const keyAt = keysOf(type, dictionary);
    return (i) => keyAt(values[i] as number);
  }
  const { form, array, width } = layoutOf(type);
  const bytes = values as Uint8Array;
  const start = (i: number): number => (offsets ? offsets[i] : i * width);
  if (form === 'bits') return (i) => getBit(bytes, i);
  if (type.kind === 'float16') return (i) => fromFloat16(values[i] as number);
  if (array.BYTES_PER_ELEMENT > 1 || type.kind === 'int8' || type.kind === 'uint8') return (i) => values[i];
  const view = dataViewOf(values);
  if (type.kind === 'int96') return (i) => readInt96(view, i * 12);
  if (type.kind === 'decimal') return (i) => readBigEndian(view, start(i), start(i + 1));
  return (i) => bytes.subarray(start(i), start(i + 1));
}
