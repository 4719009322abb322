// Arrow vectors, tables and record batches as input. They are known by shape, so any copy of Arrow JS or of flechette will do.

import { ParquetError } from '../../base/errors.js';
import { MAX_SCHEMA_DEPTH, typeTooDeep } from '../../base/limits.js';
import { isMetadataText } from '../../base/metadata-text.js';
import { childrenOf, type Field, isNested, withChildren, withField } from '../../schema/types.js';
import { findForbiddenNull } from '../../values/conform.js';
import type { Data } from '../../vector/data.js';
import { type FlechetteColumn, type FlechetteSchema, restateColumn, restateSchema, restateType } from './flechette.js';
import { importChunk } from './import-data.js';
import { encodeSchema } from './schema-message.js';
import {
  ARROW_SCHEMA_KEY,
  type ArrowChunk,
  type ArrowData,
  type ArrowField,
  type ArrowSchema,
  type ArrowType,
  type ArrowVector,
} from './shapes.js';
import { malformed } from './source.js';
import { storedField } from './stored-type.js';

function isFlechetteColumn(value: unknown): value is FlechetteColumn {
  const column = value as { [Symbol.toStringTag]?: unknown; data?: unknown } | null | undefined;
  return column?.[Symbol.toStringTag] === 'Column' && Array.isArray(column.data);
}

/** Whether a value is a vector of Arrow JS or a column of flechette. */
export function isArrowVector(value: unknown): value is ArrowVector | FlechetteColumn {
  const vector = value as (Partial<ArrowVector> & { getChildAt?: unknown }) | null | undefined;
  return (
    (typeof vector?.getChildAt === 'function' && typeof vector.type?.typeId === 'number') || isFlechetteColumn(value)
  );
}

/** The type of a vector, as Arrow JS has it. */
export function arrowTypeOf(vector: ArrowVector | FlechetteColumn): ArrowType {
  return isFlechetteColumn(vector) ? restateType(vector.type) : vector.type;
}

/** Whether a value is an Arrow table or record batch. */
export function isArrowData(value: unknown): value is ArrowData {
  const data = value as (Partial<ArrowData> & { getChildAt?: unknown }) | null | undefined;
  return typeof data?.getChildAt === 'function' && Array.isArray(data.schema?.fields);
}

/** Arrow JS makes fields non-nullable by default and never checks them, so its data has nulls where none may be. */
function admitNulls(field: Field, chunks: readonly Data[], isKey = false): Field {
  const { type } = field;
  const nullable = field.nullable || (!isKey && chunks.some((chunk) => chunk.nullCount > 0));
  if (!isNested(type)) return withField(field, { nullable });
  const children = childrenOf(type).map((child, i) => {
    const parts = chunks.map((chunk) => chunk.children[i]);
    return admitNulls(child, parts, type.kind === 'map' && i === 0);
  });
  return withField(field, { nullable, type: withChildren(type, children) });
}

/** An Arrow column in the stored layout. */
interface ImportedColumn {
  readonly field: Field;
  readonly chunks: readonly Data[];
}

/** A chunk, and how many of its values count. */
type Part = readonly [chunk: ArrowChunk, length: number];

function importColumn(stored: Field, from: ArrowType, parts: readonly Part[], firstRow: number): ImportedColumn {
  let field = stored;
  let row = firstRow;
  const chunks = parts.map(([chunk, length]) => {
    const first = row;
    row += length;
    const data = importChunk(chunk, from, stored.type, length, { column: field.name, rowOf: (i) => first + i });
    if (!findForbiddenNull(field, data, first)) return data;
    field = admitNulls(field, [data]);
    const place = findForbiddenNull(field, data, first);
    if (place) throw new ParquetError('VALUE', "a map's key is null. Give it one, or leave the entry out.", place);
    return data;
  });
  return { field, chunks };
}

/** Refuses a type that no file could hold, before anything recurses into it. */
function checkDepth(type: ArrowType, depth = 1): void {
  if (depth > MAX_SCHEMA_DEPTH) throw typeTooDeep();
  if (type.dictionary) checkDepth(type.dictionary, depth + 1);
  else for (const child of type.children ?? []) checkDepth(child.type, depth + 1);
}

const partsOf = ({ data }: ArrowVector): Part[] => data.map((chunk) => [chunk, chunk.length]);

/** An Arrow vector as a nullable column. */
export function importArrowVector(name: string, given: ArrowVector | FlechetteColumn): ImportedColumn {
  const vector = isFlechetteColumn(given) ? restateColumn(given, name) : given;
  const { type } = vector;
  checkDepth(type);
  return importColumn(storedField({ name, type, nullable: true, metadata: new Map() }), type, partsOf(vector), 0);
}

/** What is made of an Arrow schema. */
interface Translation {
  readonly fields: readonly Field[];
  readonly metadata: Record<string, string>;
}

/** Each record batch has a schema object of its own, but those of one stream share their types. */
const translations = new WeakMap<ArrowType, Translation & { types: ArrowType[]; outline: string }>();

/** Names, nullability and metadata, which users change in place. */
function outlineOf(fields: readonly ArrowField[]): unknown[] {
  return fields.map(({ name, nullable, metadata, type }) => [
    name,
    nullable,
    metadata.size > 0 && [...metadata],
    type.children && outlineOf(type.children),
  ]);
}

function translate(schema: ArrowSchema): Translation {
  const types = schema.fields.map((field) => field.type);
  for (const type of types) checkDepth(type);
  const outline = JSON.stringify([outlineOf(schema.fields), [...schema.metadata]]);
  const known = translations.get(types[0]);
  if (known?.outline === outline && known.types.every((type, i) => type === types[i])) return known;
  const fields = schema.fields.map((field) => storedField(field));
  const pairs = Array.from(schema.metadata, (pair) =>
    pair.map((text) => (isMetadataText(String(text)) ? String(text) : String(text).toWellFormed())),
  );
  const own = new Map((pairs as [string, string][]).filter(([key]) => key !== ARROW_SCHEMA_KEY));
  const encoded = encodeSchema({ fields: schema.fields, metadata: own, ofArrowJs: true });
  const metadata = Object.freeze({ ...Object.fromEntries(own), [ARROW_SCHEMA_KEY]: encoded });
  if (types.length > 0) translations.set(types[0], { fields, metadata, types, outline });
  return { fields, metadata };
}

/** About the least that an Arrow table's values take, found without a pass over them. */
export function leastBytesOf(value: ArrowData): number {
  const columns = (
    'data' in value
      ? ([value.data].flat() as ArrowChunk[]).flatMap((batch) => batch.children)
      : value.children.flatMap((column) => column.data)
  ) as ArrowChunk[];
  // A slice of text has all the bytes that it was cut from.
  return columns.reduce((sum, column) => sum + Math.min(column?.values?.byteLength ?? 0, 8 * (column?.length ?? 0)), 0);
}

/** The parts of a table's column. flechette's columns need not be cut at the same rows. */
function partsAt(value: ArrowData, index: number, column: string): Part[] {
  if ('data' in value)
    return ([value.data].flat() as ArrowChunk[]).map((batch) => [batch.children[index], batch.length]);
  const given = value.children[index] as FlechetteColumn | undefined;
  if (given?.data.reduce((sum, { length }) => sum + length, 0) !== value.numRows)
    throw malformed({ place: { column } }, 'its columns differ in length');
  return partsOf(restateColumn(given, column));
}

/** The columns of an Arrow table or record batch, and its metadata with `ARROW:schema`. Errors count from `firstRow`. */
export function importArrowData(
  value: ArrowData,
  firstRow = 0,
): { columns: ImportedColumn[]; numRows: number; metadata: Record<string, string> } {
  const schema = 'data' in value ? (value.schema as ArrowSchema) : restateSchema(value.schema as FlechetteSchema);
  const { fields, metadata } = translate(schema);
  const columns = fields.map((field, i) =>
    importColumn(field, schema.fields[i].type, partsAt(value, i, field.name), firstRow),
  );
  return { columns, numRows: value.numRows, metadata };
}
