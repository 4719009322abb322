// One column chunk: its bytes, and what the footer says of it.

import { type ErrorPlace, findingOf, isCorrupt, locate, ParquetError, quote } from '../base/errors.js';
import { enforce, enforceDecodedSize } from '../base/limits.js';
import type { ReadContext } from '../catalog/file.js';
import type { GroupPlace, Selection } from '../catalog/selection.js';
import { loadDecompressor } from '../codec/registry.js';
import { checkStatistics, withoutFaults } from '../decode/consistency/statistics.js';
import type { ByteRange, ChunkEntry } from '../decode/footer.js';
import { headerCheck } from '../decode/header-check.js';
import { levelsIn, type PageContext, pagesOf, type StoredPage } from '../decode/pages.js';
import { isLegacy, type LegacyCalendar, toGregorian, withoutLegacyBounds } from '../interop/spark-calendar.js';
import type { MetadataPart } from '../interop/writer-faults.js';
import type { DecodeTask } from '../parallel/decode-task.js';
import type { Leaf } from '../schema/binding.js';
import type { Source } from '../storage/source.js';
import type { ColumnMetaData, PageEncodingStats } from '../thrift/footer-structs.js';
import { type Data, makeData } from '../vector/data.js';
import type { Summary } from '../vector/summary.js';
import { type PagePlace, walkPages } from './page-walker.js';

/** Where each read is a round trip, a chunk up to this size is fetched whole rather than header by header. */
const REMOTE_WHOLE_BYTES = 256 << 20;

/** A column chunk, for one call. */
export class StoredChunk {
  readonly entry: ChunkEntry;
  #whole: Promise<Uint8Array> | undefined;
  #statistics: Summary | undefined;
  /** The ordinals of the encrypted pages that have been found, by their offsets. */
  readonly #ordinals: Map<number, number> | undefined;

  /** `listed` is for a chunk that is only described, and so may lack its key. */
  constructor(
    readonly context: ReadContext,
    readonly group: GroupPlace,
    readonly leaf: Leaf,
    readonly signal: AbortSignal | undefined,
    listed = false,
  ) {
    try {
      this.entry = group.file.footer[listed ? 'listedChunk' : 'chunk'](group.index, leaf);
      this.#ordinals = this.entry.decryptor && new Map();
    } catch (error) {
      throw locate(error, this.place);
    }
  }

  get place(): ErrorPlace {
    return { file: this.group.file.name, rowGroup: this.group.index, column: this.leaf.path.join('.') };
  }

  /** Runs a call, and says in its error which chunk it is about. */
  async located<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (error) {
      throw locate(error, this.place);
    }
  }

  /** The same for a call that does not wait. */
  locating<Result>(call: () => Result): Result {
    try {
      return call();
    } catch (error) {
      throw locate(error, this.place);
    }
  }

  /** Whether all its pages are in memory, or on their way. */
  get isFetched(): boolean {
    return this.#whole !== undefined;
  }

  /** Where the pages lie. */
  get range(): ByteRange {
    return this.group.file.footer.rangeOf(this.entry.metaData);
  }

  get codec(): string {
    return this.entry.metaData.codec.toLowerCase();
  }

  /** The parts of its metadata that its writer is known to get wrong. */
  get faults(): MetadataPart[] {
    return this.group.file.origin.writer.faultsIn(this.leaf, this.entry.metaData);
  }

  /** Set where its values are stored in Spark's legacy calendar, and are to be given in the Gregorian one. */
  get calendar(): LegacyCalendar | undefined {
    const { calendar } = this.group.file.origin;
    return isLegacy(calendar, this.leaf.type) && !this.context.keepsCalendar ? calendar : undefined;
  }

  /** Warns that some of its metadata is not used. */
  passOver(what: string, finding: string): void {
    const { label } = this.group.file.origin.writer;
    const reason = `the ${what} that ${label} stored cannot be used: ${finding}. The values are read without it, and \`herringbone convert\` writes a sound copy.`;
    this.context.warn('IGNORED_METADATA', reason, this.place);
  }

  /** What some statistics of its own state of the stored values, as far as they are consistent. */
  check(metaData: ColumnMetaData): Summary {
    return checkStatistics(this.group.file.footer, this.leaf, metaData, (finding) =>
      this.passOver('statistics entry', finding),
    );
  }

  /** What can be trusted of the statistics of its stored values. */
  get statistics(): Summary {
    this.#statistics ??= this.check(withoutFaults(this.entry.metaData, this.faults));
    return this.#statistics;
  }

  /** The same for the values that a read gives. */
  get summary(): Summary {
    return this.calendar ? withoutLegacyBounds(this.leaf.type, this.statistics) : this.statistics;
  }

  /** Its decoded values, within any fields above them, in the Gregorian calendar. */
  inGregorian(data: Data): Data {
    const { calendar } = this;
    if (!calendar) return data;
    if (data.children.length > 0)
      return makeData(data.length, { ...data, children: [this.inGregorian(data.children[0])] });
    return toGregorian(this.leaf.type, data, calendar, () => {
      const zone = calendar.zone === undefined ? 'a time zone that the file does not name' : quote(calendar.zone);
      const reason = `Spark stored timestamps before 1900 in its legacy calendar and ${zone}, so it may read them up to some hours apart from these and from any copy of them. To settle them, first rewrite the file in Spark with its rebase modes set to CORRECTED.`;
      this.context.warn('LEGACY_CALENDAR', reason, this.place);
    });
  }

  /** About how many bytes it decodes to. */
  get decodedBytes(): number {
    const { totalUncompressedSize, totalCompressedSize, numValues } = this.entry.metaData;
    return Math.max(totalUncompressedSize, totalCompressedSize, 0) + numValues * (this.leaf.width || 4);
  }

  /** The work of decoding it, in bytes of an ordinary chunk. gzip and Brotli take several times as long as all the rest. */
  get cost(): number {
    const { codec, totalUncompressedSize } = this.entry.metaData;
    return this.decodedBytes + (codec === 'GZIP' || codec === 'BROTLI' ? 8 * Math.max(totalUncompressedSize, 0) : 0);
  }

  /** The kinds of page that the footer lists, if the headers are to be held against it. Encrypted ones need no check. */
  get pageKinds(): PageEncodingStats[] | undefined {
    const wanted = this.context.options.verifyChecksums !== false && !this.entry.decryptor;
    return wanted && this.group.file.origin.writer.isOurs ? this.entry.metaData.encodingStats : undefined;
  }

  /** Refuses a chunk whose pages may not be read. */
  claim(): void {
    const { filePath, locked } = this.entry;
    if (locked) throw locked;
    const { file } = this.group;
    if (filePath && Number.isFinite(file.footer.size) && !`/${file.name}`.endsWith(`/${filePath}`)) {
      const reason =
        'its pages are in another file. If this is a summary, open it by its path, under the name _metadata.';
      throw new ParquetError('UNSUPPORTED', reason);
    }
    file.footer.claim(this.group.index, this.leaf, this.entry.metaData);
  }

  async source(): Promise<Source> {
    this.claim();
    return this.group.file.source(this.signal);
  }

  /** Some ranges of the file as a task takes them: where they lie in a local one, and otherwise their bytes. */
  async inputFor(bare: readonly ByteRange[]): Promise<DecodeTask['input']> {
    const ranges = bare.map((range) => ({ ...range, ordinal: this.#ordinals?.get(range.offset) }));
    const { local } = await this.source();
    if (local) return { file: local, ranges };
    return { segments: await Promise.all(ranges.map(async (range) => ({ ...range, bytes: await this.read(range) }))) };
  }

  async read({ offset, length }: ByteRange): Promise<Uint8Array> {
    const start = offset - this.range.offset;
    if (this.#whole && start >= 0 && start + length <= this.range.length) {
      return (await this.#whole).subarray(start, start + length);
    }
    return (await this.source()).read(offset, length, this.signal);
  }

  /** Fetches all the pages, and serves later reads from them. */
  async fetchWhole(): Promise<void> {
    this.#whole ??= this.read(this.range);
    await this.#whole;
  }

  async pageContext(): Promise<PageContext> {
    const { options, limits } = this.context;
    const decompress = await loadDecompressor(this.codec, options.codecs);
    return { decompress, limits, verifyChecksums: options.verifyChecksums ?? true, decryptor: this.entry.decryptor };
  }

  /** Reads an index or a part of a bloom filter. */
  readIndexBytes(offset: number, length: number, what: string): Promise<Uint8Array> {
    const range = this.group.file.footer.within(offset, length, what);
    enforce(this.context.limits, 'maxFooterBytes', length, `The size of ${what}`);
    return this.read(range);
  }

  /** Runs the reading and the check of an index. One that is unreadable or inconsistent is passed over. */
  async checked<Value extends object>(
    what: string,
    check: () => Promise<Value | string | undefined>,
  ): Promise<Value | undefined> {
    const result = await check().catch((error: unknown) =>
      isCorrupt(error) ? findingOf(error) : Promise.reject(error),
    );
    if (typeof result !== 'string') return result;
    this.passOver(what, result);
    return undefined;
  }

  /** Notes how many data pages come before the one at an offset, which its decryption needs. */
  numberPage(offset: number, ordinal: number): void {
    this.#ordinals?.set(offset, ordinal);
  }

  /** The pages, by their headers. */
  async *walk(): AsyncGenerator<PagePlace> {
    const { range } = this;
    if ((await this.source()).remote && range.length <= REMOTE_WHOLE_BYTES) await this.fetchWhole();
    const { metaData, decryptor } = this.entry;
    for await (const place of walkPages((part) => this.read(part), range, metaData.numValues, decryptor)) {
      this.numberPage(place.offset, place.ordinal);
      yield place;
    }
  }

  async readPage(place: PagePlace): Promise<StoredPage> {
    const segment = { offset: place.offset, ordinal: place.ordinal, bytes: await this.read(place) };
    const [page] = pagesOf([segment], Infinity, this.entry.decryptor);
    enforceDecodedSize(
      this.context.limits,
      Math.max(levelsIn(page.header), page.header.uncompressedPageSize),
      this.range.length,
    );
    const { pageKinds } = this;
    if (pageKinds) headerCheck(pageKinds, this.leaf, this.codec)(page);
    return page;
  }
}

/** The column chunks of a row group. Of one whose key is missing, the sizes may be NaN. */
export function chunksOf({ context }: Selection, group: GroupPlace, signal?: AbortSignal): StoredChunk[] {
  return group.file.footer.schema.leafColumns.map((leaf) => new StoredChunk(context, group, leaf, signal, true));
}
