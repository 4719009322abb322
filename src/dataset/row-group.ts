import { ParquetError, quote } from '../base/errors.js';
import { CALL_CHECKS, type CallOptions, checkOptions } from '../base/options.js';
import type { Catalog } from '../catalog/catalog.js';
import { SCAN_CHECKS, type ScanOptions } from '../catalog/options.js';
import type { GroupPlace, Selection } from '../catalog/selection.js';
import { Query } from '../scan/query.js';
import { readTable } from '../scan/results.js';
import { StoredChunk } from '../scan/stored-chunk.js';
import { leavesOf } from '../schema/binding.js';
import { leafSubjects } from '../schema/leaf-subjects.js';
import { narrow, resolvePath } from '../schema/paths.js';
import type { Row, ScannedShapes, Selected, ShapeAt } from '../schema/shapes.js';
import type { Field } from '../schema/types.js';
import type { Table } from '../table/table.js';
import { columnIndex } from '../table/table.js';
import type { Vector } from '../table/vector.js';
import { ColumnChunk } from './column-chunk.js';
import type { AnyScanOptions, NamedScan } from './named-options.js';

async function loadField(selection: Selection, field: Field, options: CallOptions): Promise<Vector> {
  return (await readTable(new Query(selection, options, [field]))).column(0);
}

/** Reads one column, by name, dotted path or position. A path gives the struct narrowed to it, as `columns` does. */
export async function loadColumn(selection: Selection, column: string | number, options: CallOptions): Promise<Vector> {
  checkOptions(options, CALL_CHECKS);
  const { columns } = selection.schema;
  if (typeof column === 'string')
    return loadField(selection, narrow([resolvePath(columns, column, true, '')])[0], options);
  return loadField(
    selection,
    columns[
      columnIndex(
        columns.map((field) => field.name),
        column,
      )
    ],
    options,
  );
}

/** A run of a file's rows, stored column by column. */
export class RowGroup<R = Row, Stored = unknown, RowNumber = bigint> {
  readonly numRows: number;
  /** The path of its file, if that has one. */
  readonly filePath: string | undefined;
  /** Its position in its file. */
  readonly index: number;
  readonly #catalog: Catalog;
  readonly #group: GroupPlace;
  readonly #chunks: ColumnChunk[] = [];

  /** @internal */
  constructor(catalog: Catalog, group: GroupPlace) {
    this.numRows = group.numRows;
    this.filePath = group.file.name;
    this.index = group.index;
    this.#catalog = catalog;
    this.#group = group;
  }

  get #selection(): Selection {
    return { ...this.#catalog.readable, groups: [this.#group] };
  }

  /** A chunk for each leaf of its file's schema. Partition keys have none. */
  get columns(): readonly ColumnChunk[] {
    return this.#group.file.footer.schema.leafColumns.map((leaf) => this.#chunk(leaf.index));
  }

  /** The order that its writer says its rows are in, which is empty if none is stated. A column is a leaf's dotted path. */
  get sortingColumns(): { column: string; descending: boolean; nullsFirst: boolean }[] {
    const { footer } = this.#group.file;
    const stated = footer.stored.rowGroups[this.index].sortingColumns ?? [];
    const leaves = footer.schema.leafColumns;
    // The keys after one that names no column say nothing without it.
    const end = stated.findIndex(({ columnIdx }) => !leaves[columnIdx]);
    return stated.slice(0, end < 0 ? undefined : end).map(({ columnIdx, descending, nullsFirst }) => ({
      column: leaves[columnIdx].path.join('.'),
      descending,
      nullsFirst,
    }));
  }

  #chunk(index: number): ColumnChunk {
    const leaf = this.#group.file.footer.schema.leafColumns[index];
    this.#chunks[index] ??= new ColumnChunk(
      new StoredChunk(this.#catalog.selection.context, this.#group, leaf, undefined, true),
      (field, options) => loadField(this.#selection, field, options),
    );
    return this.#chunks[index];
  }

  /** A column chunk, by position or by dotted path. The name of a list or struct will do if it has only one leaf. */
  column(nameOrIndex: string | number): ColumnChunk {
    const { leafColumns, bindings } = this.#group.file.footer.schema;
    const names = leafColumns.map((leaf) => leaf.path.join('.'));
    if (typeof nameOrIndex === 'string') {
      const top = bindings.find(({ field }) => field.name === nameOrIndex);
      const named = top
        ? leavesOf(top)
        : bindings.flatMap((binding) =>
            leafSubjects(binding).flatMap(([leaf, subject]) => (subject.names.includes(nameOrIndex) ? [leaf] : [])),
          );
      if (named.length === 1) return this.#chunk(named[0].index);
      if (named.length > 1) {
        const reason = `it has ${named.length} column chunks. Name one, as in ${quote(names[named[0].index])}, or use load().`;
        throw new ParquetError('ARGUMENT', reason, { column: nameOrIndex });
      }
    }
    return this.#chunk(columnIndex(names, nameOrIndex));
  }

  /** Reads one column of this row group. */
  load<Name extends keyof R & string>(
    column: Name,
    options?: CallOptions,
  ): Promise<Vector<R[Name], ShapeAt<Stored, Name>>>;
  load(column: number | `${keyof R & string}.${string}`, options?: CallOptions): Promise<Vector>;
  async load(column: string | number, options: CallOptions = {}): Promise<Vector> {
    return loadColumn(this.#selection, column, options);
  }

  /** Reads this row group, or the part of it that the options choose. */
  async read<const Options extends AnyScanOptions<R> = Record<never, never>>(
    options: NamedScan<Options, R> = {} as never,
  ): Promise<Table<Selected<R, Options, RowNumber>, ScannedShapes<Stored, Options>>> {
    checkOptions(options, SCAN_CHECKS);
    return readTable(new Query(this.#selection, options as ScanOptions));
  }
}
