// Types only: from a schema's columns to the JavaScript types of their values.
import type { TypedArray } from '../base/bytes.js';

/** An `INTERVAL`: three independent unsigned counts. */
export interface Interval {
  months: number;
  days: number;
  milliseconds: number;
}

/**
 * Tells the compiler a fact about a type, such as how a column is stored. It is never set, and types that differ only in
 * it are interchangeable.
 */
export interface TypeTag<Fact> {
  readonly tag?: TypeTag<Fact>;
}

/** What the compiler knows of a column's type. */
export type Shape =
  | keyof Accepted
  | { readonly value: unknown }
  | { readonly optional: Shape }
  | { readonly list: Shape }
  | { readonly map: readonly [Shape, Shape] }
  | { readonly struct: Shapes };

/** What the compiler knows of each column, by name. */
export interface Shapes {
  readonly [name: string]: Shape;
}

/** What the compiler sees of a `Schema`. */
type Shaped<Columns extends Shapes> = { readonly shapes?: Columns; readonly leaves: unknown };

/** A row whose columns the compiler does not know. */
export type Row = Record<string, unknown>;

/** The value classes of other libraries that the compiler can tell by their members. */
type BsonInstance = { readonly _bsontype: string };
type TemporalInstance = { readonly [Symbol.toStringTag]: `Temporal.${string}` };
type NumberInstance = BsonInstance | { toExponential(): string; toJSON(): string };

interface Accepted {
  boolean: boolean;
  number: number | NumberInstance;
  int64: bigint | number | `${bigint}` | NumberInstance;
  decimal: string | number | bigint | NumberInstance;
  timestamp: Date | bigint | string | TemporalInstance;
  date: Date | string | number | TemporalInstance;
  string: string | NumberInstance | TemporalInstance;
  binary: Uint8Array | string | BsonInstance;
  interval: Interval | TemporalInstance | { toPostgres(): string };
}

/** The kind of type that a shape is tagged with. */
export type KindOf<S> = S extends { readonly tag?: TypeTag<infer Kind> } ? Kind : unknown;

/** A shape without its tag. */
type Untagged<S> = { [Word in keyof Accepted]: S extends Word ? Word : never }[keyof Accepted];

/** A shape without `optional`. */
export type Present<S> = S extends { readonly optional: infer Inner } ? Present<Inner> : S;

/** The typed array that holds the stored numbers of each kind of type. */
export interface ArrayByKind {
  boolean: Uint8Array;
  int8: Int8Array;
  int16: Int16Array;
  int32: Int32Array;
  int64: BigInt64Array;
  uint8: Uint8Array;
  uint16: Uint16Array;
  uint32: Uint32Array;
  uint64: BigUint64Array;
  float16: Float32Array;
  float32: Float32Array;
  float64: Float64Array;
  date: Int32Array;
  timestamp: BigInt64Array;
}

/** What `toTypedArray` gives for a column of some shape. */
export type ArrayOf<S> = [KindOf<Present<S>>] extends [keyof ArrayByKind]
  ? ArrayByKind[KindOf<Present<S>> & keyof ArrayByKind]
  : TypedArray;

interface Choices {
  array: 'array';
  typed: 'typed';
  bigint: bigint;
  number: number;
  string: string;
  date: Date;
  bytes: Uint8Array;
  binary: Uint8Array;
}

/** The shape of a type whose values are strings, though what is stored is not text. */
export type Formatted = 'string' & { readonly formatted: true };

/**
 * The JS type that an option chooses for a column: by one word, by a record of names, or by `perColumn`. `Column` has
 * the dotted paths that name it, the longest first.
 */
type Chosen<Options, Option extends string, Column, Default> = Option extends keyof Options
  ? ChosenBy<Options[Option], Column, Default>
  : Default;

/** The same for an option that is seldom wanted, and so counts only where it is certain to be there. */
type ChosenIfGiven<Options, Option extends string, Column, Default> =
  Options extends Record<Option, infer Setting> ? ChosenBy<Setting, Column, Default> : Default;

type ChosenBy<Setting, Column, Default> = Setting extends keyof Choices
  ? Choices[Setting]
  : Setting extends { readonly perColumn: { readonly value?: infer Word } }
    ? Default | Choices[Word & keyof Choices]
    : Column extends readonly [infer Path, ...infer Shorter]
      ? Path extends keyof Setting
        ? ChosenBy<Setting[Path], [], Default> | (string extends keyof Setting ? Default : never)
        : ChosenBy<Setting, Shorter, Default>
      : Default;

type ChildPaths<Column, Name> = Column extends readonly [infer Path extends string, ...unknown[]]
  ? [`${Path}.${Name & string}`, ...Column]
  : Column;

interface Produced<Options, Column> {
  boolean: boolean;
  number: number;
  int64: Chosen<Options, 'int64', Column, bigint>;
  decimal: Chosen<Options, 'decimals', Column, string>;
  timestamp: Chosen<Options, 'timestamps', Column, Date>;
  date: Chosen<Options, 'dates', Column, Date>;
  string: ChosenIfGiven<Options, 'strings', Column, string>;
  binary: Chosen<Options, 'binary', Column, Uint8Array>;
  interval: Interval;
}

type ReadJson<Choice, Value, Text> = Choice extends string ? Text : Value;

/** `Int64` is what a 64-bit integer is read as, and `Choice` the word for `lists`. */
type ReadList<Choice, Element, Value, Int64> = Choice extends 'typed'
  ? Element extends 'number'
    ? ArrayOf<Element>
    : Element extends 'int64'
      ? Int64 extends number
        ? Float64Array
        : ArrayOf<Element>
      : Value[]
  : Value[];

type Read<S, Options, Column> = S extends Formatted
  ? string
  : S extends keyof Accepted
    ? Produced<Options, Column>[Untagged<S>]
    : S extends { readonly value: infer Value; readonly json: true }
      ? ReadJson<ChosenIfGiven<Options, 'json', Column, undefined>, Value, Produced<Options, Column>['string']>
      : S extends { readonly value: infer Value }
        ? Value
        : S extends { readonly optional: infer Inner }
          ? Read<Inner, Options, Column> | null
          : S extends { readonly list: infer Element }
            ? ReadList<
                ChosenIfGiven<Options, 'lists', Column, 'array'>,
                Present<Element>,
                Read<Element, Options, Column>,
                Produced<Options, Column>['int64']
              >
            : S extends { readonly map: readonly [infer Key, infer Value] }
              ? Map<Read<Key, Options, Column>, Read<Value, Options, Column>>
              : S extends { readonly struct: infer Fields }
                ? { -readonly [Name in keyof Fields]: Read<Fields[Name], Options, ChildPaths<Column, Name>> }
                : never;

type Written<S> = S extends Formatted
  ? string | BsonInstance | TemporalInstance
  : S extends keyof Accepted
    ? Accepted[Untagged<S>]
    : S extends { readonly value: infer Value }
      ? Value
      : S extends { readonly optional: infer Inner }
        ? Written<Inner> | null | undefined
        : S extends { readonly list: infer Element }
          ? ArrayLike<Written<Element>> & object
          : S extends { readonly map: readonly [infer Key, infer Value] }
            ?
                | ReadonlyMap<Written<Key>, Written<Value>>
                | (Key extends 'string' ? Readonly<Record<string, Written<Value>>> : never)
            : S extends { readonly struct: infer Fields }
              ? WrittenFields<Fields>
              : never;

type OptionalNames<Fields> = {
  [Name in keyof Fields]: Fields[Name] extends { optional: Shape } ? Name : never;
}[keyof Fields];

type WrittenFields<Fields> = {
  readonly [Name in Exclude<keyof Fields, OptionalNames<Fields>>]: Written<Fields[Name]>;
} & { readonly [Name in OptionalNames<Fields>]?: Written<Fields[Name]> };

/**
 * The type of a schema's rows as they are read. `Options` are the open options that choose other representations.
 *
 * @example
 * const Event = schema({ id: t.int64(), note: t.string().optional() });
 * type Event = Infer<typeof Event>; // { id: bigint; note: string | null }
 */
export type Infer<S, Options = unknown> =
  S extends Shaped<infer Columns>
    ? string extends keyof Columns
      ? Row
      : { -readonly [Name in keyof Columns]: Read<Columns[Name], Options, [Name]> }
    : Row;

/** The type of the rows that a schema's writer takes: every representation, and optional columns may be left out. */
export type InferInput<S> =
  S extends Shaped<infer Columns> ? (string extends keyof Columns ? object : WrittenFields<Columns>) : object;

/** The type of the rows that some open options give. */
export type RowOf<Options> = Options extends { readonly schema: infer S } ? Infer<S, Options> : Row;

/** The shapes of the `schema` among some options. */
export type ShapesIn<Options> = Options extends { readonly schema: infer S }
  ? NonNullable<S[keyof S & 'shapes']>
  : Shapes;

/** What the row numbers of a dataset with some open options are read as. */
export type RowNumberOf<Options> = Chosen<Options, 'int64', [Options[keyof Options & 'rowNumberColumn']], bigint>;

/** An intersection as one object type. */
export type Merged<R> = { [Name in keyof R]: R[Name] } & {};

/** The name that an option is sure to give. */
type NameIn<Options, Option extends string> =
  Options extends Record<Option, infer Name extends string> ? (string extends Name ? never : Name) : never;

/** The columns that some scan options add. */
export type Added<Options, RowNumber, FileName = string> = Record<NameIn<Options, 'rowNumberColumn'>, RowNumber> &
  Record<NameIn<Options, 'fileNameColumn'>, FileName>;

type Rest<Path, Name> = Path extends `${Name & string}.${infer Tail}` ? Tail : never;

type Narrowed<Value, Path> = Value extends readonly (infer Element)[]
  ? Narrowed<Element, Path>[]
  : Value extends object
    ? {
        [Name in keyof Value as Name extends Path
          ? Name
          : [Rest<Path, Name>] extends [never]
            ? never
            : Name]: Name extends Path ? Value[Name] : Narrowed<Value[Name], Rest<Path, Name>>;
      }
    : Value;

type Narrowing<R, Options> = Options extends { readonly columns: readonly (infer Path)[] }
  ? string extends keyof R
    ? R
    : string extends Path
      ? Partial<R>
      : Narrowed<R, Path>
  : R;

/** A row type narrowed to the `columns` of some scan options, with the columns that those add. */
export type Selected<R, Options, RowNumber = bigint> = [keyof Added<Options, 0>] extends [never]
  ? Narrowing<R, Options>
  : Merged<Narrowing<R, Options> & Added<Options, RowNumber>>;

/** The shapes of a scan's columns. */
export type ScannedShapes<Columns, Options> = [keyof Added<Options, 0>] extends [never]
  ? Columns
  : Columns & Added<Options, 'int64' & TypeTag<'int64'>, 'string'>;

/** The shape of a column, if that is known. */
export type ShapeAt<Columns, Name> = Name extends keyof Columns ? Columns[Name] : unknown;
