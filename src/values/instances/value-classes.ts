// The value classes of other libraries. They are recognised by shape, so none is imported and any copy of one will do.
import { decimalType, type TimeUnit, VARIANT } from '../../schema/types.js';
import { DAY_NANOSECONDS } from '../../vector/stored-numbers.js';
import { formatDecimal } from '../decimal.js';
import { formatDay, formatTime, formatTimestamp, NANOSECONDS_PER, parseTime, parseTimestamp } from '../time.js';
import { formatUuid } from '../uuid.js';
import { ClassValue, type Forms } from './class-value.js';

/** Gives the plain JavaScript value that an instance stands for, or a {@link ClassValue} where none says enough. */
export type ValueClass = (instance: object) => unknown;

const OR_TEXT = 'Declare t.string() to store it as text.';
const A_DECIMAL = 'Declare t.decimal(precision, scale) for it in `types` or `schema`, or t.string() to store text.';
const ONLY_BSON = 'Put it within an object in a t.bson() column, or convert it first.';

const forms =
  <Instance extends object>(of: (instance: Instance) => Forms) =>
  (instance: Instance): ClassValue =>
    new ClassValue(instance, of(instance));

const fromHex = (hex: string): Uint8Array => Uint8Array.from(hex.match(/\w\w/g) ?? [], (pair) => parseInt(pair, 16));
const uuid = (bytes: Uint8Array): Forms => ({ type: { kind: 'uuid' }, bytes, text: () => formatUuid(bytes) });
const integer = (kind: 'int64' | 'uint64', text: string): Forms => ({
  type: { kind },
  number: BigInt(text),
  text: () => text,
});
/** These decimals each have a scale of their own, and a column needs one for all. */
const decimal = (text: string): Forms => ({ advice: A_DECIMAL, number: text, text: () => text });

/** Temporal's text ends with the calendar unless that is ISO 8601's. The date before it is ISO 8601's even then. */
const temporalInstant = (value: object): bigint | undefined => parseTimestamp(String(value).replace(/\[.*/, ''));
const temporal = <Instance extends object>(of: (instance: Instance) => Forms) =>
  forms((value: Instance) => ({ ...of(value), text: () => String(value) }));

type DurationPart = 'years' | 'months' | 'weeks' | 'days' | 'hours' | 'minutes' | 'seconds';
type Duration = Record<DurationPart | 'milliseconds' | 'microseconds' | 'nanoseconds', number>;

function durationParts(value: Duration): Forms['interval'] {
  const seconds = (BigInt(value.hours) * 60n + BigInt(value.minutes)) * 60n + BigInt(value.seconds);
  const microseconds = (seconds * 1000n + BigInt(value.milliseconds)) * 1000n + BigInt(value.microseconds);
  return {
    months: value.years * 12 + value.months,
    days: value.weeks * 7 + value.days,
    nanoseconds: microseconds * 1000n + BigInt(value.nanoseconds),
  };
}

const infinity = (positive: boolean): Forms => ({
  instant: positive ? Infinity : -Infinity,
  text: () => (positive ? 'infinity' : '-infinity'),
});

function duckdbDate(days: number): Forms {
  const type = { kind: 'date' } as const;
  if (Math.abs(days) === 2 ** 31 - 1) return { type, ...infinity(days > 0) };
  return { type, instant: BigInt(days) * DAY_NANOSECONDS, text: () => formatDay(days) };
}

/** `each` is the nanoseconds in what is counted, which Parquet may lack as a unit. */
function duckdbTimestamp(count: bigint, unit: TimeUnit, utc: boolean, each = NANOSECONDS_PER[unit]): Forms {
  const type = { kind: 'timestamp', unit, utc } as const;
  if ((count < 0n ? -count : count) === 2n ** 63n - 1n) return { type, ...infinity(count > 0n) };
  return { type, instant: count * each, text: () => formatTimestamp(count * each, unit, utc) };
}

function duckdbTime(count: bigint, unit: TimeUnit): Forms {
  const time = count * NANOSECONDS_PER[unit];
  return { type: { kind: 'time', unit, utc: false }, time, text: () => formatTime(time, unit) };
}

/** By library and name. The text of a class that has `toJSON` is what that gives, unless it gives an object. */
const VALUE_CLASSES: Readonly<Record<string, ((instance: never) => unknown) | undefined>> = {
  'bson.ObjectId': forms((id: { toHexString(): string }) => {
    const hex = id.toHexString();
    return {
      type: { kind: 'string' },
      text: () => hex,
      get bytes() {
        return fromHex(hex);
      },
    };
  }),
  'bson.Decimal128': forms((value) => decimal(String(value))),
  'bson.Long': forms((value: { unsigned: boolean }) => integer(value.unsigned ? 'uint64' : 'int64', String(value))),
  'bson.Timestamp': forms((value) => integer('uint64', String(value))),
  'bson.Binary': (value: { buffer: Uint8Array; position: number; sub_type: number }) => {
    const bytes = value.buffer.subarray(0, value.position);
    return value.sub_type === 4 && bytes.length === 16 ? new ClassValue(value, uuid(bytes)) : bytes;
  },
  'bson.Double': (value: object) => value.valueOf(),
  'bson.Int32': (value: object) => value.valueOf(),
  'bson.BSONSymbol': (value: object) => value.valueOf(),
  'bson.BSONRegExp': ({ pattern, options }: { pattern: string; options: string }) => ({ pattern, options }),
  'bson.Code': ({ code, scope }: { code: string; scope?: object }) => (scope ? { code, scope } : { code }),
  'bson.DBRef': (value: { toJSON(): object }) => value.toJSON(),
  'bson.MinKey': forms(() => ({ advice: ONLY_BSON })),
  'bson.MaxKey': forms(() => ({ advice: ONLY_BSON })),

  'DuckDB.Decimal': forms(({ value, width, scale }: { value: bigint; width: number; scale: number }) => ({
    ...decimal(formatDecimal(value, scale)),
    type: decimalType(width, scale),
  })),
  'DuckDB.Date': forms(({ days }: { days: number }) => duckdbDate(days)),
  'DuckDB.Time': forms(({ micros }: { micros: bigint }) => duckdbTime(micros, 'us')),
  'DuckDB.TimeNS': forms(({ nanos }: { nanos: bigint }) => duckdbTime(nanos, 'ns')),
  // Parquet's times have no offset.
  'DuckDB.TimeTZ': forms((value) => ({ advice: OR_TEXT, text: () => String(value) })),
  'DuckDB.TimestampSeconds': forms(({ seconds }: { seconds: bigint }) =>
    duckdbTimestamp(seconds, 'ms', false, 1_000_000_000n),
  ),
  'DuckDB.TimestampMilliseconds': forms(({ millis }: { millis: bigint }) => duckdbTimestamp(millis, 'ms', false)),
  'DuckDB.Timestamp': forms(({ micros }: { micros: bigint }) => duckdbTimestamp(micros, 'us', false)),
  'DuckDB.TimestampTZ': forms(({ micros }: { micros: bigint }) => duckdbTimestamp(micros, 'us', true)),
  'DuckDB.TimestampNanoseconds': forms(({ nanos }: { nanos: bigint }) => duckdbTimestamp(nanos, 'ns', false)),
  'DuckDB.Interval': forms((value: { months: number; days: number; micros: bigint }) => ({
    type: { kind: 'interval' },
    advice: OR_TEXT,
    interval: { months: value.months, days: value.days, nanoseconds: value.micros * 1000n },
    text: () => String(value),
  })),
  'DuckDB.UUID': forms((value) => uuid(fromHex(String(value)))),
  'DuckDB.Blob': ({ bytes }: { bytes: Uint8Array }) => bytes,
  'DuckDB.Bit': (value: object) => String(value),
  // The coordinate system is part of DuckDB's type, and not of its value.
  'DuckDB.Geometry': forms(({ bytes }: { bytes: Uint8Array }) => ({
    advice: 'Declare t.geometry() for it in `types` or `schema`, with its `crs` unless that is OGC:CRS84.',
    bytes,
  })),
  'DuckDB.List': ({ items }: { items: unknown[] }) => items,
  'DuckDB.Array': ({ items }: { items: unknown[] }) => items,
  'DuckDB.Struct': ({ entries }: { entries: object }) => entries,
  'DuckDB.Map': (value: { entries: { key: unknown; value: unknown }[] }) => {
    const map = new Map(value.entries.map((entry) => [entry.key, entry.value]));
    if (map.size === value.entries.length) return map;
    return new ClassValue(value, { advice: 'It repeats a key. Pass its `entries`, which make a list of structs.' });
  },
  'DuckDB.Variant': forms(({ value }: { value: unknown }) => ({ type: VARIANT, held: value ?? null })),

  'Temporal.Instant': temporal(({ epochNanoseconds }: { epochNanoseconds: bigint }) => ({
    type: { kind: 'timestamp', unit: 'ns', utc: true },
    instant: epochNanoseconds,
  })),
  'Temporal.ZonedDateTime': temporal(({ epochNanoseconds }: { epochNanoseconds: bigint }) => ({
    advice: "Declare t.timestamp('ns') for it to store the instant without its time zone, or t.string() to keep both.",
    instant: epochNanoseconds,
  })),
  'Temporal.PlainDateTime': temporal((value) => ({
    type: { kind: 'timestamp', unit: 'ns', utc: false },
    instant: temporalInstant(value),
  })),
  'Temporal.PlainDate': temporal((value) => ({ type: { kind: 'date' }, instant: temporalInstant(value) })),
  'Temporal.PlainTime': temporal((value) => ({
    type: { kind: 'time', unit: 'ns', utc: false },
    time: parseTime(String(value)),
  })),
  'Temporal.Duration': temporal((value: Duration) => ({
    type: { kind: 'interval' },
    advice: OR_TEXT,
    interval: durationParts(value),
  })),

  // This is decimal.js, Prisma's copy of it, big.js and bignumber.js.
  Decimal: forms((value: { toJSON(): string }) => decimal(value.toJSON())),
  // A decimal in one of Arrow's rows is its unscaled words. Only the table knows the scale.
  'Arrow.BigNum': forms(() => ({ advice: 'Write the Arrow table itself, and not its rows.' })),
};

/** The name in {@link VALUE_CLASSES} that an instance's class would have. */
function nameOf(instance: Record<string | symbol, unknown>, prototype: object): string | undefined {
  const [bsonType, tag] = [instance._bsontype, instance[Symbol.toStringTag]];
  // Before version 5, bson spells it ObjectID.
  if (typeof bsonType === 'string') return `bson.${bsonType.replace('ObjectID', 'ObjectId')}`;
  if (typeof tag === 'string' && tag.startsWith('Temporal.')) return tag;
  if (instance[Symbol.for('isArrowBigNum')]) return 'Arrow.BigNum';
  const hasMethods = ['toExponential', 'toJSON'].every((name) => typeof instance[name] === 'function');
  if (hasMethods && 's' in instance && 'e' in instance && ('c' in instance || 'd' in instance)) return 'Decimal';
  // DuckDB's time and two of its timestamps differ only in name, to which a bundler may add a prefix or a number.
  for (let from: object | null = prototype; from; from = Object.getPrototypeOf(from)) {
    const match = /^_*DuckDB([A-Za-z]+)Value[$\d]*$/.exec(from.constructor?.name);
    if (match) return `DuckDB.${match[1]}`;
  }
  return undefined;
}

const byPrototype = new WeakMap<object, ValueClass | null>();

/** The value class of an object, if it has one. An object literal has none, whatever its keys. */
export function valueClassOf(instance: object): ValueClass | null {
  const prototype: object | null = Object.getPrototypeOf(instance);
  if (prototype === null) return null;
  let known = byPrototype.get(prototype);
  if (known === undefined) {
    const name = Object.getPrototypeOf(prototype) && nameOf(instance as Record<string, unknown>, prototype);
    known = (VALUE_CLASSES[name] as ValueClass | undefined) ?? null;
    byPrototype.set(prototype, known);
  }
  return known;
}
