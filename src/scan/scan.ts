import { ParquetError } from '../base/errors.js';
import type { GroupPlace } from '../catalog/selection.js';
import { countRows, covers, intersect, type RowRanges, rowRange, sliceRows } from '../decode/row-ranges.js';
import { mapAhead } from '../parallel/ahead.js';
import { TaskQueue } from '../parallel/queue.js';
import { turnTaker } from '../parallel/turns.js';
import type { Field } from '../schema/types.js';
import { type Batch, type Data, sliceBatch } from '../vector/data.js';
import { GroupReader } from './group-reader.js';
import type { Pruned } from './pruning.js';
import { matchingRows, pruneByFooter, pruneByIndexes } from './pruning.js';
import type { Query } from './query.js';
import { windowEnd } from './window-end.js';

/** How much is decoded at once. */
export interface WindowSizes {
  /** The decoded size of one window. */
  readonly windowBytes: number;
  /** The decoded size of all the windows under way. */
  readonly aheadBytes: number;
  /** What becomes of the rows. */
  readonly use: 'kept' | 'streamed' | 'written';
}

/** For a result that is kept whole: windows only keep each buffer within what its offsets address. */
export const ALL_AT_ONCE: WindowSizes = { windowBytes: 512 << 20, aheadBytes: 512 << 20, use: 'kept' };
/** For a result that is consumed as it comes. */
export const STREAMING: WindowSizes = { windowBytes: 64 << 20, aheadBytes: 48 << 20, use: 'streamed' };
/** For a writer, which takes every row, and has work for other threads as soon as it has some rows. */
export const COPYING: WindowSizes = { windowBytes: 64 << 20, aheadBytes: 96 << 20, use: 'written' };

const MAX_WINDOWS_AHEAD = 32;
/** Each chunk under way weighs this much more, so that the tasks of a wide file are few enough to die young. */
const COLUMN_OVERHEAD_BYTES = 256 << 10;

/** Rows of one row group. */
export interface ScanBatch extends Batch {
  readonly group: GroupPlace;
}

/** A row group as far as its footer settles what to do with it. */
export interface Planned extends Pruned {
  readonly reader: GroupReader;
}

/** The offset and limit that are still to be applied, as rows go by. */
export class RowBudget {
  constructor(
    private skip: number,
    private left: number,
  ) {}

  get isExhausted(): boolean {
    return this.left === 0;
  }

  /** Which of the next `count` rows to keep. */
  take(count: number): [start: number, end: number] {
    const start = Math.min(this.skip, count);
    const end = Math.min(count, start + this.left);
    this.skip -= start;
    this.left -= end - start;
    return [start, end];
  }

  /** Those of the next rows that are kept. */
  takeRows(rows: RowRanges): RowRanges {
    return sliceRows(rows, ...this.take(countRows(rows)));
  }
}

/** Prunes a row group by its footer. Without a filter, `budget` is applied here, before anything is read. */
export function planGroup(query: Query, group: GroupPlace, queue: TaskQueue, budget: RowBudget): Planned {
  const reader = new GroupReader(query.selection, group, queue, query.prune);
  if (query.predicate === true) return { reader, predicate: true, rows: budget.takeRows(query.rowsIn(group)) };
  return { reader, ...pruneByFooter(reader, query) };
}

/** The first rows of a window. If its pages were too large to decode at once, `readRest` goes on. */
interface Part extends ScanBatch {
  readonly readRest?: () => Promise<Part>;
}

interface Window {
  readonly decodedBytes: number;
  readonly storedBytes: number;
  read(): Promise<Part>;
}

/** Reads the rows of a window up to `end`, which is as far as `most` decoded bytes go. */
async function readWindow(
  query: Query,
  reader: GroupReader,
  { predicate, rows: possible }: Pruned,
  window: RowRanges,
  most: number,
): Promise<[batch: ScanBatch, end: number]> {
  let rows = intersect(possible, window);
  let end = Infinity;
  const shorten = async (fields: readonly Field[]): Promise<void> => {
    end = Math.min(end, await windowEnd(reader.chunks(fields), rows, most));
    if (end < Infinity) rows = intersect(rows, [0, end]);
  };
  if (predicate !== true && rows.length > 0) {
    await reader.fetchAhead([...query.fieldsOf(predicate), ...query.fields]);
    await shorten(query.fieldsOf(predicate));
    rows = await matchingRows(query, reader, predicate, rows);
  }
  if (rows.length > 0) await shorten(query.fields);
  const columns: Data[] = rows.length > 0 ? await reader.read(query.fields, rows) : [];
  return [{ group: reader.group, length: countRows(rows), columns }, end];
}

/** Whether the pages that have been read contradict an offset index by which rows were ruled out. */
function wasMisled(query: Query, { reader, predicate, rows }: Planned, pruned: Pruned): boolean {
  if (pruned.rows === rows) return false;
  return reader.chunks(query.fieldsOf(predicate)).some(({ locator }) => locator.indexDisproved);
}

/** Makes what reads the windows of a row group. They go one after another, so that a page in several is decoded once. */
function windowReader(query: Query, planned: Planned, most: number): (window: RowRanges) => Promise<Part> {
  const { reader } = planned;
  let pruning: Pruned | Promise<Pruned> | undefined;
  let previous: Promise<unknown> = Promise.resolve();
  const read = async (window: RowRanges): Promise<Part> => {
    pruning ??= pruneByIndexes(reader, query, planned);
    const pruned = await pruning;
    const [batch, end] = await readWindow(query, reader, pruned, window, most);
    const rest = intersect(window, [end, Infinity]);
    if (!wasMisled(query, planned, pruned)) return rest.length > 0 ? { ...batch, readRest: () => inTurn(rest) } : batch;
    if (!covers(pruned.rows, intersect(planned.rows, rowRange(0, window[0])))) {
      const reason = `rows were skipped by an offset index that ${reader.group.file.footer.writer.label} got wrong. Read the file with \`prune: false\`.`;
      throw new ParquetError('CORRUPT', reason, reader.place);
    }
    pruning = planned;
    return read(window);
  };
  const inTurn = (window: RowRanges): Promise<Part> => {
    const batch = previous.then(() => read(window));
    previous = batch.then(
      () => {},
      () => {},
    );
    return batch;
  };
  return inTurn;
}

function* windowsOf(query: Query, queue: TaskQueue, sizes: WindowSizes): Generator<Window> {
  const budget = new RowBudget(query.offset, query.limit);
  const { maxDecodedBytes } = query.selection.context.limits;
  // A window may be half as large again as planned, unless that would pass a limit which the plan keeps to.
  const most = 0.75 * Math.min(Math.max(maxDecodedBytes, sizes.windowBytes), 2 * sizes.windowBytes);
  for (const [index, group] of query.groups.entries()) {
    if (budget.isExhausted) return;
    if (query.limit === Infinity) queue.planned = (index + 1) / query.groups.length;
    const planned = planGroup(query, group, queue, budget);
    const { reader, predicate, rows } = planned;
    const total = countRows(rows);
    if (total === 0) continue;
    const chunks = reader.chunks([...query.fieldsOf(predicate), ...query.fields]).map(({ chunk }) => chunk);
    const decodedPerRow =
      query.fields.length + chunks.reduce((sum, chunk) => sum + chunk.decodedBytes, 0) / group.numRows;
    const storedPerRow = chunks.reduce((sum, { entry }) => sum + entry.metaData.totalCompressedSize, 0) / group.numRows;
    const size = Math.ceil(total / Math.max(1, Math.ceil((decodedPerRow * total) / sizes.windowBytes)));
    if (predicate === true) queue.expect((chunks.reduce((sum, { cost }) => sum + cost, 0) * total) / group.numRows);
    const readRows = windowReader(query, planned, most);
    for (let start = 0; start < total; start += size) {
      const window = sliceRows(rows, start, start + size);
      const count = countRows(window);
      yield {
        decodedBytes: decodedPerRow * count + chunks.length * COLUMN_OVERHEAD_BYTES,
        storedBytes: storedPerRow * count,
        read: () => readRows(window),
      };
    }
  }
}

/** The rows of a query, in order, in batches that are not empty and have at most `maxRows` rows. */
export async function* scanBatches(query: Query, sizes: WindowSizes, maxRows = Infinity): AsyncGenerator<ScanBatch> {
  const { signal, onProgress } = query.options;
  signal?.throwIfAborted();
  const filtered = query.predicate !== true;
  const budget = filtered ? new RowBudget(query.offset, query.limit) : new RowBudget(0, Infinity);
  const stopsEarly = filtered && query.limit !== Infinity;
  const available = query.groups.reduce((sum, group) => sum + countRows(query.rowsIn(group)), 0);
  const totalRows = filtered ? undefined : Math.min(Math.max(available - query.offset, 0), query.limit);
  const queue = new TaskQueue(query.selection.context.options.threads, signal, sizes.use !== 'written');
  const lookahead = {
    count: MAX_WINDOWS_AHEAD,
    budget: sizes.aheadBytes,
    weigh: (window: Window) => window.decodedBytes,
    cautious: stopsEarly || sizes.use === 'streamed',
  };
  const takeTurn = turnTaker();
  const read = async (window: Window): Promise<{ part?: Part; storedBytes: number }> => ({
    part: await window.read(),
    storedBytes: window.storedBytes,
  });
  let [rows, bytes] = [0, 0];
  try {
    for await (const window of mapAhead(windowsOf(query, queue, stopsEarly ? STREAMING : sizes), lookahead, read)) {
      for (; window.part; window.part = await window.part.readRest?.()) {
        const { part } = window;
        const [start, end] = budget.take(part.length);
        rows += end - start;
        if (!part.readRest) bytes += window.storedBytes;
        onProgress?.({ rows, bytes: Math.round(bytes), ...(totalRows !== undefined && { totalRows }) });
        for (let at = start; ; at += maxRows) {
          await takeTurn();
          signal?.throwIfAborted();
          if (at >= end) break;
          yield { group: part.group, ...sliceBatch(query.fields, part, at, Math.min(at + maxRows, end)) };
        }
        if (budget.isExhausted) return;
      }
    }
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    queue.stop();
  }
}
