// Arrow JS's objects by their shape alone, so that any copy of the library will do and none has to be loaded.

/** Arrow's numbers for its types, as its flatbuffers have them. Arrow JS adds the one for a dictionary. */
export const TypeId = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  Interval: 11,
  List: 12,
  Struct: 13,
  Union: 14,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  Map: 17,
  Duration: 18,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
  BinaryView: 23,
  Utf8View: 24,
} as const;

/** The units of times, timestamps and durations, each at its number. */
export const TIME_UNITS = ['s', 'ms', 'us', 'ns'] as const;
/** The number of the unit that Parquet lacks. */
export const SECOND = 0;
/** The units of dates. */
export const DateUnit = { Day: 0, Millisecond: 1 } as const;
/** The units of intervals. */
export const IntervalUnit = { YearMonth: 0, DayTime: 1, MonthDayNano: 2 } as const;
/** The floating-point types, each at the number of its precision. */
export const FLOAT_KINDS = ['float16', 'float32', 'float64'] as const;

/** The key of the file metadata that holds an Arrow schema. */
export const ARROW_SCHEMA_KEY = 'ARROW:schema';
/** The key of the field metadata in which Arrow's libraries keep a Parquet field id. */
export const FIELD_ID_KEY = 'PARQUET:field_id';

/** An Arrow type. Which of its parameters it has depends on `typeId`. */
export interface ArrowType {
  readonly typeId: number;
  readonly children?: readonly ArrowField[] | null;
  readonly bitWidth?: number;
  readonly isSigned?: boolean;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  readonly byteWidth?: number;
  readonly listSize?: number;
  readonly keysSorted?: boolean;
  readonly dictionary?: ArrowType;
  readonly indices?: ArrowType;
  readonly isOrdered?: boolean;
  /** Marks a dictionary that stands in for another layout, such as runs. A file records only the type of its values. */
  readonly standsIn?: boolean;
}

/** An Arrow field. */
export interface ArrowField {
  /** Arrow JS reads an empty name from IPC as `null`. */
  readonly name: string | null;
  readonly type: ArrowType;
  readonly nullable: boolean;
  readonly metadata: ReadonlyMap<string, string>;
}

/** An Arrow schema. */
export interface ArrowSchema {
  readonly fields: readonly ArrowField[];
  readonly metadata: ReadonlyMap<string, string>;
  /** Whether it describes data of Arrow JS, in which a large or view type is a choice. Polars has no others. */
  readonly ofArrowJs?: boolean;
}

/** Arrow JS's `Data`. Slicing cuts its values and offsets, so `offset` applies to bitmaps only. */
export interface ArrowChunk {
  readonly type: ArrowType;
  readonly length: number;
  readonly offset: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly children: readonly ArrowChunk[];
  readonly dictionary?: ArrowVector;
}

/** An Arrow vector. */
export interface ArrowVector {
  readonly type: ArrowType;
  readonly data: readonly ArrowChunk[];
}

/** A vector of Arrow JS or a column of flechette. Its own type says what it holds, so its values' type may be any. */
export interface ArrowColumn {
  readonly nullCount: number;
  readonly data: readonly object[];
}

/** A table or record batch of Arrow JS, which has `data`, or a table of flechette, which has `children`. */
export type ArrowData = {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
} & ({ readonly data: object } | { readonly children: readonly { readonly data: object }[] });

/** The type of the values, be they in a dictionary or not. */
export function valueTypeOf(type: ArrowType): ArrowType {
  return type.typeId === TypeId.Dictionary ? valueTypeOf(type.dictionary as ArrowType) : type;
}

/** A list's element, a map's key and value, or a struct's fields. */
export function arrowChildrenOf(type: ArrowType): readonly ArrowField[] {
  const children = type.children ?? [];
  return type.typeId === TypeId.Map ? (children[0]?.type.children ?? []) : children;
}

/** Whether a type holds text or bytes as views. */
export function isView({ typeId }: ArrowType): boolean {
  return typeId === TypeId.Utf8View || typeId === TypeId.BinaryView;
}

/** Whether a type has 64-bit offsets. */
export function isLarge({ typeId }: ArrowType): boolean {
  return typeId >= TypeId.LargeBinary && typeId <= TypeId.LargeList;
}
