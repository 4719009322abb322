// Copies of rows that must wait, since their owner may change them meanwhile.
import { isBytes } from '../../base/bytes.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import { isPlainObject } from '../../base/options.js';
import { isBinary, markAsList } from '../byte-lists.js';
import { setOwn } from '../objects.js';
import { isDate } from '../units.js';
import { hasToJson, isInheritedMethod, isMap, isPlainRecord, isRawJson, isRecordLike, jsonOf } from './instances.js';
import { valueClassOf } from './value-classes.js';

/**
 * The properties of an object with `toJSON` may lead to a whole graph of models, and its getters may make new objects
 * without end. They are followed through this many such objects.
 */
const MAX_SERIALIZERS = 3;

/** An instance may refer back to its owner and still be written, by its declared fields or its `toJSON`. */
const MAX_LOOPS = 10_000;

/** Calls a function now, and gives one that repeats the outcome. A failure then matters only if the value is used. */
function replay(compute: () => unknown): () => unknown {
  try {
    const result = compute();
    return () => result;
  } catch (error) {
    return () => {
      throw error;
    };
  }
}

/** The names by which an instance gives values: its own, enumerable or not, and those of its classes' getters. */
function readableNames(instance: object): string[] {
  const names = Object.getOwnPropertyNames(instance).filter((name) => name !== 'toJSON' && name !== 'toBSON');
  for (let from = Object.getPrototypeOf(instance); from && Object.getPrototypeOf(from); ) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(from))) if (get) names.push(key);
    from = Object.getPrototypeOf(from);
  }
  return names;
}

class Copier {
  readonly #ancestors: object[] = [];
  #serializers = 0;
  #loops = 0;
  /** Set once the value is known to have no end, after which nothing more is copied. */
  isEndless = false;

  constructor(private readonly declared: ReadonlySet<string> | undefined) {}

  readonly copy = (value: unknown): unknown => {
    if (typeof value !== 'object' || value === null) return value;
    const ancestors = this.#ancestors;
    // What holds itself or nests too deeply stays as it is, for the builders to refuse.
    if (this.isEndless) return value;
    if (ancestors.length > DEFAULT_LIMITS.maxValueDepth || ancestors.includes(value)) {
      // Rows that refer to each other have more paths than could ever be followed.
      this.isEndless =
        ancestors.every((each) => Array.isArray(each) || isPlainRecord(each)) || ++this.#loops > MAX_LOOPS;
      return value;
    }
    ancestors.push(value);
    try {
      return this.#object(value);
    } finally {
      ancestors.pop();
    }
  };

  #object(value: object): unknown {
    const { copy } = this;
    if (Array.isArray(value)) return Array.from(value, copy);
    if (isRawJson(value)) return value;
    if (isDate(value)) return new Date(value.getTime());
    if (isBytes(value)) return isBinary(value) ? new Uint8Array(value) : markAsList(new Uint8Array(value));
    if (valueClassOf(value)) return this.#classValue(value);
    if (value instanceof ArrayBuffer || (ArrayBuffer.isView(value) && 'slice' in value))
      return (value as Int8Array).slice(0);
    if (isMap(value)) return new Map(Array.from(value, ([key, item]) => [copy(key), copy(item)]));
    if (!isRecordLike(value)) return hasToJson(value) ? this.#withMethods({}, value) : value;
    return hasToJson(value) ? this.#serializer(value) : this.#record(value);
  }

  /** The copy keeps its class, which a BSON column needs. Temporal's values show no state, and never change. */
  #classValue(value: object): object {
    if (ArrayBuffer.isView(value) || Object.prototype.toString.call(value).startsWith('[object Temporal.'))
      return value;
    const clone = Object.create(Object.getPrototypeOf(value));
    for (const key of Reflect.ownKeys(value)) {
      const part: unknown = Reflect.get(value, key);
      // This `slice` copies, and leaves a `Buffer` one.
      const copy = isBytes(part) ? Uint8Array.prototype.slice.call(part) : this.copy(part);
      Object.defineProperty(clone, key, { ...Object.getOwnPropertyDescriptor(value, key), value: copy });
    }
    return clone;
  }

  #record(value: Record<string, unknown>): object {
    const object: Record<string, unknown> = {};
    for (const key in value) {
      const item = value[key];
      if (!isInheritedMethod(value, key, item)) setOwn(object, key, this.copy(item));
    }
    if (isPlainObject(value)) return typeof value.toBSON === 'function' ? this.#withMethods(object, value) : object;
    // A schema may name what an instance gives through its class's getters.
    this.#addGetters(object, value, readableNames(value));
    return Object.setPrototypeOf(this.#withMethods(object, value), Object.getPrototypeOf(value));
  }

  /** Which of its properties, its `toJSON` and its `toBSON` counts depends on a type that may not be known yet. */
  #serializer(value: Record<string, unknown>): object {
    if (this.#serializers === MAX_SERIALIZERS) return value;
    const object: Record<string, unknown> = {};
    this.#serializers++;
    try {
      for (const key of Object.keys(value)) {
        if (key !== 'toJSON') setOwn(object, key, this.#isWanted(key) ? this.copy(value[key]) : value[key]);
      }
      if (this.declared?.size !== 0)
        this.#addGetters(
          object,
          value,
          readableNames(value).filter((name) => this.#isWanted(name)),
        );
    } finally {
      this.#serializers--;
    }
    return Object.setPrototypeOf(this.#withMethods(object, value), Object.getPrototypeOf(value));
  }

  #isWanted(name: string): boolean {
    return this.declared?.has(name) ?? true;
  }

  #addGetters(object: object, value: Record<string, unknown>, names: readonly string[]): void {
    for (const key of names) {
      if (Object.hasOwn(object, key)) continue;
      Object.defineProperty(object, key, { get: replay(() => this.copy(value[key])) });
    }
  }

  /** Gives a copy methods that answer as the original's do now, from state that may be out of reach. */
  #withMethods(object: object, value: { toJSON?: unknown; toBSON?: unknown }): object {
    const { toBSON } = value;
    if (typeof toBSON === 'function')
      Object.defineProperty(object, 'toBSON', { value: replay(() => this.copy(toBSON.call(value))) });
    if (hasToJson(value)) Object.defineProperty(object, 'toJSON', { value: replay(() => this.copy(jsonOf(value))) });
    return object;
  }
}

/** Whether an item of a stream is a table or a dataset, ours or Arrow's. */
function isTabular(item: unknown): boolean {
  if (typeof item !== 'object' || item === null || !('numRows' in item)) return false;
  return ['toRows', 'getChildAt', 'load'].some((name) => typeof Reflect.get(item, name) === 'function');
}

/**
 * A deep copy of a row, or of an array of rows. `declared` has every name that a declared type may ask of an instance;
 * where that is known, nothing else is read of an object with `toJSON`. `onEndless` is called for a row that holds itself,
 * which is copied only in part.
 */
export function snapshot(row: unknown, declared?: ReadonlySet<string>, onEndless?: () => void): unknown {
  if (isTabular(row)) return row;
  const copier = new Copier(declared);
  const copy = copier.copy(row);
  if (copier.isEndless) onEndless?.();
  return copy;
}

/** What the `toJSON` of a copy gives, or `undefined` if the original's failed. */
export function heldJson(copy: object): unknown {
  try {
    return hasToJson(copy) ? copy.toJSON() : undefined;
  } catch {
    return undefined;
  }
}
