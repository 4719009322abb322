import { ParquetError } from '../base/errors.js';
import { type Check, checkOptions, is, isBoolean, isInteger, isOneOf } from '../base/options.js';
import { MAX_DECIMAL_DIGITS } from './annotations.js';
import { ColumnType, type ColumnTypes, type ShapesOf, toField, toFields } from './column-type.js';
import { Schema } from './schema.js';
import type { Formatted, Shape, TypeTag } from './shapes.js';
import { type DataType, decimalType, type EdgeAlgorithm, type TimeUnit, VARIANT } from './types.js';

const isUnit = isOneOf('ms', 'us', 'ns');
const isText = is('a string', (value) => typeof value === 'string' && value.isWellFormed());
const isAlgorithm = isOneOf('spherical', 'vincenty', 'thomas', 'andoyer', 'karney');

const simple =
  <S extends Shape, Kind extends DataType['kind']>(kind: Kind) =>
  (): ColumnType<S & TypeTag<Kind>> =>
    new ColumnType({ kind } as DataType);

function temporal<S extends Shape>(
  kind: 'time' | 'timestamp',
  unit: TimeUnit,
  options: { utc?: boolean },
): ColumnType<S> {
  isUnit(unit, `The unit of t.${kind}`);
  checkOptions(options, { utc: isBoolean });
  return new ColumnType({ kind, unit, utc: options.utc ?? kind === 'timestamp' });
}

/** Bytes whatever the `binary` option says, since they are never text. */
type WellKnownBinary = ColumnType<{ value: Uint8Array }>;

function spatial(kind: 'geometry' | 'geography', options: object, checks: Record<string, Check>): WellKnownBinary {
  checkOptions(options, checks);
  return new ColumnType({ kind, ...Object.fromEntries(Object.entries(options).filter(([, value]) => value)) });
}

/**
 * The types of columns. Each is required until `.optional()`.
 *
 * @example
 * schema({ id: t.int64(), price: t.decimal(10, 2), tags: t.list(t.string()).optional() });
 */
export const t = {
  boolean: simple<'boolean', 'boolean'>('boolean'),
  int8: simple<'number', 'int8'>('int8'),
  int16: simple<'number', 'int16'>('int16'),
  int32: simple<'number', 'int32'>('int32'),
  int64: simple<'int64', 'int64'>('int64'),
  uint8: simple<'number', 'uint8'>('uint8'),
  uint16: simple<'number', 'uint16'>('uint16'),
  uint32: simple<'number', 'uint32'>('uint32'),
  uint64: simple<'int64', 'uint64'>('uint64'),
  float16: simple<'number', 'float16'>('float16'),
  float32: simple<'number', 'float32'>('float32'),
  float64: simple<'number', 'float64'>('float64'),
  string: simple<'string', 'string'>('string'),
  enum: simple<'string', 'enum'>('enum'),
  binary: simple<'binary', 'binary'>('binary'),
  uuid: simple<Formatted, 'uuid'>('uuid'),
  date: simple<'date', 'date'>('date'),
  interval: simple<'interval', 'interval'>('interval'),

  /** An exact number of `precision` digits, `scale` of which follow the point. */
  decimal(precision: number, scale = 0): ColumnType<'decimal' & TypeTag<'decimal'>> {
    isInteger(1, MAX_DECIMAL_DIGITS)(precision, 'The precision of t.decimal');
    isInteger(0, precision)(scale, 'The scale of t.decimal');
    return new ColumnType(decimalType(precision, scale));
  },

  /** Exactly `length` bytes. */
  fixed(length: number): ColumnType<'binary' & TypeTag<'fixed'>> {
    isInteger(1, 2 ** 31 - 1)(length, 'The length of t.fixed');
    return new ColumnType({ kind: 'fixed', length });
  },

  /** A time of day, without a zone unless `utc` is true. */
  time: (unit: TimeUnit = 'ms', options: { utc?: boolean } = {}): ColumnType<Formatted & TypeTag<'time'>> =>
    temporal('time', unit, options),

  /** An instant, or with `utc: false` a date and time without a zone. */
  timestamp: (unit: TimeUnit = 'ms', options: { utc?: boolean } = {}): ColumnType<'timestamp' & TypeTag<'timestamp'>> =>
    temporal('timestamp', unit, options),

  /** Any JSON value, stored as text. */
  json: <Value = unknown>(): ColumnType<{ value: NoInfer<Value>; json: true }> => new ColumnType({ kind: 'json' }),

  /** An object, stored as a BSON document. */
  bson: <Value = Record<string, unknown>>(): ColumnType<{ value: NoInfer<Value> }> => new ColumnType({ kind: 'bson' }),

  /** A value of any type, in the Variant encoding. */
  variant: <Value = unknown>(): ColumnType<{ value: NoInfer<Value> }> => new ColumnType({ ...VARIANT }),

  /** Well-known binary, with straight edges. The default `crs` is OGC:CRS84. */
  geometry: (options: { crs?: string } = {}): WellKnownBinary => spatial('geometry', options, { crs: isText }),

  /** Well-known binary, with edges that follow the globe. The default `algorithm` is spherical. */
  geography: (options: { crs?: string; algorithm?: EdgeAlgorithm } = {}): WellKnownBinary =>
    spatial('geography', options, { crs: isText, algorithm: isAlgorithm }),

  list: <S extends Shape>(element: ColumnType<S>): ColumnType<{ list: S }> =>
    new ColumnType({ kind: 'list', element: toField('element', element, 'The element of t.list') }),

  map<K extends Shape, V extends Shape>(key: ColumnType<K>, value: ColumnType<V>): ColumnType<{ map: [K, V] }> {
    const fields = {
      key: toField('key', key, 'The key of t.map'),
      value: toField('value', value, 'The value of t.map'),
    };
    if (key.nullable) throw new ParquetError('ARGUMENT', "A map's keys cannot be null. Leave out their .optional().");
    return new ColumnType({ kind: 'map', ...fields });
  },

  struct<Types extends ColumnTypes>(types: Types): ColumnType<{ struct: ShapesOf<Types> }> {
    const fields = toFields(types, 'The fields of t.struct');
    if (fields.length === 0)
      throw new ParquetError('ARGUMENT', 'A struct needs a field. For any object, use t.json().');
    return new ColumnType({ kind: 'struct', fields });
  },
};

/**
 * Makes a schema, which types rows as they are written and read.
 *
 * @example
 * const Event = schema({ id: t.int64(), day: t.date(), note: t.string().optional() });
 */
export function schema<Types extends ColumnTypes>(types: Types): Schema<ShapesOf<Types>> {
  return Schema.fromFields(toFields(types, 'The columns of a schema')) as Schema<ShapesOf<Types>>;
}
