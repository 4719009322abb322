// Tables to and from Arrow's.

import * as arrow from 'apache-arrow';
import { Arena } from '../base/arena.js';
import { locate } from '../base/errors.js';
import { badOption, checkOptions } from '../base/options.js';
import { isArrowData } from '../interop/arrow/input.js';
import type { ArrowData } from '../interop/arrow/shapes.js';
import { flattenTogether } from '../parallel/flatten.js';
import type { FlattenTask } from '../parallel/flatten-task.js';
import type { ThreadOptions } from '../parallel/queue.js';
import { Table, tableFromArrow } from '../table/table.js';
import type { Vector } from '../table/vector.js';
import { type Batch, type Data, makeData } from '../vector/data.js';
import { assemble, ColumnExporter } from './export-data.js';
import { Misfit, widenField } from './misfit.js';
import { ARROW_CHECKS, type ArrowOptions } from './options.js';
import { enforceRepeatedSize } from './repeated-size.js';
import { planSchema } from './schema.js';
import type { ArrowTableOf } from './typed-columns.js';
import { FieldMaker } from './types.js';

/** @internal */
export function exporterFor({ how }: Vector, options: ArrowOptions, arena?: Arena): ColumnExporter {
  return new ColumnExporter(how.limits, options.int96Unit !== undefined, arena);
}

/** @internal A column's chunk of each batch, in Arrow's form. Errors count from `firstRow`. */
export function exportColumn(
  exporter: ColumnExporter,
  { field: { name: column, type } }: Vector,
  to: arrow.DataType,
  chunks: Batch['columns'],
  firstRow: number,
): arrow.Data[] {
  let row = firstRow;
  const parts = chunks.map((data) => {
    const first = row;
    row += data.length;
    return { data, place: { column, rowOf: (index: number) => first + index } };
  });
  try {
    return exporter.export(type, to, parts);
  } catch (error) {
    throw error instanceof Misfit ? error : locate(error, { column });
  }
}

/** @internal */
export function recordBatch(schema: arrow.Schema, length: number, children: arrow.Data[]): arrow.RecordBatch {
  const data = assemble(new arrow.Struct(schema.fields), makeData(length, {}), { children });
  // The constructor merges fields by name, which takes quadratic time and confuses columns that share a name.
  return Object.assign(new arrow.RecordBatch({}), { schema, data });
}

/** Each column's chunks. Where workers are running, they help to expand the dictionaries that Arrow is not to have. */
function expandedChunks(
  vectors: readonly Vector[],
  fields: readonly arrow.Field[],
  batches: readonly Batch[],
): Data[][] {
  const columns = vectors.map((_, i) => batches.map((batch) => batch.columns[i]));
  const plain = [...vectors.keys()].filter((i) => !arrow.DataType.isDictionary(fields[i].type));
  const tasks = plain.flatMap((i) =>
    columns[i].map(
      (data): FlattenTask => ({ kind: 'flatten', type: vectors[i].type, data, limits: vectors[i].how.limits }),
    ),
  );
  enforceRepeatedSize(tasks);
  const bounds = vectors.flatMap(({ how }) => (how.options as ThreadOptions).threads ?? []);
  const results = flattenTogether(tasks, bounds.length > 0 ? bounds.reduce((a, b) => Math.min(a, b)) : undefined);
  for (const [k, i] of plain.entries()) columns[i] = results.slice(k * batches.length, (k + 1) * batches.length);
  return columns;
}

/**
 * A table as an Arrow table. The two share memory where their layouts agree, so change neither.
 *
 * @example
 * const flights = toArrow(await readParquet('flights.parquet'));
 */
export function toArrow<R, Stored, const Options extends ArrowOptions = ArrowOptions>(
  table: Table<R, Stored>,
  options?: Options & ArrowOptions,
): ArrowTableOf<R, Stored, Options>;
export function toArrow(table: Table<unknown>, options: ArrowOptions = {}): arrow.Table {
  if (!(table instanceof Table)) throw badOption('The argument of toArrow', 'a Table of herringbone', table);
  checkOptions(options, ARROW_CHECKS);
  const planned = planSchema(table.fields, table.metadata, options);
  const maker = new FieldMaker(planned, options);
  const batches = [...table.batches()];
  const fields = table.vectors.map((vector, i) => maker.field(vector.field, planned.fields[i]));
  const expanded = expandedChunks(table.vectors, fields, batches);
  const arena = new Arena();
  const columns = table.vectors.map((vector, i) => {
    const chunks = expanded[i];
    const convert = (field: arrow.Field): { field: arrow.Field; chunks: arrow.Data[] } => ({
      field,
      chunks: exportColumn(exporterFor(vector, options, arena), vector, field.type, chunks, 0),
    });
    try {
      return convert(fields[i]);
    } catch (error) {
      if (!(error instanceof Misfit)) throw error;
      return convert(maker.field(vector.field, widenField(vector.type, planned.fields[i])));
    }
  });
  const schema = new arrow.Schema(
    columns.map(({ field }) => field),
    new Map(planned.metadata),
  );
  const childrenAt = (i: number): arrow.Data[] => columns.map(({ chunks }) => chunks[i]);
  return new arrow.Table(
    schema,
    batches.map(({ length }, i) => recordBatch(schema, length, childrenAt(i))),
  );
}

/**
 * A table or record batch of Arrow JS, or a table of flechette, as a table. They share memory where their layouts agree.
 * The table's metadata embeds the Arrow schema, so that {@link toArrow} and the writers keep what Parquet's types lack.
 *
 * @example
 * fromArrow(tableFromArrays({ x: Float64Array.of(1, 2) })).toRows(); // [{ x: 1 }, { x: 2 }]
 */
export function fromArrow(data: ArrowData): Table {
  if (!isArrowData(data)) throw badOption('The argument of fromArrow', 'an Arrow table or record batch', data);
  return tableFromArrow(data);
}
