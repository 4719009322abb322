// Tells the forms of data apart, and passes each to a batcher.

import { describeValue, ParquetError } from '../base/errors.js';
import { NO_METADATA } from '../base/metadata-text.js';
import { hasMethods, isPlainObject } from '../base/options.js';
import { isArrowData, leastBytesOf } from '../interop/arrow/input.js';
import type { ArrowData } from '../interop/arrow/shapes.js';
import { contains, type Field } from '../schema/types.js';
import { abortable } from '../storage/failure.js';
import { readWebStream } from '../storage/source.js';
import { namedColumns } from '../table/columns.js';
import { withColumnHints } from '../table/hints.js';
import { scanStates, type Target } from '../table/scan-state.js';
import { type InputColumns, Table, tableFromArrow } from '../table/table.js';
import { Vector } from '../table/vector.js';
import type { Batcher, Memory } from './batcher.js';
import type { MetadataCollector } from './metadata.js';
import { claimSource } from './whole-source.js';

/** One item of a stream of data: a row, an array of rows, a table, or an Arrow table or record batch. */
export type WriteItem<R> = R | readonly R[] | Table<unknown> | ArrowData;

/** All that can be written: rows, a record of columns, a table, Arrow data, or a sync or async series of items. */
export type WriteData<R> =
  | InputColumns<R>
  | Table<unknown>
  | ArrowData
  | Iterable<WriteItem<R>>
  | AsyncIterable<WriteItem<R>>
  | ReadableStream<WriteItem<R>>;

const isTabular = (value: unknown): value is Table | ArrowData => value instanceof Table || isArrowData(value);
/** A dataset or a row group, whose own members would pass for a row's. */
const isUnread = (value: unknown): boolean =>
  typeof (value as { load?: unknown } | null)?.load === 'function' && 'numRows' in (value as object);
const isBatch = (value: unknown): boolean => Array.isArray(value) || isTabular(value) || isUnread(value);

function unread(): ParquetError {
  return new ParquetError('ARGUMENT', 'A dataset or row group is not data yet. Pass its scan() or its read() table.');
}

export class InputReader {
  /** The columns of the dataset that the data is added to. */
  stored: readonly Field[] | undefined;

  constructor(
    private readonly batcher: Batcher,
    private readonly keyValues: MetadataCollector,
    private readonly signal: AbortSignal,
    /** Told about how many bytes the next batches have, before the work of making them. */
    private readonly foresee?: (bytes: number) => void,
  ) {
    keyValues.countRows = () => batcher.count;
  }

  #table(data: Table | ArrowData, memory: Memory): Promise<void> {
    if (!(data instanceof Table)) this.foresee?.(leastBytesOf(data));
    const table = data instanceof Table ? data : tableFromArrow(data, this.batcher.count);
    // Arrow data does not tell where its rows were, so it is taken to have them in their first order.
    const isInOrder = data !== table || table.vectors.some(({ firstRow }) => firstRow === this.batcher.count);
    this.keyValues.carry(table, isInOrder);
    return this.batcher.columns(table.named, memory);
  }

  /** Takes one item of a series, in which a plain object is a row. It gives a promise only if the next must wait. */
  item(item: unknown): Promise<unknown> | undefined {
    if (Array.isArray(item)) return this.batcher.rows(item, false);
    if (isUnread(item)) throw unread();
    return isTabular(item) ? this.#table(item, 'borrowed') : this.batcher.row(item);
  }

  /** Takes data of any form. With `last`, nothing follows it, and it stays as it is until the write is over. */
  async data(data: unknown, last: boolean): Promise<void> {
    const memory = last ? 'lent' : 'borrowed';
    if (isTabular(data)) return this.#table(data, memory);
    if (isUnread(data)) throw unread();
    if (Array.isArray(data) && !data.some(isBatch)) return this.batcher.rows(data, last);
    const series = data as Partial<Iterable<unknown> & AsyncIterable<unknown> & ReadableStream> | null;
    if (typeof data === 'object' && !ArrayBuffer.isView(data) && !(data instanceof Map) && !(data instanceof Vector)) {
      if (hasMethods(series, 'getReader') || series?.[Symbol.asyncIterator] || series?.[Symbol.iterator]) {
        return this.#source(series as object);
      }
    }
    if (!isPlainObject(data)) {
      const forms = 'an array of rows, a record of columns, a Table, Arrow data or an iterable of rows or batches';
      const advice = data instanceof Promise ? ' Await it first.' : '';
      throw new ParquetError('ARGUMENT', `The data must be ${forms}, but is ${describeValue(data)}.${advice}`);
    }
    const named = namedColumns(data);
    const vectors = [...named.columns].flatMap(([name, values]) =>
      values instanceof Vector
        ? [new Vector({ ...values.field, name }, values.chunks, { metadata: values.metadata })]
        : [],
    );
    this.keyValues.carry({ metadata: withColumnHints(NO_METADATA, data), origin: [], vectors }, false);
    return this.batcher.columns(named, memory);
  }

  async #source(source: Partial<Iterable<unknown> & AsyncIterable<unknown> & ReadableStream>): Promise<void> {
    const [checkEmpty, before] = [claimSource(source), this.batcher.count];
    // Arrow's readers have both methods, of which only one works.
    const isSync = (source as { isSync?: () => boolean }).isSync?.();
    if (typeof source.getReader === 'function') await this.#asyncSeries(readWebStream(source as ReadableStream));
    else if (!isSync && source[Symbol.asyncIterator]) await this.#asyncSeries(source as AsyncIterable<unknown>);
    else await this.#series(source as Iterable<unknown>);
    if (this.batcher.count === before) checkEmpty();
  }

  async #series(items: Iterable<unknown>): Promise<void> {
    for (const item of items) {
      if (this.signal.aborted) throw this.signal.reason;
      const pending = this.item(item);
      if (pending) await pending;
    }
  }

  #target(): Target {
    const { declared, leniency } = this.batcher;
    // The keys that a struct lacks must reach the writer, which knows what to do with them.
    const isOpen = ({ type }: Field): boolean => (leniency.adds || leniency.drops) && contains(type, 'struct');
    return {
      declared: declared.fields.filter((field) => !isOpen(field)),
      stored: this.stored,
      onBadRow: leniency.onUnread,
    };
  }

  async #asyncSeries(items: AsyncIterable<unknown>): Promise<void> {
    const consume = async (): Promise<void> => {
      const scan = scanStates.get(items);
      if (scan) Object.assign(scan, { isWritten: true, target: this.#target() });
      for await (const item of items) {
        if (this.signal.aborted) return;
        const pending = scan?.isKeepable ? this.#table(item as Table, 'scanned') : this.item(item);
        if (pending) await pending;
      }
      const shape = this.batcher.count === 0 ? await scan?.shape?.() : undefined;
      if (shape && !this.signal.aborted) await this.#table(shape, 'borrowed');
    };
    // A source that has stalled must not hold up an abort.
    await abortable(consume(), this.signal);
    this.signal.throwIfAborted();
  }
}
