import { locate, ParquetError } from '../base/errors.js';
import { enforce } from '../base/limits.js';
import { NO_METADATA } from '../base/metadata-text.js';
import { badOption, checkOptions, is } from '../base/options.js';
import type { ArrayOf } from '../schema/shapes.js';
import { type DataType, type Field, formatType, isNested, printable, withField } from '../schema/types.js';
import { converterFor, locateValue } from '../values/convert.js';
import type { Converter } from '../values/convert-flat.js';
import type { RepresentationOptions } from '../values/representation.js';
import { EXACT_TEXT, type Representation, representationOf } from '../values/representation.js';
import { type Weighing, weigh } from '../values/weigh.js';
import { type Data, sliceData } from '../vector/data.js';
import { isOrdered } from '../vector/keys.js';
import { countDistinct, extreme, type Summary } from '../vector/summary.js';
import { placeAmong } from '../vector/take-chunks.js';
import { toTypedArray } from '../vector/typed-array.js';

/** What a file states of a column, in the column's JavaScript type. What it does not state is `undefined`. */
export interface Statistics<Value = unknown> {
  min: Value | undefined;
  max: Value | undefined;
  nullCount: number | undefined;
  distinctCount: number | undefined;
}

/** @internal What a vector has besides its values. */
export interface VectorTraits {
  readonly how?: Representation;
  readonly metadata?: Readonly<Record<string, string>>;
  /** The stored statistics of exactly these values. */
  readonly summary?: () => Summary;
  readonly useStatistics?: boolean;
  /** The row of the first value, for errors. */
  readonly firstRow?: number;
  /** Set for a partition key whose texts all spell booleans, so that filters may give booleans for them. */
  readonly spellsBooleans?: boolean;
}

/** @internal The metadata of the table that a vector was taken from, and its name there. */
export interface VectorSource {
  readonly metadata: Readonly<Record<string, string>>;
  readonly name: string;
}

/** Values are made this many at a time: enough to repay a call, and few enough to die young. */
export const BLOCK_ROWS = 2048;
/** Fewer are made at a time if they would take more than this. */
const BLOCK_BYTES = 8 << 20;

const converters = new WeakMap<Representation, Converter>();

function converterOf(how: Representation): Converter {
  const converter = converters.get(how) ?? converterFor(how);
  converters.set(how, converter);
  return converter;
}

/** A summary in JavaScript values. A bound that has none, such as text cut inside a character, is left out. */
export function toStatistics<Value>(
  { min, max, nullCount, distinctCount }: Summary,
  how: Representation,
): Statistics<Value> {
  const toValue = (bound: Data | undefined): Value | undefined => {
    try {
      return bound && (converterOf(how).convert(bound, 0, 1)[0] as Value);
    } catch (error) {
      if (error instanceof ParquetError) return undefined;
      throw error;
    }
  };
  return { min: toValue(min), max: toValue(max), nullCount, distinctCount };
}

/** The range that `Array.prototype.slice` would take. */
export function clampRange(length: number, start = 0, end: number = length): [number, number] {
  const clamp = (index: number): number => {
    if (!Number.isInteger(index) && Math.abs(index) !== Infinity)
      throw badOption('A bound of slice', 'a whole number', index);
    return index < 0 ? Math.max(length + index, 0) : Math.min(index, length);
  };
  return [clamp(start), Math.max(clamp(start), clamp(end))];
}

/**
 * One column's values. They stay in their stored form, and JavaScript values are made on access. `Stored` is what the
 * compiler has from a schema of how they are stored.
 */
export class Vector<Value = unknown, Stored = unknown> implements Iterable<Value> {
  readonly type: DataType;
  readonly length: number;
  readonly nullCount: number;
  /** The values in Arrow's layout, a chunk for each row group or batch. */
  readonly chunks: readonly Data[];
  /** The key-value metadata of the column chunks that it was read from: for a nested column, what all its leaves have. */
  readonly metadata: Readonly<Record<string, string>>;
  readonly #field: Field;
  readonly #traits: VectorTraits;
  readonly #how: Representation;
  /** Where each chunk starts, and where the last ends. */
  readonly #starts = [0];
  readonly #light: boolean[] = [];
  #converter: Converter | undefined;
  #source: VectorSource | undefined;

  /** @internal */
  constructor(field: Field, chunks: readonly Data[], traits: VectorTraits = {}) {
    this.type = printable(field.type);
    this.chunks = chunks.filter((chunk) => chunk.length > 0);
    for (const [i, chunk] of this.chunks.entries()) this.#starts.push(this.#starts[i] + chunk.length);
    this.length = this.#starts[this.chunks.length];
    this.nullCount = chunks.reduce((sum, chunk) => sum + chunk.nullCount, 0);
    this.metadata = traits.metadata ?? NO_METADATA;
    this.#field = field;
    this.#traits = traits;
    this.#how = traits.how ?? representationOf(field);
  }

  /** @internal */
  get field(): Field {
    return this.#field;
  }

  /** @internal */
  get how(): Representation {
    return this.#how;
  }

  /** @internal */
  get spellsBooleans(): boolean {
    return this.#traits.spellsBooleans ?? false;
  }

  /** @internal */
  get source(): VectorSource | undefined {
    return this.#source;
  }

  /** @internal Notes the first table that gives it out. */
  takenFrom(metadata: VectorSource['metadata']): this {
    this.#source ??= { metadata, name: this.#field.name };
    return this;
  }

  /** What the file states of these values. It states nothing of a slice, or of filtered rows. */
  get statistics(): Statistics<NonNullable<Value>> {
    return toStatistics(this.#traits.summary?.() ?? {}, this.#how);
  }

  /** The value at an index, or `undefined` outside the vector. */
  get(index: number): Value | undefined {
    if (!Number.isInteger(index)) throw badOption('The index', 'a whole number', index);
    if (index < 0 || index >= this.length) return undefined;
    if (isNested(this.type) && !this.#isLight(this.#chunkAt(index))) blockEnd([this], index, index + 1);
    return this.block(index, index + 1, 'convert')[0] as Value;
  }

  /** Whether all of a chunk is within the limit on one row, which spares weighing each value. */
  #isLight(chunk: number): boolean {
    const starts = this.#starts;
    this.#light[chunk] ??= this.weigh(starts[chunk], starts[chunk + 1], 'row') <= this.#how.limits.maxRowBytes;
    return this.#light[chunk];
  }

  #chunkAt(index: number): number {
    return Math.min(placeAmong(this.#starts, index), this.chunks.length - 1);
  }

  /** @internal The end of the chunk that holds an index. */
  chunkEnd(index: number): number {
    return this.#starts[this.#chunkAt(index) + 1];
  }

  /** @internal The row of its first value among a read's results, if it is as the read gave it. */
  get firstRow(): number | undefined {
    return this.#traits.firstRow;
  }

  /** @internal The data of a range within one chunk. */
  data(start: number, end: number): Data {
    const chunk = this.#chunkAt(start);
    return sliceData(this.type, this.chunks[chunk], start - this.#starts[chunk], end - this.#starts[chunk]);
  }

  /** @internal The JavaScript values of a range within one chunk. */
  block(start: number, end: number, method: keyof Converter): ArrayLike<unknown> {
    const chunk = this.#chunkAt(start);
    const [data, base] = [this.chunks[chunk], this.#starts[chunk]];
    this.#converter ??= converterOf(this.#how);
    try {
      return this.#converter[method](data, start - base, end - base);
    } catch (error) {
      const place = { column: this.#field.name, row: start + (this.#traits.firstRow ?? 0) };
      throw locateValue(error, this.#converter, data, start - base, end - base, place);
    }
  }

  /** @internal About how much memory those values take. */
  weigh(start: number, end: number, how: Weighing): number {
    const chunk = this.#chunkAt(start);
    const base = this.#starts[chunk];
    return weigh(this.type, this.chunks[chunk], start - base, end - base, how, this.#how);
  }

  /** @internal Refuses a row whose values, in this column and those before it, take `bytes`. */
  checkRow(index: number, bytes: number): void {
    try {
      enforce(this.#how.limits, 'maxRowBytes', bytes, "The size in bytes of a row's values");
    } catch (error) {
      throw locate(error, { column: this.#field.name, row: index + (this.#traits.firstRow ?? 0) });
    }
  }

  *#blocks(): Generator<ArrayLike<unknown>> {
    for (let start = 0, end = 0; start < this.length; start = end) {
      end = blockEnd([this], start, Math.min(start + BLOCK_ROWS, this.chunkEnd(start)));
      yield this.block(start, end, 'view');
    }
  }

  *[Symbol.iterator](): Iterator<Value> {
    for (const block of this.#blocks()) for (let i = 0; i < block.length; i++) yield block[i] as Value;
  }

  /** All the values, with `null` for nulls. */
  toArray(): Value[] {
    const values = new Array<Value>(this.length);
    let at = 0;
    for (const block of this.#blocks()) for (let i = 0; i < block.length; i++) values[at++] = block[i] as Value;
    return values;
  }

  /** Values [start, end), as `Array.prototype.slice` counts them. They share this vector's memory. */
  slice(start?: number, end?: number): Vector<Value, Stored> {
    const [from, to] = clampRange(this.length, start, end);
    if (to - from === this.length) return this;
    const chunks: Data[] = [];
    for (let at = from; at < to; at = this.chunkEnd(at)) chunks.push(this.data(at, Math.min(to, this.chunkEnd(at))));
    return this.withChunks(chunks);
  }

  /** @internal The same column with other values. */
  withChunks(chunks: readonly Data[]): Vector<Value> {
    const { spellsBooleans, metadata } = this;
    const vector = new Vector<Value>(this.#field, chunks, { how: this.#how, metadata, spellsBooleans });
    vector.#source = this.#source;
    return vector;
  }

  /** @internal The same values under another name or other field ids. */
  withField(changes: Partial<Field>): Vector<Value> {
    return new Vector(withField({ ...this.#field, ...changes }), this.chunks, { ...this.#traits, how: this.#how });
  }

  /**
   * The stored numbers: days for a date, the unit for a time or timestamp, unscaled for a decimal of up to 18 digits,
   * and 0 or 1 for a boolean. One plain chunk without nulls is not copied. Nulls need a `nullValue` to stand for them.
   */
  toTypedArray<Own = Stored>(options: { nullValue?: number | bigint } = {}): ArrayOf<NoInfer<Own>> {
    checkOptions(options, {
      nullValue: is('a number or a bigint', (value) => ['number', 'bigint'].includes(typeof value)),
    });
    return toTypedArray(this.#field, this.chunks, options.nullValue) as ArrayOf<Own>;
  }

  #extreme(name: 'min' | 'max'): NonNullable<Value> | undefined {
    if (this.type.kind === 'null') return undefined;
    if (!isOrdered(this.type)) {
      throw new ParquetError('ARGUMENT', `${formatType(this.type)} values have no order.`, {
        column: this.#field.name,
      });
    }
    const stored = this.#traits.useStatistics ? this.#traits.summary?.() : undefined;
    const bound =
      (stored?.[`${name}Exact`] && stored[name]) || extreme(this.type, this.chunks, name === 'min' ? -1 : 1);
    return bound && (converterOf(this.#how).convert(bound, 0, 1)[0] as NonNullable<Value>);
  }

  /** The least value that is neither null nor NaN, or `undefined` if there is none. Text is ordered by UTF-8 bytes. */
  min(): NonNullable<Value> | undefined {
    return this.#extreme('min');
  }

  /** The greatest value that is neither null nor NaN, or `undefined` if there is none. */
  max(): NonNullable<Value> | undefined {
    return this.#extreme('max');
  }

  /** How many different values there are, nulls aside. */
  distinctCount(): number {
    if (isNested(this.type)) {
      throw new ParquetError('ARGUMENT', `${this.type.kind} values cannot be compared.`, { column: this.#field.name });
    }
    const stored = this.#traits.useStatistics ? this.#traits.summary?.().distinctCount : undefined;
    return stored ?? countDistinct(this.type, this.chunks);
  }
}

/**
 * Where to end a block of rows that lie in one chunk of each vector, so that its values take little memory. A single row
 * may take more, up to `maxRowBytes`.
 */
export function blockEnd(vectors: readonly Vector[], start: number, last: number, how: Weighing = 'row'): number {
  const most = vectors.reduce((least, { how }) => Math.min(least, how.limits.maxRowBytes), BLOCK_BYTES);
  // Text repeats the columns' names in each row.
  const names = how === 'text' ? vectors.reduce((sum, { field }) => sum + field.name.length, 0) : 0;
  for (let count = last - start; count > 1; count >>= 1) {
    const end = start + count;
    if (vectors.reduce((sum, vector) => sum + vector.weigh(start, end, 'block'), count * names) <= most) return end;
  }
  let bytes = 0;
  for (const vector of vectors) {
    bytes += vector.weigh(start, start + 1, how);
    vector.checkRow(start, bytes);
  }
  return start + 1;
}

/** The same stored values, made as other JavaScript values: by default, as those that keep every digit. */
export function represented(vector: Vector, options: RepresentationOptions = EXACT_TEXT): Vector {
  const { field, how, chunks } = vector;
  // Without these two, some values may not be made at all.
  const { strings, json } = how.options;
  return new Vector(field, chunks, { how: { ...how, options: { strings, json, ...options } } });
}
