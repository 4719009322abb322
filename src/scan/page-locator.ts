// Tells which pages of a column chunk hold which rows: by the offset index, by the page headers, or by the levels. The
// first two only save reading, so where a read fails by them, the levels decide whether they or the pages are at fault.

import { corrupt, findingOf, isCorrupt, ParquetError } from '../base/errors.js';
import { checkRuns } from '../decode/consistency/offset-index.js';
import type { PageRun } from '../decode/page-map.js';
import { levelsIn } from '../decode/pages.js';
import type { RowRanges } from '../decode/row-ranges.js';
import type { PageHeader } from '../thrift/page-structs.js';
import { readOffsetIndex } from './page-index.js';
import { placeAt } from './page-walker.js';
import { RunFinder } from './run-finder.js';
import type { StoredChunk } from './stored-chunk.js';

export class PageLocator {
  /** Set once the pages have shown that the offset index is wrong, though it is consistent in itself. */
  indexDisproved = false;
  /** Set once the pages have been looked up. */
  isUsed = false;
  #indexed: Promise<PageRun[] | undefined> | undefined;
  #counted: Promise<void> | undefined;
  #finder: RunFinder | undefined;
  /** The runs by the levels, once they have taken the place of what was stated. */
  #found: readonly PageRun[] | undefined;

  constructor(
    private readonly chunk: StoredChunk,
    private readonly mayUseIndex: boolean,
  ) {}

  /** The data pages as the offset index lists them, if there is a sound one. */
  indexed(): Promise<PageRun[] | undefined> {
    this.#indexed ??= readOffsetIndex(this.chunk);
    return this.#indexed;
  }

  /** Runs of pages that hold all of some rows. */
  async runs(wanted: RowRanges): Promise<readonly PageRun[]> {
    this.isUsed = true;
    if (this.#found) return this.#found;
    const { chunk } = this;
    const indexed = this.mayUseIndex && (this.#indexed || !chunk.isFetched) ? await this.indexed() : undefined;
    if (chunk.pageKinds && (!indexed || chunk.leaf.maxRepetitionLevel > 0)) {
      this.#counted ??= checkValueCounts(chunk, indexed);
      await this.#counted;
    }
    if (indexed) return indexed;
    this.#finder ??= new RunFinder(chunk, 'headers');
    const runs = await this.#finder.upTo(wanted[wanted.length - 1]);
    // Decoding checks the counts of the pages that are read. Those of skipped pages count only if all add up: Arrow C++
    // before 12 and Parquet.Net store the number of values there.
    const skipsPages = wanted.length > 2 || wanted[0] >= runs[0].endRow;
    return this.#finder.usesHeaders && skipsPages ? this.#finder.upTo(Infinity) : runs;
  }

  /** Holds what has been stated of the pages against their levels, and passes it over if it is wrong. */
  async #disprove(): Promise<boolean> {
    const { chunk } = this;
    const indexed = await this.#indexed;
    if (this.#found || !(indexed ?? this.#finder?.usesHeaders)) return false;
    const found = await new RunFinder(chunk, 'levels').upTo(Infinity);
    const finding = await (indexed ? Promise.resolve(indexed) : new RunFinder(chunk, 'headers').upTo(Infinity)).then(
      (stated) => checkRuns(stated, found) ?? (stated[0].offset > found[0].offset ? 'it leaves out a page' : undefined),
      (error: unknown) => (isCorrupt(error) ? findingOf(error) : Promise.reject(error)),
    );
    if (!finding) return false;
    chunk.passOver(indexed ? 'offset index' : 'count of rows in the page headers', finding);
    this.indexDisproved = !!indexed;
    this.#found = found;
    return true;
  }

  /** Runs a call that relies on {@link runs}, and runs it again if those turn out to have misled it. */
  async relying<Result>(call: () => Promise<Result>): Promise<Result> {
    try {
      return await call();
    } catch (error) {
      // Bytes that are taken for a page header may claim any size or encoding.
      const mayBeMisled = error instanceof ParquetError && ['CORRUPT', 'LIMIT', 'UNSUPPORTED'].includes(error.code);
      const isUnreadable = (failure: unknown): boolean => failure instanceof ParquetError && failure.code !== 'IO';
      if (
        !mayBeMisled ||
        !(await this.#disprove().catch((failure) => (isUnreadable(failure) ? false : Promise.reject(failure))))
      )
        throw error;
      return call();
    }
  }

  /** Looks at every page, and passes over whatever is stated wrongly of them. */
  async audit(): Promise<void> {
    if (await this.indexed()) await this.#disprove();
    if (this.chunk.leaf.maxRepetitionLevel === 0) return;
    const byHeaders = new PageLocator(this.chunk, false);
    await byHeaders.relying(() => byHeaders.runs([0, this.chunk.group.numRows]));
    await byHeaders.#disprove();
  }
}

async function headersOf(chunk: StoredChunk, indexed: readonly PageRun[] | undefined): Promise<PageHeader[]> {
  const places = await Promise.all(
    indexed?.map(({ offset, length }) => placeAt((part) => chunk.read(part), offset, offset + length, 0)) ?? [],
  );
  if (!indexed) for await (const place of chunk.walk()) places.push(place);
  return places.map(({ header }) => header);
}

/** A wrong count in one page's header would move the rows after it, so all are held against the footer's. */
async function checkValueCounts(chunk: StoredChunk, indexed: readonly PageRun[] | undefined): Promise<void> {
  const { numValues } = chunk.entry.metaData;
  const found = (await headersOf(chunk, indexed)).reduce((sum, header) => sum + levelsIn(header), 0);
  if (found !== numValues) throw corrupt(`the page headers count ${found} values, and the footer ${numValues}`);
}
