// JavaScript values to the bytes of a Variant.

import { ByteWriter } from '../../base/byte-writer.js';
import { compareRanges, viewAs } from '../../base/bytes.js';
import { describeValue, ParquetError } from '../../base/errors.js';
import { isBinary } from '../byte-lists.js';
import { ClassValue } from '../instances/class-value.js';
import { hasToJson, jsonOf, unwrap } from '../instances/instances.js';
import { valueClassOf } from '../instances/value-classes.js';
import { isOpaque } from '../object-reader.js';
import { isDate } from '../units.js';
import { primitiveOf } from './class-primitive.js';
import { ARRAY, Encoded, MAX_DECIMAL_DIGITS, OBJECT, PRIMITIVE_BYTES, Primitive, SHORT_STRING } from './format.js';

const utf8 = new TextEncoder();
const slot = new Uint8Array(8);
const [doubles, longs] = [viewAs(Float64Array, slot), viewAs(BigInt64Array, slot)];
const DECIMAL_BOUND = 10n ** BigInt(MAX_DECIMAL_DIGITS);
const MAX_SHORT_STRING = 63;
/** Sets of keys that are remembered, at most. */
const MAX_SHAPES = 256;

const sizeFor = (value: number): number => (value < 2 ** 8 ? 1 : value < 2 ** 16 ? 2 : value < 2 ** 24 ? 3 : 4);

function putUnsigned(bytes: Uint8Array, at: number, value: number, size: number): number {
  for (let i = 0; i < size; i++) bytes[at + i] = value >>> (8 * i);
  return at + size;
}

function encodeText(text: string): Uint8Array {
  if (text.isWellFormed()) return utf8.encode(text);
  throw new ParquetError(
    'VALUE',
    'the text has a lone surrogate, which UTF-8 cannot hold. Mend it, as toWellFormed() does.',
  );
}

/** Appends the low `size` bytes of an integer, the least first. */
export function appendInteger(output: ByteWriter, value: bigint, size: number): void {
  for (let done = 0; done < size; done += 8) {
    longs[0] = done === 0 ? value : value >> 64n;
    for (let i = 0; i < Math.min(8, size - done); i++) output.byte(slot[i]);
  }
}

/** A field's name. */
interface Name {
  readonly text: string;
  readonly bytes: Uint8Array;
}

/** The keys of an object, and the same in the order of their UTF-8 bytes. */
interface Shape {
  readonly keys: readonly string[];
  readonly sorted: readonly Name[];
}

const unfit = (value: unknown): Error =>
  new ParquetError('VALUE', `a Variant cannot hold ${describeValue(value)}. Convert it first.`);

/** Encodes one value after another. What it returns is valid until the next call. */
export class VariantSerializer {
  readonly #output = new ByteWriter();
  readonly #metadata = new ByteWriter();
  /** The dictionary of the value being written. */
  readonly #ids = new Map<string, number>();
  #names: Name[] = [];
  /** By first key. Rows mostly repeat their keys, which then are encoded and sorted once. */
  readonly #shapes = new Map<string | undefined, Shape>();

  constructor(private readonly maxDepth: number) {}

  serialize(value: unknown): { metadata: Uint8Array; value: Uint8Array } {
    this.#output.reset();
    if (this.#names.length > 0) {
      this.#ids.clear();
      this.#names = [];
    }
    this.#value(value, 1);
    return { metadata: this.#encodeNames(), value: this.#output.view() };
  }

  #encodeNames(): Uint8Array {
    const names = this.#names;
    const total = names.reduce((sum, { bytes }) => sum + bytes.length, 0);
    const size = sizeFor(Math.max(total, names.length));
    const output = this.#metadata.reset();
    output.reserve(1 + (names.length + 2) * size + total);
    output.bytes[0] = 1 | ((size - 1) << 6);
    let at = putUnsigned(output.bytes, putUnsigned(output.bytes, 1, names.length, size), 0, size);
    const start = at + names.length * size;
    output.length = start;
    for (const { bytes } of names) {
      for (let i = 0; i < bytes.length; i++) output.bytes[output.length++] = bytes[i];
      at = putUnsigned(output.bytes, at, output.length - start, size);
    }
    return output.view();
  }

  #primitive(id: number): ByteWriter {
    this.#output.byte(id << 2);
    return this.#output;
  }

  #value(value: unknown, depth: number): void {
    if (typeof value === 'string') this.#text(value);
    else if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'boolean') this.#primitive(value ? Primitive.true : Primitive.false);
    else if (typeof value === 'bigint') this.#bigint(value);
    else if (value === null || value === undefined) this.#primitive(Primitive.null);
    else if (typeof value === 'object') this.#instance(value, depth);
    else throw unfit(value);
  }

  #text(text: string): void {
    const output = this.#output;
    if (text.length <= MAX_SHORT_STRING) {
      output.reserve(1 + text.length);
      let all = 0;
      for (let i = 0; i < text.length; i++) {
        all |= text.charCodeAt(i);
        output.bytes[output.length + 1 + i] = text.charCodeAt(i);
      }
      if (all < 0x80) {
        output.byte((text.length << 2) | SHORT_STRING);
        output.length += text.length;
        return;
      }
    }
    const bytes = encodeText(text);
    if (bytes.length <= MAX_SHORT_STRING) output.byte((bytes.length << 2) | SHORT_STRING);
    else this.#primitive(Primitive.string).uint32(bytes.length);
    output.append(bytes);
  }

  /** An int64 would read back as a bigint, so a whole number beyond 32 bits is a double. */
  #number(value: number): void {
    if (!Object.is(value | 0, value)) {
      doubles[0] = value;
      this.#primitive(Primitive.float64).append(slot);
      return;
    }
    const step = (value << 24) >> 24 === value ? 0 : (value << 16) >> 16 === value ? 1 : 2;
    const output = this.#primitive(Primitive.int8 + step);
    for (let i = 0; i < 1 << step; i++) output.byte(value >> (8 * i));
  }

  #bigint(value: bigint): void {
    if (BigInt.asIntN(64, value) === value) {
      appendInteger(this.#primitive(Primitive.int64), value, 8);
    } else if (value > -DECIMAL_BOUND && value < DECIMAL_BOUND) {
      this.#primitive(Primitive.decimal16).byte(0);
      appendInteger(this.#output, value, 16);
    } else {
      throw new ParquetError('VALUE', `a Variant holds integers of up to 38 digits, but not ${value}. Make it text.`);
    }
  }

  #instance(value: object, depth: number): void {
    if (value instanceof Encoded) {
      this.#output.append(value.bytes);
    } else if (isBinary(value)) {
      this.#primitive(Primitive.binary).uint32(value.length);
      this.#output.append(value);
    } else if (Object.getPrototypeOf(value) !== Object.prototype && !Array.isArray(value) && isDate(value)) {
      if (Number.isNaN(value.getTime())) throw unfit(value);
      appendInteger(this.#primitive(Primitive.timestamp), BigInt(value.getTime()) * 1000n, 8);
    } else if (depth > this.maxDepth) {
      throw new ParquetError('VALUE', `the value holds itself, or nests more than ${this.maxDepth} deep.`);
    } else if (value.constructor !== Object && !Array.isArray(value) && valueClassOf(value)) {
      const plain = unwrap(value);
      if (plain instanceof ClassValue) this.#classValue(plain, depth);
      else this.#value(plain, depth);
    } else if (Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value)) {
      this.#container(value as ArrayLike<unknown>, undefined, depth);
    } else if (hasToJson(value)) {
      this.#value(jsonOf(value), depth + 1);
    } else {
      this.#object(toRecord(value), depth);
    }
  }

  /** A value for which a Variant has no exact type is stored as its text. */
  #classValue(value: ClassValue, depth: number): void {
    const { type, text, number, bytes, held } = value.forms;
    const primitive = primitiveOf(value.forms);
    if (primitive) {
      const output = this.#primitive(primitive.id);
      if (primitive.scale !== undefined) output.byte(primitive.scale);
      appendInteger(output, primitive.value, PRIMITIVE_BYTES[primitive.id] - (primitive.scale === undefined ? 0 : 1));
    } else if (held !== undefined) this.#value(held, depth + 1);
    else if (typeof number === 'bigint') this.#bigint(number);
    else if (type?.kind === 'uuid' && bytes) this.#primitive(Primitive.uuid).append(bytes);
    else if (text) this.#text(text());
    else if (bytes) this.#instance(bytes, depth);
    else throw value.unfit('a Variant');
  }

  #shapeOf(keys: readonly string[]): Shape {
    const known = this.#shapes.get(keys[0]);
    if (known?.keys.length === keys.length && known.keys.every((key, i) => key === keys[i])) return known;
    const sorted = keys
      .map((text) => ({ text, bytes: encodeText(text) }))
      .sort((a, b) => compareRanges(a.bytes, 0, a.bytes.length, b.bytes, 0, b.bytes.length));
    if (this.#shapes.size >= MAX_SHAPES) this.#shapes.clear();
    this.#shapes.set(keys[0], { keys, sorted });
    return { keys, sorted };
  }

  #object(object: Record<string, unknown>, depth: number): void {
    const values: unknown[] = [];
    const ids: number[] = [];
    for (const name of this.#shapeOf(Object.keys(object)).sorted) {
      const value = object[name.text];
      if (value === undefined) continue;
      let id = this.#ids.get(name.text);
      if (id === undefined) {
        id = this.#names.push(name) - 1;
        this.#ids.set(name.text, id);
      }
      values.push(value);
      ids.push(id);
    }
    this.#container(values, ids, depth);
  }

  /** Writes an array, or with `ids` an object. The values go first, and move up if their offsets need more bytes. */
  #container(values: ArrayLike<unknown>, ids: readonly number[] | undefined, depth: number): void {
    const output = this.#output;
    const count = values.length;
    const large = count > 255 ? 1 : 0;
    const idSize = ids ? sizeFor(this.#names.length) : 0;
    const head = output.length;
    const offsetsAt = head + (large ? 5 : 2) + count * idSize;
    const start = offsetsAt + count + 1;
    output.reserve(start - head);
    output.length = start;
    const offsets = [0];
    for (let i = 0; i < count; i++) {
      this.#value(values[i], depth + 1);
      offsets.push(output.length - start);
    }
    const offsetSize = sizeFor(offsets[count]);
    const shift = (count + 1) * (offsetSize - 1);
    output.reserve(shift);
    const { bytes } = output;
    if (shift > 0) bytes.copyWithin(start + shift, start, output.length);
    output.length += shift;
    const header = (ids ? (large << 4) | ((idSize - 1) << 2) : large << 2) | (offsetSize - 1);
    bytes[head] = (header << 2) | (ids ? OBJECT : ARRAY);
    let at = putUnsigned(bytes, head + 1, count, large ? 4 : 1);
    if (ids) for (const id of ids) at = putUnsigned(bytes, at, id, idSize);
    for (const offset of offsets) at = putUnsigned(bytes, at, offset, offsetSize);
  }
}

/** The fields of an object, or the entries of a `Map`. */
function toRecord(value: object): Record<string, unknown> {
  const tag = Object.prototype.toString.call(value);
  if (tag === '[object Object]' && !isOpaque(value)) return value as Record<string, unknown>;
  if (tag !== '[object Map]') throw unfit(value);
  const map = value as Map<unknown, unknown>;
  for (const key of map.keys()) {
    if (typeof key === 'string') continue;
    throw new ParquetError(
      'VALUE',
      `a Variant's keys are text, but a Map has ${describeValue(key)}. Convert it first.`,
    );
  }
  return Object.fromEntries(map);
}
