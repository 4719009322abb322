import { ParquetError } from '../base/errors.js';
import { NO_METADATA } from '../base/metadata-text.js';
import {
  badOption,
  checkOptions,
  isInteger,
  isPlainObject,
  isRecord,
  isStringArray,
  isStringRecord,
  unknownColumn,
} from '../base/options.js';
import type { Filter } from '../filter/filter.js';
import { importArrowData } from '../interop/arrow/input.js';
import type { ArrowColumn, ArrowData } from '../interop/arrow/shapes.js';
import { forMovedRows } from '../interop/footer/rename.js';
import type { ColumnTypes } from '../schema/column-type.js';
import type { NamedFilter, NamedItems } from '../schema/names.js';
import { Schema } from '../schema/schema.js';
import type { InferInput, Row, RowOf, ShapeAt, ShapesIn } from '../schema/shapes.js';
import type { Field } from '../schema/types.js';
import { isSortKeys, type SortKeys } from '../sort/keys.js';
import type { TypingOptions } from '../values/build/declared.js';
import { Declared, TYPING_CHECKS } from '../values/build/declared.js';
import { toJsonable } from '../values/json/jsonable.js';
import { objectMaker, setOwn } from '../values/objects.js';
import { chosen } from '../values/representation.js';
import type { Batch } from '../vector/data.js';
import { batchesOf, rangesOf } from './batches.js';
import { addColumns, renameColumns } from './change-columns.js';
import { type Columns, filterRows, sortRows, takeRows } from './choose-rows.js';
import type { NamedColumns } from './columns.js';
import { namedColumns, rowsToVectors, toVectors, typingOf } from './columns.js';
import { concatTables } from './concat.js';
import { withColumnHints } from './hints.js';
import { type RowIndexes, toIndexes } from './indexes.js';
import type { Dropped, Renamed, Renames, WithColumns, WithShapes } from './row-types.js';
import { BLOCK_ROWS, clampRange, Vector } from './vector.js';

/** The options of {@link Table.fromRows} and {@link Table.fromColumns}. */
export interface TableOptions extends TypingOptions {
  /** Key-value metadata, which a writer carries into the file. */
  metadata?: Readonly<Record<string, string>>;
}

const TABLE_CHECKS = { ...TYPING_CHECKS, metadata: isStringRecord };

/** The rows that some options call for: those of their `schema`, or any objects if there is none or the rows need not fit it. */
export type InputRow<Options> = Options extends
  | { readonly coerce: true | object }
  | { readonly extraKeys: 'drop' | 'add' }
  | { readonly onBadRow: object }
  ? object
  : Options extends { readonly schema: infer S }
    ? InferInput<S>
    : object;

/** A column of a record: an array, a typed array, a {@link Vector} or an Arrow vector. */
export type InputColumn<Value = unknown> = Iterable<Value> & { readonly length: number };

/** A record of the columns of a row type. */
export type InputColumns<R> = object extends R
  ? Readonly<Record<string, InputColumn>>
  : { readonly [Name in keyof R]: InputColumn<R[Name]> | (InputColumn & ArrowColumn) };

/** The values in a block of rows, at most, so that long lists and wide tables stay within a small heap. */
const BLOCK_VALUES = 65536;
/** This many rows repay the compiling of code for them alone. */
const LASTING_ROWS = 200_000;

function valuesIn({ length, children }: Vector['chunks'][number]): number {
  return children.reduce((sum, child) => sum + valuesIn(child), length);
}

/** Named columns of one length, in memory. `R` is the type of its rows, and `Stored` has a schema's types. */
export class Table<R = Row, Stored = unknown> implements Iterable<R> {
  readonly numRows: number;
  readonly columnNames: readonly string[];
  /** The key-value metadata of the file that it was read from. */
  readonly metadata: Readonly<Record<string, string>>;
  readonly #vectors: readonly Vector[];
  #schema: Schema | undefined;
  readonly #origin: readonly Field[];

  /** @internal `origin` has the fields that the metadata came with. */
  constructor(
    vectors: readonly Vector[],
    numRows: number,
    traits: { metadata?: Readonly<Record<string, string>>; schema?: Schema; origin?: readonly Field[] } = {},
  ) {
    this.#vectors = vectors;
    this.numRows = numRows;
    this.columnNames = vectors.map((vector) => vector.field.name);
    this.metadata = traits.metadata ?? NO_METADATA;
    this.#schema = traits.schema;
    this.#origin = traits.origin ?? vectors.map((vector) => vector.field);
  }

  /**
   * Makes a table of rows, with a given or an inferred schema.
   *
   * @example
   * Table.fromRows([{ id: 1n, name: 'a' }, { id: 2n, name: null }]);
   */
  static fromRows<const Options extends TableOptions = Record<never, never>>(
    rows: Iterable<InputRow<NoInfer<Options>>>,
    options: Options = {} as Options,
  ): Table<RowOf<Options>, ShapesIn<Options>> {
    checkOptions(options, TABLE_CHECKS);
    if (typeof rows !== 'object' || typeof rows?.[Symbol.iterator] !== 'function')
      throw badOption('The rows', 'an array', rows);
    const { vectors, count } = rowsToVectors(rows, new Declared(options));
    return new Table(vectors, count, { metadata: frozen(options.metadata) });
  }

  /**
   * Makes a table of columns. Typed arrays and vectors keep their type and are not copied.
   *
   * @example
   * Table.fromColumns({ x: Float64Array.of(1, 2), label: ['a', 'b'] });
   */
  static fromColumns<const Options extends TableOptions = Record<never, never>>(
    columns: InputColumns<InputRow<NoInfer<Options>>>,
    options: Options = {} as Options,
  ): Table<RowOf<Options>, ShapesIn<Options>> {
    checkOptions(options, TABLE_CHECKS);
    isRecord(columns, 'The columns');
    const named = namedColumns(columns);
    const vectors = toVectors(named, typingOf(named, new Declared(options)), 0);
    const metadata = withColumnHints(frozen(options.metadata), columns);
    return new Table(vectors, named.length, { metadata });
  }

  /** Joins tables without copying. Columns are united by name, as a dataset's are, and the first's metadata wins. */
  static concat<R>(...tables: readonly (Table<R> | readonly Table<R>[])[]): Table<R> {
    const all = tables.flat();
    for (const table of all)
      if (!(table instanceof Table)) throw badOption('Each argument of concat', 'a Table', table);
    const { vectors, numRows, ...described } = concatTables(all);
    return new Table(vectors, numRows, described);
  }

  get schema(): Schema {
    this.#schema ??= Schema.fromFields(this.fields);
    return this.#schema;
  }

  /** @internal */
  get fields(): readonly Field[] {
    return this.#vectors.map((vector) => vector.field);
  }

  /** @internal */
  get vectors(): readonly Vector[] {
    return this.#vectors;
  }

  /** @internal The fields that the metadata came with, which it may describe. */
  get origin(): readonly Field[] {
    return this.#origin;
  }

  /** @internal */
  get named(): NamedColumns {
    return { length: this.numRows, columns: new Map(this.#distinctNames().map((name, i) => [name, this.#vectors[i]])) };
  }

  #distinctNames(): readonly string[] {
    const names = this.columnNames;
    if (new Set(names).size === names.length) return names;
    const column = names.find((name, i) => names.indexOf(name) !== i);
    throw new ParquetError('SCHEMA', 'several columns have this name. Take them by index, with column(i).', { column });
  }

  /** A column, by name or by position. */
  column<Name extends keyof R & string>(name: Name): Vector<R[Name], ShapeAt<Stored, Name>>;
  column(index: number): Vector;
  column(nameOrIndex: string | number): Vector {
    return this.#vectors[columnIndex(this.columnNames, nameOrIndex)].takenFrom(this.metadata);
  }

  /** A table of some of the columns, in the order given. */
  select<const Name extends keyof R & string>(
    ...names: readonly (Name | readonly Name[])[]
  ): Table<string extends keyof R ? R : Pick<R, Name>, Stored> {
    const all = names.flat() as string[];
    isStringArray(all, 'The argument of select');
    const vectors = [...new Set(all)].map((name) => this.#vectors[columnIndex(this.columnNames, name)]);
    return new Table(vectors, this.numRows, { metadata: this.metadata, origin: this.#origin });
  }

  // These methods take the row type from `this`. With `R` in their signatures, a `Table<R>` would be no `Table<unknown>`.

  /** A table without some of the columns. */
  drop<Own, const Name extends keyof Own & string>(
    this: Table<Own, Stored>,
    ...names: readonly (Name | readonly Name[])[]
  ): Table<Dropped<Own, Name>, Stored> {
    const all = names.flat() as string[];
    isStringArray(all, 'The argument of drop');
    for (const name of all) columnIndex(this.columnNames, name);
    const vectors = this.#vectors.filter(({ field }) => !all.includes(field.name));
    return new Table(vectors, this.numRows, { metadata: this.metadata, origin: this.#origin });
  }

  /**
   * A table in which some columns have new names. They keep their places, types and field ids.
   *
   * @example
   * table.rename({ dep_delay: 'delay' });
   */
  rename<Own, const Names extends Renames<Own, Names>>(
    this: Table<Own, Stored>,
    names: Names,
  ): Table<Renamed<Own, Names>, Renamed<Stored, Names>> {
    isStringRecord(names, 'The argument of rename');
    const { vectors, ...described } = renameColumns(this, names as Readonly<Record<string, string>>);
    return new Table(vectors, this.numRows, described);
  }

  /**
   * A table with more columns, given as {@link Table.fromColumns} takes them. One that has the name of an old column
   * takes its place.
   *
   * @example
   * table.withColumns({ day: days }, { types: { day: t.date() } });
   */
  withColumns<Own, Added extends InputColumns<object>, Types extends ColumnTypes = Record<never, never>>(
    this: Table<Own, Stored>,
    columns: Added,
    options: { types?: Types } = {},
  ): Table<WithColumns<Own, Added, Types>, WithShapes<Stored, Added, Types>> {
    isRecord(columns, 'The columns');
    checkOptions(options, { types: TYPING_CHECKS.types });
    const { vectors, numRows, ...described } = addColumns(this, columns, options.types);
    return new Table(vectors, numRows, described);
  }

  #withRows({ vectors, numRows }: Columns, metadata = this.metadata): Table<R> {
    return new Table(vectors, numRows, { metadata, schema: this.#schema, origin: this.#origin });
  }

  /**
   * The rows that a scan with this filter would give.
   *
   * @example
   * table.filter({ origin: 'SFO', delay: { $gt: 60 } });
   */
  filter<Own, const Given extends Filter<Own>>(
    this: Table<Own, Stored>,
    filter: NamedFilter<Given, Own>,
  ): Table<Own, Stored> {
    if (!isPlainObject(filter)) throw badOption('A filter', 'an object such as { delay: { $gt: 60 } }', filter);
    return this.#withRows(filterRows(this, filter));
  }

  /**
   * The rows sorted stably by one key or several. NaN comes after all numbers, and nulls come last.
   *
   * @example
   * table.sortBy(['origin', { column: 'delay', descending: true }]);
   */
  sortBy<Own, const Keys extends SortKeys>(this: Table<Own, Stored>, keys: NamedItems<Keys, Own>): Table<Own, Stored>;
  sortBy(keys: SortKeys, ...more: unknown[]): Table<R, Stored> {
    if (more.length > 0) {
      const reason =
        "sortBy takes one argument. Give several keys in an array, as in ['a', { column: 'b', descending: true }].";
      throw new ParquetError('ARGUMENT', reason);
    }
    isSortKeys(keys, 'sortBy');
    return this.#withRows(sortRows(this, keys), forMovedRows(this.metadata));
  }

  /** The rows at some places, counted from 0, in that order. A place may be given more than once. */
  take(indexes: RowIndexes): Table<R, Stored> {
    const places = new Int32Array(toIndexes(indexes, this.numRows, 'table'));
    return this.#withRows(takeRows(this, places), forMovedRows(this.metadata));
  }

  /** Rows [start, end), as `Array.prototype.slice` counts them. They share this table's memory. */
  slice(start?: number, end?: number): Table<R, Stored> {
    const [from, to] = clampRange(this.numRows, start, end);
    return this.#withRows({ vectors: this.#vectors.map((vector) => vector.slice(from, to)), numRows: to - from });
  }

  /** @internal The rows as batches in which each column is one chunk. */
  batches(): Generator<Batch> {
    return batchesOf(this.#vectors, this.numRows);
  }

  /** Calls `into` for each block of rows, to learn where they go. */
  *#fill(into: (start: number, count: number) => [target: R[], at: number], lasting?: boolean): Generator<R[]> {
    const make = objectMaker(this.#distinctNames(), lasting);
    // A typed list is one value however long it is. If it is an array after all, its weight still ends the block.
    const values = this.#vectors.reduce(
      (sum, { chunks, how }) =>
        chunks.reduce((n, chunk) => n + (chosen(how, 'lists') === 'typed' ? chunk.length : valuesIn(chunk)), sum),
      1,
    );
    const blockRows = Math.min(BLOCK_ROWS, Math.ceil((BLOCK_VALUES * this.numRows) / values));
    for (const [start, end] of rangesOf(this.#vectors, this.numRows, blockRows, 'row')) {
      const [target, at] = into(start, end - start);
      make(
        this.#vectors.map((vector) => vector.block(start, end, 'view')),
        end - start,
        target,
        at,
      );
      yield target;
    }
  }

  /** @internal The rows, a small array at a time. */
  blocks(): Generator<R[]> {
    return this.#fill((_, count) => [new Array<R>(count), 0]);
  }

  *[Symbol.iterator](): Iterator<R> {
    for (const block of this.blocks()) for (let i = 0; i < block.length; i++) yield block[i];
  }

  /** The rows as plain objects. */
  toRows(): R[] {
    const rows = new Array<R>(this.numRows);
    for (const _ of this.#fill((start) => [rows, start], this.numRows >= LASTING_ROWS));
    return rows;
  }

  /** An array of values for each column. */
  toColumns(): { [Name in keyof R]: R[Name][] } {
    const columns: Record<string, unknown> = {};
    for (const [i, name] of this.#distinctNames().entries()) setOwn(columns, name, this.#vectors[i].toArray());
    return columns as { [Name in keyof R]: R[Name][] };
  }

  /** The rows, safe for `JSON.stringify`: a `bigint`, NaN, infinity or `Date` is text, and bytes are Base64. */
  toJSON(): Row[] {
    return Array.from(this, toJsonable) as Row[];
  }
}

/** A frozen copy of key-value metadata. */
export function frozen(metadata: Readonly<Record<string, string>> = {}): Readonly<Record<string, string>> {
  return Object.freeze({ ...metadata });
}

/** The position of a column that is given by name or by position. */
export function columnIndex(names: readonly string[], nameOrIndex: string | number): number {
  if (typeof nameOrIndex !== 'string') {
    isInteger(0, names.length - 1)(nameOrIndex, "A column's index");
    return nameOrIndex;
  }
  const index = names.indexOf(nameOrIndex);
  if (index < 0) throw unknownColumn(nameOrIndex, names);
  return index;
}

/** An Arrow table or record batch as a table. Errors count rows from `firstRow`. */
export function tableFromArrow(data: ArrowData, firstRow = 0): Table {
  const { columns, numRows, metadata } = importArrowData(data, firstRow);
  return new Table(
    columns.map(({ field, chunks }) => new Vector(field, chunks)),
    numRows,
    { metadata },
  );
}
