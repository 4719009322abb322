// Arrow vectors, tables and record batches as input. They are known by shape, so any copy of Arrow JS will do.

import { ParquetError } from '../../base/errors.js';
import { MAX_SCHEMA_DEPTH, typeTooDeep } from '../../base/limits.js';
import { isMetadataText } from '../../base/metadata-text.js';
import { childrenOf, type Field, isNested, withChildren, withField } from '../../schema/types.js';
import { findForbiddenNull } from '../../values/conform.js';
import type { Data } from '../../vector/data.js';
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
import { storedField } from './stored-type.js';

/** Whether a value is an Arrow vector. */
export function isArrowVector(value: unknown): value is ArrowVector {
  const vector = value as (Partial<ArrowVector> & { getChildAt?: unknown }) | null | undefined;
  return typeof vector?.getChildAt === 'function' && typeof vector.type?.typeId === 'number';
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

function importColumn(
  stored: Field,
  from: ArrowType,
  parts: readonly (readonly [chunk: ArrowChunk, length: number])[],
  firstRow: number,
): ImportedColumn {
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

/** An Arrow vector as a nullable column. */
export function importArrowVector(name: string, { type, data }: ArrowVector): ImportedColumn {
  checkDepth(type);
  const field = storedField({ name, type, nullable: true, metadata: new Map() });
  const parts = data.map((chunk) => [chunk, chunk.length] as const);
  return importColumn(field, type, parts, 0);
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
  const columns = ([value.data].flat() as ArrowChunk[]).flatMap((batch) => batch.children);
  // A slice of text has all the bytes that it was cut from.
  return columns.reduce((sum, column) => sum + Math.min(column?.values?.byteLength ?? 0, 8 * (column?.length ?? 0)), 0);
}

/** The columns of an Arrow table or record batch, and its metadata with `ARROW:schema`. Errors count from `firstRow`. */
export function importArrowData(
  value: ArrowData,
  firstRow = 0,
): { columns: ImportedColumn[]; numRows: number; metadata: Record<string, string> } {
  const schema = value.schema as ArrowSchema;
  const { fields, metadata } = translate(schema);
  const batches = [value.data].flat() as ArrowChunk[];
  const columns = fields.map((field, i) => {
    const parts = batches.map((batch) => [batch.children[i], batch.length] as const);
    return importColumn(field, schema.fields[i].type, parts, firstRow);
  });
  return { columns, numRows: value.numRows, metadata };
}

/** The Arrow vectors in a record of columns, as fields. */
export function arrowFieldsOf(columns: Readonly<Record<string, unknown>>): ArrowField[] {
  return Object.entries(columns).flatMap(([name, values]) =>
    isArrowVector(values) ? [{ name, type: values.type, nullable: true, metadata: new Map() }] : [],
  );
}
