// Types only: from a schema's columns to the JavaScript types of their values.

/** An `INTERVAL`: three independent unsigned counts. */
export interface Interval {
  months: number;
  days: number;
  milliseconds: number;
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

interface Choices {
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

type Read<S, Options, Column> = S extends Formatted
  ? string
  : S extends keyof Accepted
    ? Produced<Options, Column>[S]
    : S extends { readonly value: infer Value; readonly json: true }
      ? ReadJson<ChosenIfGiven<Options, 'json', Column, undefined>, Value, Produced<Options, Column>['string']>
      : S extends { readonly value: infer Value }
        ? Value
        : S extends { readonly optional: infer Inner }
          ? Read<Inner, Options, Column> | null
          : S extends { readonly list: infer Element }
            ? Read<Element, Options, Column>[]
            : S extends { readonly map: readonly [infer Key, infer Value] }
              ? Map<Read<Key, Options, Column>, Read<Value, Options, Column>>
              : S extends { readonly struct: infer Fields }
                ? { -readonly [Name in keyof Fields]: Read<Fields[Name], Options, ChildPaths<Column, Name>> }
                : never;

type Written<S> = S extends Formatted
  ? string | BsonInstance | TemporalInstance
  : S extends keyof Accepted
    ? Accepted[S]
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

/** A column's name, or a dotted path into one. */
export type ColumnPath<R> = (keyof R & string) | `${keyof R & string}.${string}`;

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

/** A row type narrowed to the `columns` of some scan options. */
export type Selected<R, Options> = Options extends { readonly columns: readonly (infer Path)[] }
  ? string extends keyof R
    ? R
    : string extends Path
      ? Partial<R>
      : Narrowed<R, Path>
  : R;
