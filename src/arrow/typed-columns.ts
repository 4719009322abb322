// Types only: the Arrow types of a table whose schema the compiler knows.
import type * as arrow from 'apache-arrow';
import type { KindOf, Present } from '../schema/shapes.js';

interface ArrowByKind<Text extends arrow.DataType> {
  boolean: arrow.Bool;
  int8: arrow.Int8;
  int16: arrow.Int16;
  int32: arrow.Int32;
  int64: arrow.Int64;
  uint8: arrow.Uint8;
  uint16: arrow.Uint16;
  uint32: arrow.Uint32;
  uint64: arrow.Uint64;
  float16: arrow.Float16;
  float32: arrow.Float32;
  float64: arrow.Float64;
  string: Text;
  enum: Text;
  binary: arrow.Binary;
  fixed: arrow.FixedSizeBinary;
  uuid: arrow.FixedSizeBinary;
  decimal: arrow.Decimal;
  date: arrow.Date_;
  time: arrow.Time;
  timestamp: arrow.Timestamp;
}

type ArrowTypeOf<S, Text extends arrow.DataType> = S extends { readonly list: infer Element }
  ? arrow.List<ArrowTypeOf<Present<Element>, Text>>
  : S extends { readonly map: readonly [infer Key, infer Value] }
    ? arrow.Map_<ArrowTypeOf<Key, Text>, ArrowTypeOf<Present<Value>, Text>>
    : S extends { readonly struct: infer Fields }
      ? arrow.Struct<ArrowFields<Fields, keyof Fields, Text>>
      : [KindOf<S>] extends [keyof ArrowByKind<Text>]
        ? ArrowByKind<Text>[KindOf<S> & keyof ArrowByKind<Text>]
        : arrow.DataType;

/** Any other name may still be asked for, as one that is known only when the program runs. */
type ArrowFields<Stored, Names extends keyof Stored, Text extends arrow.DataType> = {
  [Name in Names]: ArrowTypeOf<Present<Stored[Name]>, Text>;
} & arrow.TypeMap;

/** The Arrow table of a table. An embedded schema may choose another layout for the same values, such as a dictionary. */
export type ArrowTableOf<R, Stored, Options> = unknown extends Stored
  ? arrow.Table
  : string extends keyof R | keyof Stored
    ? arrow.Table
    : arrow.Table<
        ArrowFields<
          Stored,
          keyof R & keyof Stored,
          Options extends { readonly dictionaries: true } ? arrow.Dictionary<arrow.Utf8> : arrow.Utf8
        >
      >;
