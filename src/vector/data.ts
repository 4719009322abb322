import { bytesOf, NO_BYTES, part, type TypedArray, type TypedArrayClass, viewAs } from '../base/bytes.js';
import { countBits, getBit, newBitmap, sliceBits } from '../kernels/bitmap.js';
import type { Values } from '../kernels/values.js';
import { annotate, physicalWidth } from '../schema/annotations.js';
import { childrenOf, type DataType, isNested, isRepeated } from '../schema/types.js';

/** A run of one column's values, in Arrow's memory layout. Treat its buffers as read-only. */
export interface Data {
  readonly length: number;
  readonly nullCount: number;
  /** A bit a value, set where it is not null; or `null` if none is. */
  readonly validity: Uint8Array | null;
  /**
   * The stored values: numbers in their own array, booleans as bits, and all else as bytes. With a `dictionary`, the
   * indexes into it. What a null's slot holds is arbitrary.
   */
  readonly values: TypedArray;
  /** For text, binary, lists and maps: `length + 1` positions in `values` or in the children. */
  readonly offsets: Int32Array | null;
  /** A list's elements, a map's keys and values, or a struct's fields. */
  readonly children: readonly Data[];
  /** The distinct values, none of them null, where `values` holds indexes. */
  readonly dictionary: Data | null;
}

/** Columns of one length. */
export interface Batch {
  readonly length: number;
  readonly columns: readonly Data[];
}

/**
 * How a type lies in memory. The offsets of a `repeated` type start at 0 and end at its children's length; those of a
 * `variable` one may start anywhere.
 */
export interface Layout {
  readonly form: 'null' | 'bits' | 'fixed' | 'variable' | 'repeated' | 'struct';
  readonly array: TypedArrayClass;
  /** The bytes in one value of a `fixed` type, and otherwise 0. */
  readonly width: number;
}

const NARROW_OR_UNSIGNED: Partial<Record<DataType['kind'], TypedArrayClass>> = {
  int8: Int8Array,
  int16: Int16Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  float16: Uint16Array,
};

const PHYSICAL_ARRAYS: Partial<Record<string, TypedArrayClass>> = {
  INT32: Int32Array,
  INT64: BigInt64Array,
  FLOAT: Float32Array,
  DOUBLE: Float64Array,
};

const layouts = new WeakMap<DataType, Layout>();

export function layoutOf(type: DataType): Layout {
  let layout = layouts.get(type);
  if (!layout) {
    layout = findLayout(type);
    layouts.set(type, layout);
  }
  return layout;
}

function findLayout(type: DataType): Layout {
  if (isNested(type)) return { form: isRepeated(type) ? 'repeated' : 'struct', array: Uint8Array, width: 0 };
  if (type.kind === 'null') return { form: 'null', array: Uint8Array, width: 0 };
  if (type.kind === 'boolean') return { form: 'bits', array: Uint8Array, width: 0 };
  const stored = annotate(type);
  const array = NARROW_OR_UNSIGNED[type.kind] ?? PHYSICAL_ARRAYS[stored.type as string];
  const width = array?.BYTES_PER_ELEMENT ?? physicalWidth(stored);
  return { form: width > 0 ? 'fixed' : 'variable', array: array ?? Uint8Array, width };
}

const NO_CHILDREN: readonly Data[] = [];

/** Makes a `Data`, always of one shape. It counts the nulls unless told, and drops a bitmap that marks none. */
export function makeData(length: number, parts: Partial<Omit<Data, 'length'>>): Data {
  const { validity = null, values = NO_BYTES, offsets = null, children = NO_CHILDREN, dictionary = null } = parts;
  const nullCount = validity ? (parts.nullCount ?? length - countBits(validity, 0, length)) : 0;
  return { length, nullCount, validity: nullCount > 0 ? validity : null, values, offsets, children, dictionary };
}

/** Data that is null throughout. */
export function nullData(type: DataType, length: number): Data {
  const { form, array, width } = layoutOf(type);
  return makeData(length, {
    nullCount: length,
    validity: newBitmap(length),
    values: form === 'bits' ? newBitmap(length) : new array((length * width) / array.BYTES_PER_ELEMENT),
    offsets: form === 'variable' || form === 'repeated' ? new Int32Array(length + 1) : null,
    children: childrenOf(type).map((child) => nullData(child.type, form === 'struct' ? length : 0)),
  });
}

/** One value, which is not of a nested type, `length` times over. */
export function repeatData(type: DataType, value: Data, length: number): Data {
  if (value.nullCount > 0) return nullData(type, length);
  return makeData(length, { values: new Uint8Array(length), dictionary: value });
}

export function isValid({ validity }: Data, index: number): boolean {
  return validity === null || getBit(validity, index) === 1;
}

/** Values [start, end), sharing the buffers of values. */
export function sliceData(type: DataType, data: Data, start: number, end: number): Data {
  if (start === 0 && end === data.length) return data;
  const length = end - start;
  const validity = data.validity && sliceBits(data.validity, start, end);
  const { values, dictionary } = data;
  if (dictionary) return makeData(length, { validity, values: values.subarray(start, end), dictionary });
  const { form, array, width } = layoutOf(type);
  const offsets = data.offsets?.subarray(start, end + 1) as Int32Array;
  const children = (from: number, to: number): Data[] =>
    childrenOf(type).map((child, i) => sliceData(child.type, data.children[i], from, to));
  switch (form) {
    case 'null':
      return makeData(length, { validity });
    case 'bits':
      return makeData(length, { validity, values: sliceBits(values as Uint8Array, start, end) });
    case 'fixed': {
      const size = width / array.BYTES_PER_ELEMENT;
      return makeData(length, { validity, values: values.subarray(start * size, end * size) });
    }
    case 'variable':
      return makeData(length, { validity, values, offsets });
    case 'struct':
      return makeData(length, { validity, children: children(start, end) });
    case 'repeated':
      return makeData(length, { validity, offsets: rebase(offsets), children: children(offsets[0], offsets[length]) });
  }
}

/** Offsets that start at 0. */
export function rebase(offsets: Int32Array): Int32Array {
  const first = offsets[0];
  if (first === 0) return offsets;
  const rebased = new Int32Array(offsets.length);
  for (let i = 0; i < offsets.length; i++) rebased[i] = offsets[i] - first;
  return rebased;
}

/** The slots of `fixed` or `variable` data without a dictionary, nulls included, as the kernels take them. */
export function slotsOf({ length, values, offsets }: Data, width: number): Values {
  return { count: length, width, bytes: bytesOf(values), offsets };
}

/** The reverse of {@link slotsOf}. */
export function fromSlots({ count, width, bytes, offsets }: Values, layout: Layout, validity: Uint8Array | null): Data {
  const values = viewAs(layout.array, part(bytes, 0, offsets ? offsets[count] : count * width));
  return makeData(count, { validity, values, offsets: offsets && part(offsets, 0, count + 1) });
}

/** About how many bytes the values take when no dictionary shares them. */
export function plainSize(data: Data): number {
  const { length, values, offsets, children, dictionary } = data;
  if (dictionary) return length * Math.ceil(plainSize(dictionary) / Math.max(dictionary.length, 1));
  const own = offsets && children.length === 0 ? offsets[length] - offsets[0] : values.byteLength;
  return children.reduce((size, child) => size + plainSize(child), own + (offsets ? 4 * length : 0));
}

/** Rows [start, end) of columns. */
export function sliceBatch(types: readonly { type: DataType }[], batch: Batch, start: number, end: number): Batch {
  return { length: end - start, columns: batch.columns.map((data, i) => sliceData(types[i].type, data, start, end)) };
}

/** The bytes that one null of a type takes. */
export function nullWidth(type: DataType): number {
  const { form, width } = layoutOf(type);
  return form === 'struct' ? childrenOf(type).reduce((sum, child) => sum + nullWidth(child.type), 0) : width || 4;
}

/** The bytes of the nulls that stand in for what data lacks of a wider type: fields of structs, and types of nulls. */
export function filledBytes(data: Data, from: DataType, to: DataType): number {
  if (from.kind === 'null') return data.length * nullWidth(to);
  if (from.kind !== to.kind || to.kind === 'variant') return 0;
  const sources = childrenOf(from);
  return childrenOf(to).reduce((sum, { name, type }, i) => {
    const k = to.kind === 'struct' && sources[i]?.name !== name ? sources.findIndex((each) => each.name === name) : i;
    return sum + (k < 0 ? data.length * nullWidth(type) : filledBytes(data.children[k], sources[k].type, type));
  }, 0);
}

/** A field within structs, by its position in each. It is null wherever a struct above it is. */
export function fieldData(outer: Data, positions: readonly number[]): Data {
  return positions.reduce(({ children, validity: above }, position) => {
    const child = children[position];
    if (!above) return child;
    const validity = child.validity?.map((byte, i) => byte & above[i]) ?? above;
    return makeData(child.length, { ...child, validity, nullCount: undefined });
  }, outer);
}
