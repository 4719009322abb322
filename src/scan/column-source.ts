// Where in a file the values of a dataset's column come from.

import { ParquetError } from '../base/errors.js';
import { enforceNullSize } from '../base/limits.js';
import type { DataFile } from '../catalog/file.js';
import type { GroupPlace, Selection } from '../catalog/selection.js';
import { project } from '../decode/projection.js';
import { countRows, type RowRanges } from '../decode/row-ranges.js';
import { type Binding, type Leaf, leavesOf } from '../schema/binding.js';
import type { Schema } from '../schema/schema.js';
import { type Field, withField } from '../schema/types.js';
import { conform } from '../values/conform.js';
import { type Data, makeData, nullData, nullWidth } from '../vector/data.js';
import type { Summary } from '../vector/summary.js';

/**
 * A column in one file: the same value in every row, from its path or null for want of the column; each row's number; or
 * stored leaves.
 */
export type ColumnSource =
  | { readonly kind: 'numbered' }
  | { readonly kind: 'constant'; readonly data: Data }
  | { readonly kind: 'stored'; readonly whole: Binding; readonly binding: Binding; readonly leaves: readonly Leaf[] };

const lookups = new WeakMap<Schema, Map<Field | string, Binding>>();

/** By identity first, so that columns of one name stay apart. */
function bindingOf(schema: Schema, field: Field): Binding | undefined {
  let lookup = lookups.get(schema);
  if (!lookup) {
    lookup = new Map();
    for (const binding of schema.bindings.toReversed())
      lookup.set(binding.field, binding).set(binding.field.name, binding);
    lookups.set(schema, lookup);
  }
  return lookup.get(field) ?? lookup.get(field.name);
}

export function sourceOf(file: DataFile, selection: Selection, field: Field): ColumnSource {
  const { partitioning, context } = selection;
  if (field.name === selection.rowNumberColumn) return { kind: 'numbered' };
  if (field.name === selection.fileNameColumn) {
    const values = new TextEncoder().encode(file.label);
    return { kind: 'constant', data: makeData(1, { values, offsets: Int32Array.of(0, values.length) }) };
  }
  const value = partitioning.valueOf(file, field.name);
  if (value) return { kind: 'constant', data: conform(value.data, value.field, field, 0, true) };
  const whole = bindingOf(file.footer.schema, field);
  if (!whole) {
    enforceNullSize(context.limits, nullWidth(field.type), file.footer.size);
    return { kind: 'constant', data: nullData(field.type, 1) };
  }
  const binding = project(whole, field.type);
  return { kind: 'stored', whole, binding, leaves: leavesOf(binding) };
}

/** The int64 numbers of some rows, made by halves so that no row costs a `bigint`. */
export function rowNumbers(firstRow: number, rows: RowRanges): Data {
  const values = new BigInt64Array(countRows(rows));
  const halves = new Uint32Array(values.buffer);
  for (let i = 0, at = 0; i < rows.length; i += 2) {
    for (let row = firstRow + rows[i]; row < firstRow + rows[i + 1]; row++) {
      halves[at++] = row;
      halves[at++] = row / 2 ** 32;
    }
  }
  return makeData(values.length, { values });
}

/** The bounds of the numbers of a row group's rows. */
export function numbersSummary({ firstRow, numRows }: GroupPlace): Summary {
  return { min: rowNumbers(firstRow, [0, 1]), max: rowNumbers(firstRow, [numRows - 1, numRows]), nullCount: 0 };
}

/** A leaf's or a page's summary in the dataset's type, which may be wider. A bound that this type cannot hold says nothing. */
export function summaryAs(summary: Summary, leaf: Leaf, field: Field): Summary {
  const convert = (bound?: Data): Data | undefined =>
    bound && conform(bound, withField(field, { type: leaf.type }), field, 0, true);
  try {
    return { ...summary, min: convert(summary.min), max: convert(summary.max) };
  } catch (error) {
    if (!(error instanceof ParquetError)) throw error;
    return { nullCount: summary.nullCount };
  }
}
