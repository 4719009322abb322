// Builders of the types whose values are byte arrays.

import { serializeBson } from '#bson-platform';
import { isBytes, NO_BYTES } from '../../base/bytes.js';
import { MAX_BUFFER_BYTES } from '../../base/limits.js';
import type { Data } from '../../vector/data.js';
import { bigEndianLength, writeBigEndian } from '../../vector/stored-numbers.js';
import { checkBufferSize } from '../../vector/take.js';
import { stringifyJson } from '../json/stringify.js';
import { integerRange } from '../units.js';
import { walkWkb } from '../wkb.js';
import { Builder, lengthened } from './builder.js';
import { exactUnits, toBytes } from './fixed.js';

const utf8 = new TextEncoder();
const NO_OFFSETS = new Int32Array(1);

export class BytesBuilder extends Builder {
  readonly slotBytes = 4;
  protected offsets = NO_OFFSETS;
  protected bytes = NO_BYTES;
  #lastSize = 0;
  readonly #range = integerRange(this.type);

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    this.pushOther(value);
  }

  protected resize(capacity: number): void {
    this.offsets = lengthened(this.offsets, capacity + 1, this.length + 1);
  }

  /** Makes room for bytes up to `end`, and for the slots to come if their values are like those so far. */
  protected reserve(end: number): void {
    checkBufferSize(end);
    const used = this.offsets[this.length];
    const foreseen = this.length < 256 ? 0 : Math.min((used / this.length) * this.capacity * 1.1, end * 4096, 2 ** 27);
    const size = Math.max(end * 1.5, foreseen, this.#lastSize * 1.05, 64);
    this.bytes = lengthened(this.bytes, Math.floor(Math.min(size, MAX_BUFFER_BYTES)), used);
  }

  protected override storeNull(): void {
    this.offsets[this.length + 1] = this.offsets[this.length];
  }

  /** JSON and BSON each have their own way with instances. */
  protected override unwrap(value: object): unknown {
    return this.type.kind === 'json' || this.type.kind === 'bson' ? value : super.unwrap(value);
  }

  protected override store(value: unknown): void {
    const bytes = this.#serialize(value);
    if (!bytes) throw this.mismatch(value);
    const start = this.offsets[this.length];
    if (start + bytes.length > this.bytes.length) this.reserve(start + bytes.length);
    this.bytes.set(bytes, start);
    this.offsets[this.length + 1] = start + bytes.length;
    this.context.tally.bytes += bytes.length;
  }

  #serialize(value: unknown): Uint8Array | undefined {
    switch (this.type.kind) {
      case 'json':
        return utf8.encode(stringifyJson(value));
      case 'bson':
        return serializeBson(value);
      case 'binary':
        return typeof value === 'string' && this.context.inferred ? undefined : toBytes(value);
      case 'geometry':
      case 'geography':
        if (!isBytes(value)) return undefined;
        walkWkb(value, 0, value.length);
        return value;
      case 'decimal': {
        const unscaled = exactUnits(this.type, this.#range as readonly bigint[], value, () => this.mismatch(value));
        const bytes = new Uint8Array(bigEndianLength(unscaled));
        writeBigEndian(bytes, 0, bytes.length, unscaled);
        return bytes;
      }
      default:
        return undefined;
    }
  }

  protected release(): Partial<Data> {
    this.#lastSize = this.offsets[this.length];
    const parts = {
      offsets: this.offsets.subarray(0, this.length + 1),
      values: this.bytes.subarray(0, this.#lastSize),
    };
    this.offsets = NO_OFFSETS;
    this.bytes = NO_BYTES;
    return parts;
  }
}
