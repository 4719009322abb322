// JavaScript values as BSON cells.
import { isBytes } from '../../base/bytes.js';
import { describeValue, messageOf, ParquetError } from '../../base/errors.js';
import { isPlainObject } from '../../base/options.js';
import { ClassValue } from '../instances/class-value.js';
import { unwrap } from '../instances/instances.js';
import { checkDepth } from '../json/stringify.js';
import { isOpaque } from '../object-reader.js';
import { setOwn } from '../objects.js';
import { NANOSECONDS_PER } from '../time.js';
import { isDate } from '../units.js';
import { bson } from './package.js';
import { SHARED_FLAGS } from './parse.js';

/** Whether the library stores a value that has no parts just as it is. */
function isExactScalar(value: unknown): boolean {
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value;
  if (typeof value === 'string') return value.isWellFormed();
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (isDate(value)) return !Number.isNaN(value.getTime());
  if (value instanceof RegExp) return SHARED_FLAGS.test(value.flags);
  return value === null || isBytes(value) || '_bsontype' in value || 'toBSON' in value;
}

/** The library's own form of a value class, which must keep every digit. */
function classToBson(value: ClassValue, depth: number): unknown {
  const { type, text, number, instant, bytes, held } = value.forms;
  const { Decimal128, UUID } = bson();
  if (held !== undefined) return toStorable(held, depth + 1);
  if (typeof number === 'string') {
    try {
      return Decimal128.fromString(number);
    } catch {
      throw value.unfit("BSON's decimals of 34 digits", 'Round it, or make it text.');
    }
  }
  if (type && instant !== undefined) {
    const isExact = typeof instant === 'bigint' && instant % NANOSECONDS_PER.ms === 0n;
    const date = new Date(isExact ? Number(instant / NANOSECONDS_PER.ms) : Number.NaN);
    if (!Number.isNaN(date.getTime())) return date;
    throw value.unfit("BSON's dates, which count milliseconds", 'Round it, or make it text.');
  }
  const stored = type?.kind === 'uuid' ? new UUID(bytes) : (bytes ?? text?.());
  if (stored === undefined) throw value.unfit('BSON');
  return stored;
}

/** A value as the library is to get it. What that would drop or change without a word is converted or refused. */
function toStorable(value: unknown, depth: number): unknown {
  if (isExactScalar(value)) return value;
  const plain = unwrap(value);
  checkDepth(depth);
  if (plain instanceof ClassValue) return classToBson(plain, depth);
  if (!Object.is(plain, value)) return toStorable(plain, depth);
  const inner = (part: unknown): unknown => toStorable(part, depth + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (value instanceof Map) return new Map(Array.from(value, ([key, item]) => [inner(key), inner(item)]));
  if (Object.prototype.toString.call(value) !== '[object Object]' || isOpaque(value as object))
    throw new ParquetError('VALUE', `BSON cannot hold ${describeValue(value)}. Convert it first.`);
  const document: Record<string, unknown> = {};
  for (const [key, item] of Object.entries(value as object)) setOwn(document, inner(key) as string, inner(item));
  return document;
}

/** The bytes of a document, or `undefined` if a value does not stand for one. */
export function serializeBson(value: unknown): Uint8Array | undefined {
  const isDocument = (each: unknown): each is object => isPlainObject(each) || each instanceof Map;
  if (!isDocument(value) && !isDocument(unwrap(value))) return undefined;
  const document = toStorable(value, 1) as object;
  const { serialize, calculateObjectSize, setInternalBufferSize } = bson();
  try {
    setInternalBufferSize(calculateObjectSize(document));
    return serialize(document);
  } catch (cause) {
    throw new ParquetError('VALUE', `BSON cannot hold this value: ${messageOf(cause)}.`, { cause });
  }
}
