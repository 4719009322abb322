import { type TypedArray, toLatin1 } from '../../base/bytes.js';
import { isPlainObject } from '../../base/options.js';
import { isBinary } from '../byte-lists.js';
import { setOwn } from '../objects.js';

/**
 * A value that `JSON.stringify` prints without loss: a `bigint`, NaN or infinity as text, a `Date` as ISO 8601, bytes
 * as Base64, a typed list as an array, and a `Map` as an object if its keys are text, or else as pairs.
 */
export function toJsonable(value: unknown): unknown {
  if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return value.toJSON();
  if (value instanceof RegExp) return String(value);
  if (isBinary(value)) return btoa(toLatin1(value));
  if (Array.isArray(value)) return value.map(toJsonable);
  if (ArrayBuffer.isView(value)) return Array.from(value as TypedArray as ArrayLike<unknown>, toJsonable);
  if (!(value instanceof Map) && !isPlainObject(value)) return value;
  const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  if (entries.some(([key]) => typeof key !== 'string')) return toJsonable(entries);
  const object: Record<string, unknown> = {};
  for (const [key, item] of entries) setOwn(object, key as string, toJsonable(item));
  return object;
}
