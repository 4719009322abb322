// Rows, and columns of any form, as vectors of a schema's fields.

import { type TypedArray, viewAs } from '../base/bytes.js';
import { describeValue, locate, ParquetError, quote } from '../base/errors.js';
import { suggest } from '../base/options.js';
import { importArrowVector, isArrowVector } from '../interop/arrow/input.js';
import { childrenOf, type DataType, type Field, formatType, sameLayout } from '../schema/types.js';
import type { Declared } from '../values/build/declared.js';
import { typedArrayType } from '../values/build/guess.js';
import { Inference } from '../values/build/infer.js';
import { extraKey } from '../values/build/nested.js';
import { buildColumn, MAX_CHUNK_BYTES, RowsBuilder, type Typing } from '../values/build/rows.js';
import { conform, findForbiddenNull } from '../values/conform.js';
import { isList } from '../values/instances/instances.js';
import { snapshot } from '../values/instances/snapshot.js';
import { representationOf } from '../values/representation.js';
import type { Batch, Data } from '../vector/data.js';
import { layoutOf, makeData, nullData } from '../vector/data.js';
import { Vector } from './vector.js';

/** Named columns of one length. Those with a type of their own are vectors. */
export interface NamedColumns {
  readonly length: number;
  readonly columns: ReadonlyMap<string, Vector | ArrayLike<unknown>>;
}

function toColumn(name: string, values: unknown, advice: string): Vector | ArrayLike<unknown> {
  if (values instanceof Vector) return values;
  if (isArrowVector(values)) {
    const { field, chunks } = importArrowVector(name, values);
    return new Vector(field, chunks);
  }
  const type = typedArrayType(values);
  if (type) {
    const array = viewAs(layoutOf(type).array, values as TypedArray);
    return new Vector({ name, type, nullable: false }, [makeData(array.length, { values: array })]);
  }
  if (isList(values)) return values;
  const reason = `a column must be an array, a typed array or a vector, but this is ${describeValue(values)}.`;
  throw new ParquetError('ARGUMENT', `${reason} ${advice}`, { column: name });
}

/** Checks a record of columns. Typed arrays are not copied. `advice` is for a value that is no column. */
export function namedColumns(
  record: Readonly<Record<string, unknown>>,
  advice = 'To write one row, put it in an array.',
): NamedColumns {
  const columns = new Map(Object.entries(record).map(([name, values]) => [name, toColumn(name, values, advice)]));
  const [[firstName, first] = ['', []]] = columns;
  for (const [column, { length }] of columns) {
    if (length === first.length) continue;
    const reason = `it has ${length} values, but ${quote(firstName)} has ${first.length}. Give all columns one length.`;
    throw new ParquetError('ARGUMENT', reason, { column });
  }
  return { length: first.length, columns };
}

/** The typing of columns: as declared, or their own, or inferred. */
export function typingOf(
  { columns }: NamedColumns,
  declared: Declared,
  inference = new Inference(declared),
  passesOver = false,
): Typing {
  const { whole } = declared;
  if (whole) return whole;
  for (const [name, values] of columns)
    inference.addColumn(name, values instanceof Vector ? [] : values, 0, passesOver);
  const fields = inference.fields().map((field) => {
    const values = columns.get(field.name);
    return values instanceof Vector ? { ...values.field, name: field.name } : field;
  });
  return declared.resolve(fields, (name) => !(columns.get(name) instanceof Vector));
}

/** Whether converting between two types would take bytes for text, which only a declared type may ask for. */
function turnsBytesToText(from: DataType, to: DataType): boolean {
  if (to.kind === 'string' || to.kind === 'enum') return from.kind === 'binary' || from.kind === 'fixed';
  const targets = from.kind === to.kind ? childrenOf(to) : [];
  return childrenOf(from).some((child, i) => {
    const target = from.kind === 'struct' ? targets.find(({ name }) => name === child.name) : targets[i];
    return target !== undefined && turnsBytesToText(child.type, target.type);
  });
}

function conformChunks(vector: Vector, field: Field, firstRow: number, rules: Typing['rules']): Data[] {
  let row = firstRow;
  return vector.chunks.map((chunk) => {
    const data = conform(chunk, vector.field, field, row, false, rules);
    const place = findForbiddenNull(field, data, row);
    if (place) {
      throw new ParquetError(
        'VALUE',
        'the value is null, but it is required. Give it one, or make its type .optional().',
        place,
      );
    }
    row += chunk.length;
    return data;
  });
}

/** A vector for each field, in order. A missing optional column is null, and an unknown one an error. */
export function toVectors({ length, columns }: NamedColumns, typing: Typing, firstRow: number): Vector[] {
  const { fields, inferred, undeclared = inferred, rules } = typing;
  const names = new Set(fields.map((field) => field.name));
  for (const column of columns.keys()) {
    if (names.has(column) || rules?.passesOver(column, true)) continue;
    throw locate(extraKey(column, 'such column', suggest(column, [...names]), rules), { row: firstRow });
  }
  return fields.map((field) => {
    const values = columns.get(field.name);
    if (values === undefined) {
      if (field.nullable || length === 0) return new Vector(field, [nullData(field.type, length)]);
      const reason = 'the data lacks this column, which is required. Add it, or make its type .optional().';
      throw new ParquetError('SCHEMA', reason, { column: field.name, row: firstRow });
    }
    if (!(values instanceof Vector))
      return new Vector(
        field,
        buildColumn(field, values, inferred.has(field.name), firstRow, undeclared.has(field.name), rules),
      );
    if (undeclared.has(field.name) && turnsBytesToText(values.type, field.type) && values.nullCount < length) {
      const reason = `it is ${formatType(values.type)}, but earlier rows implied ${formatType(field.type)}. Give the column's type in \`types\`.`;
      throw new ParquetError('VALUE', reason, { column: field.name, row: firstRow });
    }
    const how = sameLayout(values.type, field.type)
      ? values.how
      : representationOf(field, values.how.options, values.how.limits);
    return new Vector(field, conformChunks(values, field, firstRow, rules), { how, metadata: values.metadata });
  });
}

/** Rows as vectors. What is not declared is inferred from all of them. */
export function rowsToVectors(rows: Iterable<unknown>, declared: Declared): { vectors: Vector[]; count: number } {
  let typing = declared.whole;
  let source = rows;
  if (!typing) {
    const inference = new Inference(declared);
    if (Array.isArray(rows)) for (let i = 0; i < rows.length; i++) inference.addRow(rows[i], i);
    else source = Array.from(rows, (row, i) => snapshot(inference.addRow(row, i), declared.names));
    typing = declared.resolveRows(inference.fields());
  }
  const builder = new RowsBuilder(typing);
  if (Array.isArray(source)) builder.expect(source.length, MAX_CHUNK_BYTES);
  const batches: Batch[] = [];
  let count = 0;
  for (const row of source) {
    builder.push(row, count++);
    if (builder.size >= MAX_CHUNK_BYTES) batches.push(builder.finish());
  }
  batches.push(builder.finish());
  const chunksOf = (column: number): Data[] => batches.map((batch) => batch.columns[column]);
  return { vectors: typing.fields.map((field, i) => new Vector(field, chunksOf(i))), count };
}
