// Values as JSON and BSON cells.
import { isBytes } from '../../bytes.js';
import { describeValue, messageOf, ParquetError } from '../../errors.js';
import { DEFAULT_LIMITS } from '../../limits.js';
import { bson } from '../bson.js';
import { SHARED_FLAGS } from '../bson-parse.js';
import { isDate } from '../integers.js';
import { isOpaque } from '../object-reader.js';

/** Refuses a value that nests deeper than a reader follows by default, as one that holds itself does. */
function checkDepth(depth: number): void {
  if (depth <= DEFAULT_LIMITS.maxValueDepth) return;
  throw new ParquetError('VALUE', `the value holds itself, or nests more than ${DEFAULT_LIMITS.maxValueDepth} deep.`);
}

/** As `JSON.stringify`, but a `bigint` keeps its digits, and what would be lost is refused. */
export function stringifyJson(value: unknown, depth = 1): string {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return JSON.stringify(value);
    case 'bigint':
      return String(value);
    case 'number':
      if (!Number.isFinite(value)) break;
      if (Object.is(value, -0)) return '-0';
      // Bare digits of this size would read back as a bigint.
      return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : String(value);
    case 'object': {
      if (value === null) return 'null';
      checkDepth(depth);
      if (Array.isArray(value)) return `[${Array.from(value, (item) => stringifyJson(item ?? null, depth + 1))}]`;
      if (ArrayBuffer.isView(value)) break;
      if ('toJSON' in value && typeof value.toJSON === 'function') {
        const replacement: unknown = value.toJSON();
        if (replacement === null && value instanceof Date) break;
        return stringifyJson(replacement, depth + 1);
      }
      if (Object.prototype.toString.call(value) !== '[object Object]' || isOpaque(value)) break;
      const entries = Object.entries(value).filter(([, item]) => item !== undefined);
      return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${stringifyJson(item, depth + 1)}`)}}`;
    }
  }
  throw new ParquetError(
    'VALUE',
    `JSON cannot hold ${describeValue(value)}. Convert it, or give the column another type.`,
  );
}

/** Whether the library stores a value that has no parts just as it is. */
function isExactScalar(value: unknown): boolean {
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value;
  if (typeof value === 'string') return value.isWellFormed();
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (isDate(value)) return !Number.isNaN(value.getTime());
  if (value instanceof RegExp) return SHARED_FLAGS.test(value.flags);
  return value === null || isBytes(value) || '_bsontype' in value || 'toBSON' in value;
}

/** Refuses what the library would drop or change without a word. */
function checkStorable(value: unknown, depth: number): void {
  if (isExactScalar(value)) return;
  const isObject = Object.prototype.toString.call(value) === '[object Object]' && !isOpaque(value as object);
  if (!isObject && !Array.isArray(value) && !(value instanceof Map)) {
    throw new ParquetError('VALUE', `BSON cannot hold ${describeValue(value)}. Convert it first.`);
  }
  checkDepth(depth);
  for (const entry of value instanceof Map ? value : Object.entries(value as object)) {
    for (const part of entry) checkStorable(part, depth + 1);
  }
}

export function serializeBson(document: object): Uint8Array {
  checkStorable(document, 1);
  const { serialize, calculateObjectSize, setInternalBufferSize } = bson();
  try {
    setInternalBufferSize(calculateObjectSize(document));
    return serialize(document);
  } catch (cause) {
    throw new ParquetError('VALUE', `BSON cannot hold this value: ${messageOf(cause)}.`, { cause });
  }
}
