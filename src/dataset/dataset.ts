/// <reference lib="esnext.disposable" preserve="true" />

import { CALL_CHECKS, type CallOptions, checkOptions } from '../base/options.js';
import type { Catalog } from '../catalog/catalog.js';
import type { DataFile } from '../catalog/file.js';
import { buildPartitionTree, drawPartitionTree, type PartitionNode } from '../catalog/hive/partition-tree.js';
import type { FileSelector } from '../catalog/hive/selector.js';
import { selectFiles } from '../catalog/hive/selector.js';
import { SCAN_CHECKS, type ScanOptions } from '../catalog/options.js';
import { countSelectedRows } from '../catalog/selection.js';
import type { Filter } from '../filter/filter.js';
import type { ScanPlan } from '../scan/explain.js';
import { explain } from '../scan/explain.js';
import { copyScanOptions, Query, withoutRows } from '../scan/query.js';
import { countRows, readTable, rowsOf, scanTables } from '../scan/results.js';
import { COPYING, STREAMING } from '../scan/scan.js';
import { takeFrom } from '../scan/take.js';
import type { Schema } from '../schema/schema.js';
import type { Row, ScannedShapes, Selected, ShapeAt } from '../schema/shapes.js';
import type { RowIndexes } from '../table/indexes.js';
import { type ScanState, scanStates } from '../table/scan-state.js';
import type { Table } from '../table/table.js';
import { Vector } from '../table/vector.js';
import { representationOf } from '../values/representation.js';
import type { AnyScanOptions, NamedScan, TakeOptions } from './named-options.js';
import { loadColumn, RowGroup } from './row-group.js';

type NoOptions = Record<never, never>;

/**
 * One or many Parquet files as one table. Opening it reads footers only. `R` is the type of its rows, and the compiler takes
 * the other two from the open options.
 */
export class Dataset<R = Row, Stored = unknown, RowNumber = bigint>
  implements Iterable<RowGroup<R, Stored, RowNumber>>
{
  /** The path of each file that was found, selected or not. A source without a path is named by its position. */
  readonly files: readonly string[];
  readonly #catalog: Catalog;
  #rowGroups: readonly RowGroup<R, Stored, RowNumber>[] = [];
  #partitions: PartitionNode | undefined;

  /** @internal */
  constructor(catalog: Catalog) {
    this.#catalog = catalog;
    this.files = Object.freeze(catalog.files.map((file) => file.label));
  }

  /** The columns of the selected files, united by name, and then the partition keys. */
  get schema(): Schema {
    return this.#catalog.selection.schema;
  }

  /** The number of rows in the selected files. */
  get numRows(): number {
    return countSelectedRows(this.#catalog.selection);
  }

  /** The row groups of the selected files, in the order in which they are read. */
  get rowGroups(): readonly RowGroup<R, Stored, RowNumber>[] {
    const added = this.#catalog.selection.groups.slice(this.#rowGroups.length);
    if (added.length > 0) {
      this.#rowGroups = Object.freeze([
        ...this.#rowGroups,
        ...added.map((group) => new RowGroup<R, Stored, RowNumber>(this.#catalog, group)),
      ]);
    }
    return this.#rowGroups;
  }

  [Symbol.iterator](): Iterator<RowGroup<R, Stored, RowNumber>> {
    return this.rowGroups[Symbol.iterator]();
  }

  /** The files' key-value metadata. Where they differ, the first file's value wins. */
  get metadata(): Readonly<Record<string, string>> {
    return this.#catalog.selection.metadata;
  }

  /** The root of the tree of `key=value` directories, selected or not. */
  get partitions(): PartitionNode {
    const { partitioning, context } = this.#catalog.selection;
    const typedValue = (file: DataFile, key: string): unknown => {
      const found = partitioning.valueOf(file, key);
      return (
        found && new Vector(found.field, [found.data], { how: representationOf(found.field, context.options) }).get(0)
      );
    };
    this.#partitions ??= buildPartitionTree(this.#catalog.files, this.files, typedValue);
    return this.#partitions;
  }

  /** The partition tree as text. */
  showTree(): string {
    return drawPartitionTree(this.partitions);
  }

  /**
   * Selects more of the files, and resolves to the number of row groups that this adds. No file is added twice.
   *
   * @example
   * const lake = await openDataset('lake/events', { loadInitial: false });
   * await lake.append({ day: '2026-01-31' });
   */
  async append(selector: FileSelector, options: CallOptions = {}): Promise<number> {
    checkOptions(options, CALL_CHECKS);
    const catalog = this.#catalog;
    return catalog.add(selectFiles(selector, catalog.files, this.files, catalog.selection.partitioning), options);
  }

  /** Selects all the files, and resolves to the number of row groups that this adds. */
  appendAll(options: CallOptions = {}): Promise<number> {
    return this.append({}, options);
  }

  #query(options: object, fields?: []): Query {
    checkOptions(options, SCAN_CHECKS);
    return new Query(this.#catalog.readable, options, fields);
  }

  /** Reads one column, by name, dotted path or position. */
  load<Name extends keyof R & string>(
    column: Name,
    options?: CallOptions,
  ): Promise<Vector<R[Name], ShapeAt<Stored, Name>>>;
  load(column: number | `${keyof R & string}.${string}`, options?: CallOptions): Promise<Vector>;
  async load(column: string | number, options: CallOptions = {}): Promise<Vector> {
    return loadColumn(this.#catalog.readable, column, options);
  }

  /** Reads the chosen rows and columns into one table. */
  async read<const Options extends AnyScanOptions<R> = NoOptions>(
    options: NamedScan<Options, R> = {} as never,
  ): Promise<Table<Selected<R, Options, RowNumber>, ScannedShapes<Stored, Options>>> {
    return readTable(this.#query(options));
  }

  /**
   * Reads the rows at some places, counted from 0 over all the selected files, in that order. It decodes only the pages
   * that hold them.
   *
   * @example
   * const sample = await dataset.take([7, 2_000_000, 3], { columns: ['origin'] });
   */
  async take<const Options extends TakeOptions = NoOptions>(
    indexes: RowIndexes,
    options: NamedScan<Options, R, TakeOptions> = {} as never,
  ): Promise<Table<Selected<R, Options, RowNumber>, ScannedShapes<Stored, Options>>> {
    checkOptions(options, SCAN_CHECKS);
    return takeFrom(this.#catalog.readable, indexes, options);
  }

  /**
   * Reads the chosen rows and columns as a series of tables, in bounded memory.
   *
   * @example
   * for await (const batch of dataset.scan({ columns: ['delay'] })) batch.column('delay').toTypedArray();
   */
  scan<const Options extends AnyScanOptions<R> = NoOptions>(
    options: NamedScan<Options, R> = {} as never,
  ): AsyncGenerator<Table<Selected<R, Options, RowNumber>, ScannedShapes<Stored, Options>>, void, undefined> {
    const own = copyScanOptions(options as ScanOptions);
    const state = {
      started: false,
      isKeepable: own.filter === undefined,
      shape: async () => readTable<Row>(this.#query(withoutRows(own))),
    };
    const tables = this.#scan<Selected<R, Options, RowNumber>>(own, state);
    scanStates.set(tables, state);
    return tables;
  }

  async *#scan<Result>(options: object, state: ScanState): AsyncGenerator<Table<Result>, void, undefined> {
    state.started = true;
    yield* scanTables<Result>(this.#query(options), state.isWritten ? COPYING : STREAMING);
  }

  /**
   * Reads the chosen rows as plain objects, in bounded memory.
   *
   * @example
   * for await (const row of dataset.rows({ filter: { origin: 'SFO' } })) console.log(row);
   */
  rows<const Options extends AnyScanOptions<R> = NoOptions>(
    options: NamedScan<Options, R> = {} as never,
  ): AsyncIterableIterator<Selected<R, Options, RowNumber>> {
    const state = { started: false };
    const rows = rowsOf(this.#scan<Selected<R, Options, RowNumber>>(copyScanOptions(options), state), options?.signal);
    scanStates.set(rows, state);
    return rows;
  }

  /** Counts the rows that match a filter. It reads only the filter's columns, and only where statistics leave doubt. */
  async count(
    filter?: Filter<R>,
    options: Pick<ScanOptions, 'shard' | 'prune' | keyof CallOptions> = {},
  ): Promise<number> {
    checkOptions(options, { ...CALL_CHECKS, shard: SCAN_CHECKS.shard, prune: SCAN_CHECKS.prune });
    return countRows(this.#query({ ...options, filter }, []));
  }

  /** Tells what a scan with these options would read and what it would skip. */
  async explain(options: ScanOptions<R> = {}): Promise<ScanPlan> {
    return explain(this.#query(options));
  }

  /** Closes the sources. Tables and vectors that were read stay usable. */
  close(): Promise<void> {
    return this.#catalog.close();
  }

  /** The same as `close`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
