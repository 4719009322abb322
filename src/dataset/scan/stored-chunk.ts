// The bytes of one column chunk: its pages, its indexes and its bloom filter.
import { loadDecompressor } from '../../codec/registry.js';
import { type ErrorPlace, locate, ParquetError } from '../../errors.js';
import { enforce, enforceDecodedSize } from '../../limits.js';
import type { DecodeTask } from '../../parallel/decode-task.js';
import type { ByteRange, ChunkEntry } from '../../read/footer.js';
import { headerCheck } from '../../read/header-check.js';
import { type PageRun, runsOf } from '../../read/page-map.js';
import { levelsIn, type PageContext, pagesOf, type StoredPage } from '../../read/pages.js';
import { summarizeChunk } from '../../read/statistics.js';
import { isDictionaryEncoding } from '../../read/values.js';
import type { Leaf } from '../../schema/binding.js';
import type { Source } from '../../storage/source.js';
import type { PageEncodingStats } from '../../thrift/footer-structs.js';
import { type ColumnIndex, columnIndex, offsetIndex } from '../../thrift/page-structs.js';
import type { ThriftType } from '../../thrift/protocol.js';
import { ThriftReader } from '../../thrift/reader.js';
import type { Summary } from '../../vector/summary.js';
import type { ReadContext } from '../files/file.js';
import type { GroupPlace } from '../files/selection.js';
import { type PagePlace, walkPages } from './page-walker.js';
import type { RunFinder } from './run-finder.js';

/** Where each read is a round trip, a chunk up to this size is fetched whole rather than header by header. */
const REMOTE_WHOLE_BYTES = 256 << 20;

/** How a call finds the pages that hold some rows. */
export interface PageLookup {
  /** Whether it may use the offset index. */
  readonly prune: boolean;
  /** Loads the code that looks into page headers, which a read of whole chunks does not need. */
  load(): Promise<{
    checkCounts(chunk: StoredChunk, indexed: readonly PageRun[] | undefined): Promise<void>;
    runFinderOf(chunk: StoredChunk): RunFinder;
  }>;
}

/** A column chunk, for one call. */
export class StoredChunk {
  readonly entry: ChunkEntry;
  #whole: Promise<Uint8Array> | undefined;
  #indexedRuns: Promise<PageRun[] | undefined> | undefined;
  #counted: Promise<void> | undefined;
  #finder: Promise<RunFinder> | undefined;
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

  get summary(): Summary {
    return summarizeChunk(this.group.file.footer, this.leaf, this.entry.metaData);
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

  /** Whether the footer shows that every data page uses the dictionary. */
  get usesOnlyDictionary(): boolean {
    const { encodingStats, encodings } = this.entry.metaData;
    const dataPages = encodingStats?.filter(({ pageType, count }) => pageType.startsWith('DATA_PAGE') && count > 0);
    // In the plain list, PLAIN may stand for the dictionary page or for a fallback, so it settles nothing.
    const levels = this.leaf.type.kind === 'boolean' ? ['BIT_PACKED'] : ['BIT_PACKED', 'RLE'];
    const used = dataPages?.map(({ encoding }) => encoding) ?? encodings.filter((name) => !levels.includes(name));
    return used.length > 0 && used.every(isDictionaryEncoding);
  }

  /** The kinds of page that the footer lists, if the headers are to be held against it. Encrypted ones need no check. */
  get pageKinds(): PageEncodingStats[] | undefined {
    const wanted = this.context.options.verifyChecksums !== false && !this.entry.decryptor;
    return wanted && this.group.file.footer.isOurs ? this.entry.metaData.encodingStats : undefined;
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
    enforce(this.context.limits, 'maxFooterBytes', length, `The size of ${what}`);
    return this.read(this.group.file.footer.within(offset, length, what));
  }

  async #readIndex<Index>(
    type: ThriftType<Index>,
    module: 'column index' | 'offset index',
    offset?: number,
    length?: number,
  ): Promise<Index | undefined> {
    if (!offset || !length) return undefined;
    const what = `the ${module}`;
    const bytes = await this.readIndexBytes(offset, length, what);
    return new ThriftReader(this.entry.decryptor?.readModule(module, bytes) ?? bytes, 0, what).read(type);
  }

  columnIndex(): Promise<ColumnIndex | undefined> {
    const { columnIndexOffset, columnIndexLength } = this.entry;
    return this.#readIndex(columnIndex, 'column index', columnIndexOffset, columnIndexLength);
  }

  /** The data pages as the offset index lists them, if there is one. */
  indexedRuns(): Promise<PageRun[] | undefined> {
    const { offsetIndexOffset, offsetIndexLength } = this.entry;
    this.#indexedRuns ??= this.#readIndex(offsetIndex, 'offset index', offsetIndexOffset, offsetIndexLength).then(
      (index) => {
        if (this.#ordinals)
          for (const [i, { offset }] of index?.pageLocations.entries() ?? []) this.#ordinals.set(offset, i);
        return index && runsOf(index.pageLocations, this.range, this.group.numRows);
      },
    );
    return this.#indexedRuns;
  }

  /** The pages, by their headers. */
  async *walk(): AsyncGenerator<PagePlace> {
    const { range } = this;
    if ((await this.source()).remote && range.length <= REMOTE_WHOLE_BYTES) await this.fetchWhole();
    const { metaData, decryptor } = this.entry;
    for await (const place of walkPages((part) => this.read(part), range, metaData.numValues, decryptor)) {
      this.#ordinals?.set(place.offset, place.ordinal);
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

  /** Runs of pages that hold all the rows before `endRow`. */
  async runs(endRow: number, lookup: PageLookup): Promise<readonly PageRun[]> {
    const indexed = lookup.prune && (this.#indexedRuns || !this.#whole) ? await this.indexedRuns() : undefined;
    if (this.pageKinds && (!indexed || this.leaf.maxRepetitionLevel > 0)) {
      this.#counted ??= lookup.load().then(({ checkCounts }) => checkCounts(this, indexed));
      await this.#counted;
    }
    if (indexed) return indexed;
    this.#finder ??= lookup.load().then(({ runFinderOf }) => runFinderOf(this));
    return (await this.#finder).upTo(endRow);
  }
}
