// flechette's types and batches in the shapes of Arrow JS's. The buffers are Arrow's in both, so they are shared.

import { MAX_SCHEMA_DEPTH, typeTooDeep } from '../../base/limits.js';
import { getBit } from '../../kernels/bitmap.js';
import { checkBufferSize } from '../../vector/take.js';
import {
  type ArrowChunk,
  type ArrowField,
  type ArrowSchema,
  type ArrowType,
  type ArrowVector,
  TypeId,
} from './shapes.js';
import { malformed } from './source.js';

interface FlechetteType extends Omit<ArrowType, 'children' | 'dictionary' | 'indices'> {
  readonly children?: readonly FlechetteField[];
  readonly dictionary?: FlechetteType;
  readonly indices?: FlechetteType;
  readonly signed?: boolean;
  readonly stride?: number;
  readonly ordered?: boolean;
}

interface FlechetteField {
  readonly name: string | null;
  /** A column that is made of an empty typed array has none. */
  readonly type?: FlechetteType;
  readonly nullable: boolean;
  readonly metadata?: ReadonlyMap<string, string> | null;
}

/** A schema of flechette. */
export interface FlechetteSchema {
  readonly fields: readonly FlechetteField[];
  readonly metadata?: ReadonlyMap<string, string> | null;
}

type Integers = Int16Array | Int32Array | BigInt64Array;

interface FlechetteBatch {
  readonly type: FlechetteType;
  readonly length: number;
  readonly nullCount: number;
  readonly validity?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly offsets?: Integers;
  readonly sizes?: Integers;
  readonly data?: readonly Uint8Array[];
  readonly children?: readonly FlechetteBatch[];
  readonly dictionary?: FlechetteColumn;
  /** The batch that this one wraps, to make dates or GeoJSON of its values. */
  readonly source?: FlechetteBatch;
}

/** A column of flechette. */
export interface FlechetteColumn {
  readonly type?: FlechetteType;
  readonly data: readonly FlechetteBatch[];
}

/** Arrow's numbers for the layouts that Arrow JS lacks. Each is restated as indexes into its values. */
const RUN_END_ENCODED = 22;
const LIST_VIEWS = [25, 26];

const INT32: ArrowType = { typeId: TypeId.Int, bitWidth: 32, isSigned: true };

function typeName(this: ArrowType): string {
  return Object.entries(TypeId).find(([, id]) => id === this.typeId)?.[0] ?? String(this.typeId);
}

const gathered = (dictionary: ArrowType): ArrowType => ({
  typeId: TypeId.Dictionary,
  dictionary,
  indices: INT32,
  standsIn: true,
});

/** A type of flechette as Arrow JS has it. */
export function restateType(type: FlechetteType = { typeId: TypeId.Null }, depth = 1): ArrowType {
  if (depth > MAX_SCHEMA_DEPTH) throw typeTooDeep();
  const children = type.children?.map((child) => restateField(child, depth + 1)) ?? [];
  if (type.typeId === RUN_END_ENCODED) return gathered(children[1].type);
  if (LIST_VIEWS.includes(type.typeId))
    return { typeId: TypeId.List, children: [{ ...children[0], type: gathered(children[0].type) }] };
  const restated = {
    ...type,
    children,
    dictionary: type.dictionary && restateType(type.dictionary, depth + 1),
    indices: type.indices && restateType(type.indices),
    isSigned: type.signed,
    isOrdered: type.ordered,
    byteWidth: type.stride,
    listSize: type.stride,
    toString: typeName,
  };
  return restated;
}

function restateField({ name, type, nullable, metadata }: FlechetteField, depth: number): ArrowField {
  return { name, type: restateType(type, depth), nullable, metadata: metadata ?? new Map() };
}

/** A schema of flechette as Arrow JS has it. */
export function restateSchema({ fields, metadata }: FlechetteSchema): ArrowSchema {
  return { fields: fields.map((field) => restateField(field, 1)), metadata: metadata ?? new Map() };
}

/** The values of a batch at some indexes. The import refuses an index that is out of range. */
function gather(batch: FlechetteBatch, values: Int32Array, column: string): ArrowChunk {
  const dictionary = restateColumn({ type: batch.type, data: [batch] }, column);
  const type = gathered(dictionary.type);
  return { type, length: values.length, offset: 0, nullCount: 0, values, dictionary, children: [] };
}

function expandRuns({ length, children = [] }: FlechetteBatch, column: string): ArrowChunk {
  const [{ values, length: runs }, runValues] = children;
  const indexes = new Int32Array(length).fill(-1);
  for (let run = 0, start = 0; run < runs; run++) {
    const end = Number((values as Integers)[run]);
    if (!(end >= start)) break;
    indexes.fill(run, start, end);
    start = end;
  }
  return gather(runValues, indexes, column);
}

/** The offsets and elements of lists that may lie in any order, and overlap. */
function expandViews(batch: FlechetteBatch, column: string): Pick<ArrowChunk, 'valueOffsets' | 'children'> {
  const { length, nullCount, validity, offsets = [], sizes = [], children: [elements] = [] } = batch;
  const valueOffsets = new Int32Array(length + 1);
  let total = 0;
  for (let i = 0; i < length; i++) {
    const [start, size] = [Number(offsets[i]), nullCount && validity && !getBit(validity, i) ? 0 : Number(sizes[i])];
    if (size !== 0 && !(size > 0 && start >= 0 && start + size <= elements.length))
      throw malformed({ place: { column } }, 'a list lies outside its elements');
    total += size;
    valueOffsets[i + 1] = total;
  }
  checkBufferSize(total);
  const indexes = new Int32Array(total);
  for (let i = 0; i < length; i++) {
    for (let at = valueOffsets[i], from = Number(offsets[i]); at < valueOffsets[i + 1]; ) indexes[at++] = from++;
  }
  return { valueOffsets, children: [gather(elements, indexes, column)] };
}

/** flechette's builder leaves the elements of null lists of a fixed size unset, offsets and all. Those at the end are cut off. */
function restateChild(
  child: FlechetteBatch,
  { type, length, nullCount, validity }: FlechetteBatch,
  column: string,
): ArrowChunk {
  const chunk = restateBatch(child, column);
  if (type.typeId !== TypeId.FixedSizeList || !nullCount || !validity) return chunk;
  let end = length;
  while (end > 0 && !getBit(validity, end - 1)) end--;
  return { ...chunk, length: Math.min(chunk.length, end * (type.stride as number)) };
}

/** Batches share a dictionary, and so should what is made of them. */
const dictionaries = new WeakMap<FlechetteColumn, ArrowVector>();

function restateBatch(outer: FlechetteBatch, column: string): ArrowChunk {
  const batch = outer.source ?? outer;
  const { length, nullCount, dictionary, children = [] } = batch;
  const type = restateType(batch.type);
  if (batch.type.typeId === RUN_END_ENCODED) return expandRuns(batch, column);
  if (dictionary && !dictionaries.has(dictionary)) dictionaries.set(dictionary, restateColumn(dictionary, column));
  return {
    type,
    length,
    offset: 0,
    nullCount,
    nullBitmap: batch.validity,
    values: batch.values,
    variadicBuffers: batch.data,
    dictionary: dictionary && dictionaries.get(dictionary),
    ...(batch.sizes
      ? expandViews(batch, column)
      : { valueOffsets: batch.offsets, children: children.map((child) => restateChild(child, batch, column)) }),
  };
}

/** A column of flechette as a vector of Arrow JS. Errors name `column`. */
export function restateColumn({ type, data }: FlechetteColumn, column: string): ArrowVector {
  return { type: restateType(type), data: data.map((batch) => restateBatch(batch, column)) };
}
