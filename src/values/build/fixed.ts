// Builders of the types whose values all have one width.
import { bytesOf, isBytes, NO_BYTES, type TypedArray, viewAs } from '../../base/bytes.js';
import { describeValue, ParquetError } from '../../base/errors.js';
import { hasMethods } from '../../base/options.js';
import { type DataType, type Field, formatType, integerTraits } from '../../schema/types.js';
import { type Data, layoutOf } from '../../vector/data.js';
import { fromFloat16, toFloat16, writeBigEndian, writeInt96 } from '../../vector/stored-numbers.js';
import { valueClassOf } from '../instances/value-classes.js';
import { DAY_MILLISECONDS, NANOSECONDS_PER } from '../time.js';
import { integerRange, isDate, toUnits } from '../units.js';
import { type BuildContext, Builder, lengthened } from './builder.js';
import { typedArrayType } from './guess.js';

export class NullBuilder extends Builder {
  readonly slotBytes = 1;
  push(value: unknown): void {
    if (value === null || value === undefined) this.pushNull();
    else this.pushOther(value);
  }
  protected resize(): void {}
  protected release(): Partial<Data> {
    return {};
  }
}

export class BooleanBuilder extends Builder {
  readonly slotBytes = 1;
  #bits = NO_BYTES;

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (typeof value !== 'boolean') this.pushOther(value);
    else this.#bits[this.length >>> 3] |= (value === true ? 1 : 0) << (this.length++ & 7);
  }

  override truncate(length: number): void {
    for (let i = length; i < this.length; i++) this.#bits[i >>> 3] &= ~(1 << (i & 7));
    super.truncate(length);
  }

  protected resize(capacity: number): void {
    this.#bits = lengthened(this.#bits, Math.ceil(capacity / 8), this.#bits.length);
  }

  protected release(): Partial<Data> {
    const values = this.#bits.subarray(0, Math.ceil(this.length / 8));
    this.#bits = NO_BYTES;
    return { values };
  }
}

abstract class FixedBuilder extends Builder {
  readonly slotBytes = layoutOf(this.type).width;
  protected bytes = NO_BYTES;
  protected view = new DataView(NO_BYTES.buffer);

  override pushTyped(values: ArrayLike<unknown>): boolean {
    const [from, to] = [typedArrayType(values)?.kind, this.type.kind];
    const widens = to === 'float64' && typeof values[0] === 'number';
    if (from !== to && !widens) return false;
    if (this.length + values.length > this.capacity) this.grow(values.length);
    if (widens) new Float64Array(this.bytes.buffer).set(values as Float64Array, this.length);
    else this.bytes.set(bytesOf(values as TypedArray), this.length * this.slotBytes);
    this.length += values.length;
    return true;
  }

  protected resize(capacity: number): void {
    this.bytes = lengthened(this.bytes, capacity * this.slotBytes, this.length * this.slotBytes);
    this.view = new DataView(this.bytes.buffer);
  }

  protected release(): Partial<Data> {
    const values: TypedArray = viewAs(layoutOf(this.type).array, this.bytes.subarray(0, this.length * this.slotBytes));
    this.bytes = NO_BYTES;
    this.view = new DataView(NO_BYTES.buffer);
    return { values };
  }
}

export class DoubleBuilder extends FixedBuilder {
  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (typeof value === 'number') this.view.setFloat64(8 * this.length++, value, true);
    else this.pushOther(value);
  }

  protected override store(value: unknown): void {
    if (typeof value !== 'bigint' || this.context.inferred) throw this.mismatch(value);
    const number = Number(value);
    if (!Number.isFinite(number) || BigInt(number) !== value) {
      throw this.refuse(`${value} has more digits than float64 holds. Use int64 or a decimal.`);
    }
    this.view.setFloat64(8 * this.length, number, true);
  }
}

/** Rounds to float32 or float16, but not to infinity. */
export class NarrowFloatBuilder extends FixedBuilder {
  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    this.pushOther(value);
  }

  protected override store(value: unknown): void {
    if (typeof value !== 'number' && typeof value !== 'bigint') throw this.mismatch(value);
    const number = Number(value);
    const half = this.slotBytes === 2;
    const rounded = half ? fromFloat16(toFloat16(number)) : Math.fround(number);
    if (Math.abs(rounded) === Infinity && rounded !== value) {
      throw this.refuse(`${describeValue(value)} is outside the range of ${this.type.kind}. Use a wider type.`);
    }
    if (this.context.inferred && !Object.is(rounded, value)) throw this.mismatch(value);
    if (half) this.view.setUint16(2 * this.length, toFloat16(number), true);
    else this.view.setFloat32(4 * this.length, number, true);
  }
}

/** The stored integer of a value, which must be exact and in range. `mismatch` is for one of the wrong JS type. */
export function exactUnits(type: DataType, range: readonly bigint[], value: unknown, mismatch: () => Error): bigint {
  const units = toUnits(type, value);
  if (!units) throw mismatch();
  if (units.exact && units.floor >= range[0] && units.floor <= range[1]) {
    // Past 2^53 a number has already lost its last digits.
    if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return units.floor;
    throw new ParquetError(
      'VALUE',
      `${value} is too large to be exact as a number. Pass a bigint, or text for a decimal.`,
    );
  }
  const [found, name] = [describeValue(value), formatType(type)];
  let reason = `${found} is not a whole number, as ${name} needs. Round it, or use float64.`;
  if (units.exact)
    reason = `${found} is outside the range of ${name}. ${type.kind === 'time' ? 'Store it as text' : 'Use a wider type'}.`;
  else if (type.kind === 'decimal')
    reason = `${found} has more digits than ${name} holds. Round it, or widen the scale.`;
  else if (type.kind === 'date') reason = `${found} is not midnight in UTC. Drop its time, or use a timestamp.`;
  else if ('unit' in type) reason = `${found} has more digits than ${name} holds. Round it, or use a finer unit.`;
  throw new ParquetError('VALUE', reason);
}

/** Any type that is stored as a whole number. Its subclasses add a short way for their usual values. */
export class UnitsBuilder extends FixedBuilder {
  protected readonly range = integerRange(this.type) as readonly [bigint, bigint];
  readonly #bigEndian = this.type.kind === 'decimal' && this.type.physicalType === 'FIXED_LEN_BYTE_ARRAY';

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    this.pushOther(value);
  }

  /** Stores a safe integer in the next slot of 8 bytes. */
  protected pushInt64(value: number): void {
    const at = 8 * this.length++;
    this.view.setInt32(at, value | 0, true);
    this.view.setInt32(at + 4, Math.floor(value / 2 ** 32), true);
  }

  /** Only value classes imply a date, a time or a decimal, so a bare number has no known unit in one that was inferred. */
  #isUsual(value: unknown): boolean {
    if (this.type.kind === 'timestamp') return isDate(value);
    return integerTraits(this.type) !== undefined && typeof value === (this.slotBytes === 8 ? 'bigint' : 'number');
  }

  protected override store(value: unknown): void {
    const { type, slotBytes, view } = this;
    if (isDate(value) && Number.isNaN(value.getTime()))
      throw this.refuse('the Date is invalid. Use null for no value.');
    if (this.strict && !this.#isUsual(value)) throw this.mismatch(value);
    // Drivers give 64-bit integers as text, since a number would round them.
    const isDigits = typeof value === 'string' && integerTraits(type)?.bits === 64 && /^-?\d{1,40}$/.test(value);
    const units = exactUnits(type, this.range, isDigits ? BigInt(value) : value, () => this.mismatch(value));
    const at = this.length * slotBytes;
    if (this.#bigEndian) writeBigEndian(this.bytes, at, at + slotBytes, units);
    else if (slotBytes === 12) writeInt96(view, at, units);
    else if (slotBytes === 8) view.setBigInt64(at, units, true);
    else if (slotBytes === 4) view.setInt32(at, Number(units), true);
    else if (slotBytes === 2) view.setInt16(at, Number(units), true);
    else view.setInt8(at, Number(units));
  }
}

/** Integers of up to 32 bits. */
export class IntegerBuilder extends UnitsBuilder {
  readonly #min = Number(this.range[0]);
  readonly #max = Number(this.range[1]);

  override push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (!Number.isInteger(value) || (value as number) < this.#min || (value as number) > this.#max)
      this.pushOther(value);
    else if (this.slotBytes === 4) this.view.setInt32(4 * this.length++, value as number, true);
    else if (this.slotBytes === 2) this.view.setInt16(2 * this.length++, value as number, true);
    else this.view.setInt8(this.length++, value as number);
  }
}

export class Int64Builder extends UnitsBuilder {
  #values: BigInt64Array<ArrayBufferLike> = new BigInt64Array(0);

  override push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (typeof value === 'bigint' && BigInt.asIntN(64, value) === value) this.#values[this.length++] = value;
    else if (Number.isSafeInteger(value) && !this.context.inferred) this.pushInt64(value as number);
    else this.pushOther(value);
  }

  protected override resize(capacity: number): void {
    super.resize(capacity);
    this.#values = new BigInt64Array(this.bytes.buffer);
  }

  protected override release(): Partial<Data> {
    this.#values = new BigInt64Array(0);
    return super.release();
  }
}

export class TimestampBuilder extends UnitsBuilder {
  readonly #perMillisecond: number;

  constructor(field: Field & { type: { unit: keyof typeof NANOSECONDS_PER } }, context: BuildContext) {
    super(field, context);
    this.#perMillisecond = 1e6 / Number(NANOSECONDS_PER[field.type.unit]);
  }

  override push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    const units = value instanceof Date ? value.getTime() * this.#perMillisecond : Number.NaN;
    if (Math.abs(units) <= Number.MAX_SAFE_INTEGER) this.pushInt64(units);
    else this.pushOther(value);
  }
}

export class DateBuilder extends UnitsBuilder {
  #lastText = '1970-01-01';
  #lastDays = 0;

  override push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    // Rows tend to come in runs of one day, and parsing costs far more than comparing.
    const other = value === this.#lastText ? this.#lastDays : Number.NaN;
    const days = value instanceof Date ? value.getTime() / DAY_MILLISECONDS : other;
    if (Number.isInteger(days)) {
      this.view.setInt32(4 * this.length++, days, true);
      return;
    }
    this.pushOther(value);
    if (typeof value === 'string')
      [this.#lastText, this.#lastDays] = [value, this.view.getInt32(4 * this.length - 4, true)];
  }
}

const utf8 = new TextEncoder();

/** The bytes of a binary value in either of its representations, or `undefined` for anything else. */
export function toBytes(value: unknown): Uint8Array | undefined {
  if (typeof value === 'string') return value.isWellFormed() ? utf8.encode(value) : undefined;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  return isBytes(value) ? value : undefined;
}

/** The 16 bytes of a UUID given as text or as bytes, or `undefined` for anything else. */
export function toUuid(value: unknown): Uint8Array | undefined {
  if (isBytes(value)) return value.length === 16 ? value : undefined;
  if (typeof value !== 'string' || !/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)) return undefined;
  const bytes = new Uint8Array(16);
  const digit = (at: number): number => (value.charCodeAt(at) & 15) + (value.charCodeAt(at) > 0x39 ? 9 : 0);
  for (let i = 0, at = 0; i < 16; i++, at += value[at + 2] === '-' ? 3 : 2) bytes[i] = digit(at) * 16 + digit(at + 1);
  return bytes;
}

export const INTERVAL_PARTS = ['months', 'days', 'milliseconds'];

/** The pg driver's interval has only the parts that are not 0. */
function fromPostgres(parts: Partial<Record<string, number>>): Record<string, number> {
  const { years = 0, months = 0, days = 0, hours = 0, minutes = 0, seconds = 0, milliseconds = 0 } = parts;
  return {
    months: years * 12 + months,
    days,
    milliseconds: ((hours * 60 + minutes) * 60 + seconds) * 1000 + milliseconds,
  };
}

function toInterval(given: unknown): Uint8Array | undefined {
  const value = hasMethods(given, 'toPostgres', 'toISO') ? fromPostgres(given as Record<string, number>) : given;
  if (typeof value !== 'object' || Object.keys(value as object).some((key) => !INTERVAL_PARTS.includes(key)))
    return undefined;
  const parts = INTERVAL_PARTS.map((name) => (value as Record<string, number>)[name]);
  if (!parts.every((part) => typeof part === 'number' && part >>> 0 === part)) return undefined;
  return new Uint8Array(Uint32Array.from(parts).buffer);
}

/** UUIDs, intervals and fixed-length binary. */
export class FixedBytesBuilder extends FixedBuilder {
  readonly #parse = this.type.kind === 'uuid' ? toUuid : this.type.kind === 'interval' ? toInterval : toBytes;

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    this.pushOther(value);
  }

  /** An instance that has an interval's three parts is taken by them, even if it has a `toJSON`. */
  protected override unwrap(value: object): unknown {
    return this.type.kind === 'interval' && !valueClassOf(value) && toInterval(value) ? value : super.unwrap(value);
  }

  protected override store(value: unknown): void {
    const bytes = this.#parse(value);
    if (bytes?.length !== this.slotBytes) throw this.mismatch(value);
    this.bytes.set(bytes, this.length * this.slotBytes);
  }
}
