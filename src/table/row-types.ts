// Types only: the rows of a table whose columns have changed.

import type { ColumnTypes, ShapesOf } from '../schema/column-type.js';
import type { ArrayByKind, Infer, Merged, TypeTag } from '../schema/shapes.js';
import type { Vector } from './vector.js';

export type Dropped<R, Name> = string extends keyof R ? R : Merged<Omit<R, Name & string>>;

/** New names by old. `Names` is what was given, in which a name that the rows lack is refused. */
export type Renames<R, Names> = string extends keyof R | keyof Names
  ? Readonly<Record<string, string>>
  : { readonly [Old in keyof R]?: string } & { readonly [Old in Exclude<keyof Names, keyof R>]: never };

export type Renamed<R, Names> = string extends keyof R | keyof Names | Names[keyof Names]
  ? Record<string, unknown>
  : { [Old in keyof R as Old extends keyof Names ? Names[Old] & string : Old]: R[Old] };

type Methods<Value> = { [Name in keyof Value]: Value[Name] extends CallableFunction ? Name : never }[keyof Value];

/** What a value of an inferred type is read back as. The compiler cannot tell that for another library's class. */
type ReadBack<Value> = Value extends undefined
  ? null
  : Value extends null | boolean | number | bigint | string | Date
    ? Value
    : Value extends Uint8Array
      ? Uint8Array
      : Value extends ReadonlyMap<infer Key, infer Inner>
        ? Map<ReadBack<Key>, ReadBack<Inner>>
        : Value extends ArrayLike<infer Element>
          ? ReadBack<Element>[]
          : Value extends object
            ? [Exclude<Methods<Value>, undefined>] extends [never]
              ? {
                  -readonly [Name in keyof Value]-?: ReadBack<
                    Value[Name] | (undefined extends Value[Name] ? null : never)
                  >;
                }
              : unknown
            : unknown;

/** A vector keeps its values as they are. */
type ValueOf<Column> =
  Column extends Vector<infer Value>
    ? Value
    : Column extends { readonly type: unknown }
      ? unknown
      : Column extends Iterable<infer Value>
        ? ReadBack<Value>
        : unknown;

type Declared<Types extends ColumnTypes> = Infer<{ shapes: ShapesOf<Types>; leaves: unknown }>;

export type WithColumns<R, Added, Types extends ColumnTypes> = string extends keyof R | keyof Added
  ? Record<string, unknown>
  : Merged<
      Omit<R, keyof Added> & {
        -readonly [Name in keyof Added]: Name extends keyof Declared<Types>
          ? Declared<Types>[Name]
          : [Extract<keyof Types, `${Name & string}.${string}`>] extends [never]
            ? ValueOf<Added[Name]>
            : unknown;
      }
    >;

type ShapeOfColumn<Column> =
  Column extends Vector<unknown, infer Stored>
    ? Stored
    : { [Kind in keyof ArrayByKind]: Column extends ArrayByKind[Kind] ? TypeTag<Kind> : never }[NumberKind];
type NumberKind = Exclude<keyof ArrayByKind, 'boolean' | 'float16' | 'date' | 'timestamp'>;

/** The same for how the columns are stored. */
export type WithShapes<Stored, Added, Types extends ColumnTypes> = Merged<
  Omit<Stored, keyof Added> & {
    [Name in keyof Added]: Name extends keyof Types
      ? ShapesOf<Types>[Name]
      : [ShapeOfColumn<Added[Name]>] extends [never]
        ? unknown
        : ShapeOfColumn<Added[Name]>;
  }
>;
