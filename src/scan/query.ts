// Scan options resolved against a dataset's schema.

import { ParquetError } from '../base/errors.js';
import { isPlainObject } from '../base/options.js';
import { warnerFor } from '../base/warnings.js';
import { addedColumns } from '../catalog/added-columns.js';
import type { ScanOptions } from '../catalog/options.js';
import type { GroupPlace, Selection } from '../catalog/selection.js';
import { slimField } from '../decode/projection.js';
import { type RowRanges, rowRange } from '../decode/row-ranges.js';
import type { Predicate, Test } from '../filter/predicate.js';
import { compileFilter, MAX_FILTER_DEPTH, testsOf } from '../filter/predicate.js';
import { narrow, resolvePath } from '../schema/paths.js';
import { type Field, withField } from '../schema/types.js';
import type { Data } from '../vector/data.js';

/** The top-level field of a path, holding nothing but that path. */
function fieldAlong([head, ...rest]: readonly Field[]): Field {
  return rest.length === 0
    ? slimField(head)
    : withField(head, { type: { kind: 'struct', fields: [fieldAlong(rest)] } });
}

function copyDeep(value: unknown, depth = 0): unknown {
  if (typeof value !== 'object') return value;
  // Each level of a filter is at most an object and an array.
  if (depth > 2 * MAX_FILTER_DEPTH + 8) {
    throw new ParquetError('ARGUMENT', `An option nests more than ${MAX_FILTER_DEPTH} deep, or holds itself.`);
  }
  if (Array.isArray(value)) return value.map((item) => copyDeep(item, depth + 1));
  if (value instanceof Date || ArrayBuffer.isView(value)) return structuredClone(value);
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copyDeep(item, depth + 1)]));
}

/** Options whose choice of rows and columns their owner can no longer change. What is not an object is left to the checks. */
export function copyScanOptions<Options extends object>(options: Options): Options {
  if (!isPlainObject(options)) return options;
  const { columns, filter, shard } = options;
  return { ...options, ...(copyDeep({ columns, filter, shard }) as object) };
}

/** Options that give the same columns, and no row. */
export function withoutRows({ columns, rowNumberColumn, fileNameColumn }: ScanOptions): ScanOptions {
  return { columns, rowNumberColumn, fileNameColumn, limit: 0 };
}

export class Query {
  /** It has a `warn` of its own, as each scan is a call. */
  readonly selection: Selection;
  readonly options: ScanOptions;
  /** The columns of the result. */
  readonly fields: readonly Field[];
  readonly predicate: Predicate;
  readonly prune: boolean;
  readonly offset: number;
  readonly limit: number;
  /** The row groups of the shard that have rows. */
  readonly groups: readonly GroupPlace[];
  readonly #tested = new Map<string, Field>();

  /** `fields` takes the place of the options' `columns`. */
  constructor(selection: Selection, given: ScanOptions, fields?: readonly Field[]) {
    const options = copyScanOptions(given);
    const { context } = selection;
    const warn = warnerFor({ onWarning: options.onWarning ?? context.options.onWarning });
    const { rowNumberColumn, fileNameColumn } = options;
    this.selection = { ...selection, context: { ...context, warn }, rowNumberColumn, fileNameColumn };
    this.options = options;
    const { columns } = selection.schema;
    const added = addedColumns(options, selection);
    const all = added.length > 0 ? [...columns, ...added] : columns;
    const byName = options.columns && new Map(all.toReversed().map((field) => [field.name, [field]]));
    const paths = options.columns?.map((path) => byName?.get(path) ?? resolvePath(all, path, true, 'columns'));
    this.fields = fields ?? (paths ? narrow([...paths, ...added.map((field) => [field])]) : all);
    this.predicate =
      options.filter === undefined
        ? true
        : compileFilter(options.filter, all, false, selection.partitioning.booleanTexts);
    this.prune = options.prune ?? true;
    this.offset = options.offset ?? 0;
    this.limit = options.limit ?? Infinity;
    this.groups = selection.groups.filter((group, i) => group.numRows > 0 && this.inShard(i));
    for (const { column, path } of testsOf(this.predicate)) this.#tested.set(column, fieldAlong(path));
  }

  /** Whether the row group at a position among the selection's belongs to the shard. */
  inShard(position: number): boolean {
    const { shard } = this.options;
    return !shard || position % shard.count === shard.index;
  }

  /** The rows of a row group that count at all. */
  rowsIn(group: GroupPlace): RowRanges {
    return rowRange(0, group.numRows);
  }

  /** The top-level field that must be read for a test. */
  fieldOf(test: Test): Field {
    return this.#tested.get(test.column) as Field;
  }

  /** The fields that must be read for a predicate. */
  fieldsOf(predicate: Predicate): Field[] {
    return [...new Set(testsOf(predicate).map((test) => this.fieldOf(test)))];
  }

  /** The data of the tested field, within that of {@link fieldOf}. A field under a null struct is itself null. */
  testedData(test: Test, data: Data): Data {
    return test.path.slice(1).reduce((outer) => outer.children[0], data);
  }
}
