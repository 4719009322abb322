import { readUint32 } from '../base/bytes.js';
import { corrupt, ParquetError, quote } from '../base/errors.js';
import { enforce, enforceExpansion, enforceFieldCount, type Limits } from '../base/limits.js';
import { NO_METADATA } from '../base/metadata-text.js';
import { type LegacyCalendar, legacyCalendarOf } from '../interop/spark-calendar.js';
import { Writer } from '../interop/writer-faults.js';
import type { Leaf } from '../schema/binding.js';
import { withoutEmptyGroups } from '../schema/elements.js';
import { Schema } from '../schema/schema.js';
import {
  type ColumnChunkMetaData,
  type ColumnMetaData,
  type KeyValue,
  type LazyFileMetaData,
  lazyFileMetaData,
} from '../thrift/footer-structs.js';
import { ThriftReader } from '../thrift/reader.js';
import type { SchemaElement } from '../thrift/schema-structs.js';
import type { ChunkDecryptor } from './pages.js';

/** The footer's length and the closing magic. */
export const TRAILER_BYTES = 8;
export const MAGIC_BYTES = 4;

/** Bytes [offset, offset + length) of a file. */
export interface ByteRange {
  readonly offset: number;
  readonly length: number;
}

/** What a file's last bytes say of its footer, or `undefined` if they are not Parquet's. */
export function readTrailer(
  tail: Uint8Array,
  size: number,
  limits: Limits,
): { length: number; encrypted: boolean } | undefined {
  const magic = String.fromCharCode(...tail.subarray(-MAGIC_BYTES));
  if (size < MAGIC_BYTES + TRAILER_BYTES || (magic !== 'PAR1' && magic !== 'PARE')) return undefined;
  const length = readUint32(tail, tail.length - TRAILER_BYTES);
  if (length > size - MAGIC_BYTES - TRAILER_BYTES) {
    throw corrupt(`the footer claims ${length} bytes, but the file has only ${size}`);
  }
  enforce(limits, 'maxFooterBytes', length, "The footer's size in bytes");
  return { length, encrypted: magic === 'PARE' };
}

/** Key-value metadata as a frozen record. A key without a value has the empty string. */
export function toRecord(pairs: readonly KeyValue[] | undefined): Readonly<Record<string, string>> {
  if (!pairs?.length) return NO_METADATA;
  return Object.freeze(Object.fromEntries(pairs.map(({ key, value }) => [key, value ?? ''])));
}

/** Parses a footer, all but its column chunks. */
export function parseFooter(bytes: Uint8Array, limits: Limits): LazyFileMetaData {
  return new ThriftReader(bytes, 0, 'The footer', limits).read(lazyFileMetaData);
}

/** Makes schemas, and gives files whose schemas are the same one object. */
export class SchemaCache {
  readonly #known = new Map<string, Schema>();
  #first: { elements: readonly SchemaElement[]; schema: Schema } | undefined;

  constructor(
    readonly limits: Limits,
    private readonly legacy: boolean,
  ) {}

  #make(elements: readonly SchemaElement[]): Schema {
    return new Schema(withoutEmptyGroups(elements).elements, this.limits, this.legacy);
  }

  get(elements: readonly SchemaElement[]): Schema {
    enforceFieldCount(this.limits, elements.length - 1);
    // A single file needs no key.
    if (!this.#first) {
      this.#first = { elements, schema: this.#make(elements) };
      return this.#first.schema;
    }
    if (this.#known.size === 0) this.#known.set(JSON.stringify(this.#first.elements), this.#first.schema);
    const key = JSON.stringify(elements);
    const schema = this.#known.get(key) ?? this.#make(elements);
    this.#known.set(key, schema);
    return schema;
  }
}

/** A column chunk's entry in the footer, with its metadata at hand. */
export interface ChunkEntry extends ColumnChunkMetaData {
  metaData: ColumnMetaData;
  /** For a chunk that is encrypted. */
  decryptor?: ChunkDecryptor;
  /** Why the chunk cannot be decrypted, in an entry that only lists it. */
  locked?: ParquetError;
}

/** Adds to an encrypted chunk's entry its metadata and its decryptor, or throws ENCRYPTED. */
export type Unlock = (entry: ColumnChunkMetaData, rowGroup: number, column: number) => Partial<ChunkEntry>;

/** Parses a footer with the help of keys. `encrypted` is what the trailer says. */
export type FooterDecryptor = (
  bytes: Uint8Array,
  encrypted: boolean,
) => Promise<{ stored: LazyFileMetaData; schema: Schema; unlock?: Unlock }>;

/** Row ranges are held as 32-bit integers, as Arrow's lengths are. */
const MAX_GROUP_ROWS = 2 ** 31 - 1;

/** A file's checked footer. */
export class Footer {
  readonly metadata: Readonly<Record<string, string>>;
  readonly writer: Writer;
  /** Set where Spark has stored old dates in the Julian calendar. */
  readonly calendar: LegacyCalendar | undefined;
  /** The sum over the row groups: some writers leave the footer's own count at 0. */
  readonly numRows: number = 0;
  /** The column chunks that have been claimed, by where they start. */
  readonly #owners = new Map<number, number>();
  #claimedBytes = 0;

  /** `size` is that of the file, and `Infinity` for a part of a summary. */
  constructor(
    readonly stored: LazyFileMetaData,
    readonly schema: Schema,
    readonly size: number,
    limits: Limits,
    private readonly unlock?: Unlock,
  ) {
    this.metadata = toRecord(stored.keyValueMetadata);
    this.writer = new Writer(stored.createdBy);
    this.calendar = legacyCalendarOf(this.metadata);
    const leaves = schema.leafColumns.length;
    for (const [i, { numRows, columns }] of stored.rowGroups.entries()) {
      if (numRows < 0) throw corrupt(`row group ${i} claims ${numRows} rows`);
      if (columns.length !== leaves) {
        throw corrupt(`row group ${i} has ${columns.length} column chunks for the schema's ${leaves} columns`);
      }
      if (numRows > MAX_GROUP_ROWS) {
        const reason = `it claims ${numRows} rows, past the ${MAX_GROUP_ROWS} that one row group may have.`;
        throw new ParquetError('LIMIT', reason, { rowGroup: i });
      }
      this.numRows += numRows;
    }
    enforceExpansion(limits, this.numRows, size);
    // A count reads no chunk, so where the rows outnumber the bytes, repeated row groups are looked for now.
    if (this.numRows <= size || leaves === 0 || stored.rowGroups.length < 2) return;
    for (const [i, { columns }] of stored.rowGroups.entries()) {
      const { metaData, filePath } = columns.get(0);
      if (metaData && !filePath) this.claim(i, schema.leafColumns[0], metaData);
    }
  }

  /** Refuses column chunks that share their bytes, by which a small file could pass the limits any number of times. */
  claim(rowGroup: number, leaf: Leaf, metaData: ColumnMetaData): void {
    if (metaData.numValues === 0) return;
    const { offset } = this.rangeOf(metaData);
    const chunk = rowGroup * this.schema.leafColumns.length + leaf.index;
    if (!this.#owners.has(offset)) {
      this.#owners.set(offset, chunk);
      this.#claimedBytes += metaData.totalCompressedSize;
    }
    if (this.#owners.get(offset) !== chunk || this.#claimedBytes > this.size) {
      throw corrupt('several column chunks claim the same bytes');
    }
  }

  /** Whether the file uses encryption, whatever its footer's mode. */
  get isEncrypted(): boolean {
    return !!(this.unlock ?? this.stored.encryptionAlgorithm);
  }

  /** A column chunk's entry, parsed now. */
  chunk(rowGroup: number, leaf: Leaf): ChunkEntry {
    const { columns, numRows, ordinal = rowGroup } = this.stored.rowGroups[rowGroup];
    const listed = columns.get(leaf.index);
    const entry = this.unlock?.(listed, ordinal, leaf.index) ?? listed;
    const { metaData } = entry;
    if (entry.cryptoMetadata && !this.unlock) {
      throw new ParquetError('ENCRYPTED', 'the column is encrypted. Pass its key in the `decryption` option.');
    }
    if (!metaData) throw corrupt('a column chunk has no metadata');
    const { type, numValues, pathInSchema } = metaData;
    if (type !== leaf.physicalType) {
      throw corrupt(`the chunk of ${quote(pathInSchema.join('.'))} holds ${type}, not ${leaf.physicalType}`);
    }
    if (leaf.maxRepetitionLevel === 0 ? numValues !== numRows : numValues < numRows) {
      throw corrupt(`a column chunk claims ${numValues} values for ${numRows} rows`);
    }
    return entry as ChunkEntry;
  }

  /** The same, but for want of a key it gives what little the footer shows of the chunk. */
  listedChunk(rowGroup: number, leaf: Leaf): ChunkEntry {
    try {
      return this.chunk(rowGroup, leaf);
    } catch (locked) {
      if (!(locked instanceof ParquetError) || locked.code !== 'ENCRYPTED') throw locked;
      const entry = this.stored.rowGroups[rowGroup].columns.get(leaf.index);
      const sizes = { numValues: NaN, totalUncompressedSize: NaN, totalCompressedSize: NaN };
      const unknown = { ...sizes, type: leaf.physicalType, codec: 'UNKNOWN', encodings: [] };
      return { ...entry, metaData: entry.metaData ?? (unknown as unknown as ColumnMetaData), locked };
    }
  }

  /** Refuses a range that is not within the file. */
  within(offset: number, length: number, what: string): ByteRange {
    if (offset >= MAGIC_BYTES && length >= 0 && offset + length <= this.size - TRAILER_BYTES) return { offset, length };
    throw corrupt(`${what} claims ${length} bytes from byte ${offset}, which are outside the file's data`);
  }

  /** Where a column chunk's pages lie. */
  rangeOf({ dictionaryPageOffset, dataPageOffset, totalCompressedSize }: ColumnMetaData): ByteRange {
    // Some writers put 0 for a page that the chunk does not have.
    const offset = Math.min(dictionaryPageOffset || Infinity, dataPageOffset || Infinity);
    if (offset === Infinity && totalCompressedSize === 0) return { offset: MAGIC_BYTES, length: 0 };
    const range = this.within(offset, totalCompressedSize, 'a column chunk');
    if (!this.writer.understatesSizes) return range;
    // This is ample for the header of a dictionary page.
    return { offset, length: Math.min(range.length + 100, this.size - TRAILER_BYTES - offset) };
  }
}
