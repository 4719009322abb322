// From a BSON cell to JavaScript values.
import { readUint32 } from '../../base/bytes.js';
import { corrupt, messageOf, ParquetError } from '../../base/errors.js';
import { enforce, type Limits } from '../../base/limits.js';
import { isPlainObject } from '../../base/options.js';
import { bson } from './package.js';

/** The flags that mean the same to BSON and to JavaScript, and that the library stores. */
export const SHARED_FLAGS = /^i?m?$/;

/** A `RegExp` where one says the same, and otherwise the library's own form. */
function toRegExp(stored: { pattern: string; options: string }): unknown {
  if (!SHARED_FLAGS.test(stored.options)) return stored;
  try {
    const native = new RegExp(stored.pattern, stored.options);
    return native.source === stored.pattern ? native : stored;
  } catch {
    return stored;
  }
}

/** The library takes any object with `$ref` and `$id` for a reference, and rewrites it, unless this key stands in. */
const HIDDEN_REF = '$\x01\x02\x03';
const [EMBEDDED_DOCUMENT, EMBEDDED_ARRAY] = [3, 4];

function isRefAt(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0x24 && String.fromCharCode(...bytes.subarray(at, at + 5)) === '$ref\0';
}

/** A document with {@link HIDDEN_REF} for each key `$ref`. It is copied only if it may have one. */
function hideRefs(bytes: Uint8Array): Uint8Array {
  let at = bytes.indexOf(0x24);
  while (at >= 0 && !isRefAt(bytes, at)) at = bytes.indexOf(0x24, at + 1);
  if (at < 0) return bytes;
  const { deserialize, onDemand } = bson();
  // The walk below trusts the lengths that it meets, and this checks them.
  deserialize(bytes, { bsonRegExp: true });
  const copy = Uint8Array.from(bytes);
  const starts = [0];
  for (const start of starts) {
    for (const [type, name, , value] of onDemand.parseToElements(bytes, start)) {
      if (isRefAt(bytes, name)) copy.set([1, 2, 3], name + 1);
      if (type === EMBEDDED_DOCUMENT || type === EMBEDDED_ARRAY) starts.push(value);
    }
  }
  return copy;
}

/** Replaces, in place, the library's wrappers by the JavaScript values that hold them without loss. */
function unwrap(value: unknown, depth: number, limits: Limits): unknown {
  const { Binary, BSONRegExp } = bson();
  if (value instanceof Binary && value.sub_type === 0) return Uint8Array.from(value.value());
  if (value instanceof BSONRegExp) return toRegExp(value);
  if (value instanceof Date && Number.isNaN(value.getTime())) {
    throw new ParquetError(
      'VALUE',
      "a BSON date is beyond the range of a Date. Take the bytes from the vector's chunks.",
    );
  }
  if (!Array.isArray(value) && !isPlainObject(value)) return value;
  enforce(limits, 'maxValueDepth', depth, 'The depth of a BSON value');
  for (const [key, item] of Object.entries(value)) {
    if (typeof item === 'object') (value as Record<string, unknown>)[key] = unwrap(item, depth + 1, limits);
  }
  if (!Object.hasOwn(value, HIDDEN_REF)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key === HIDDEN_REF ? '$ref' : key, item]));
}

export function parseBson(bytes: Uint8Array, limits: Limits): unknown {
  const { deserialize } = bson();
  let document: unknown;
  try {
    document = deserialize(hideRefs(bytes), { useBigInt64: true, bsonRegExp: true });
  } catch (cause) {
    // The library recurses, so a document deep enough overflows the stack before it can be measured.
    if (cause instanceof RangeError && /stack/.test(cause.message) && readUint32(bytes, 0) === bytes.length) {
      throw new ParquetError('LIMIT', 'a BSON value nests deeper than limits.maxValueDepth allows.', { cause });
    }
    throw corrupt(`a BSON value is malformed (${messageOf(cause)})`, cause);
  }
  return unwrap(document, 1, limits);
}
