// A scan as Arrow record batches.
import type * as arrow from 'apache-arrow';
import { checkOptions } from '../base/options.js';
import { Catalog } from '../catalog/catalog.js';
import type { DatasetSource } from '../catalog/discover.js';
import { OPEN_CHECKS, type OpenOptions, SCAN_CHECKS, type ScanOptions } from '../catalog/options.js';
import { Dataset } from '../dataset/dataset.js';
import type { AnyScanOptions, NamedRead } from '../dataset/named-options.js';
import { TypeId } from '../interop/arrow/shapes.js';
import { withoutRows } from '../scan/query.js';
import type { Row } from '../schema/shapes.js';
import type { Table } from '../table/table.js';
import { nullData } from '../vector/data.js';
import { ARROW_CHECKS, type ArrowOptions } from './options.js';
import { readerOf } from './reader.js';
import { enforceRepeatedSize } from './repeated-size.js';
import { makeSchema } from './schema.js';
import { exportColumn, exporterFor, recordBatch } from './table.js';

/** The options of {@link scanArrow}. Those of opening apply to a source, and not to an open dataset. */
export interface ScanArrowOptions<R = Row> extends ArrowOptions, OpenOptions, ScanOptions<R> {}

type AnyScanArrowOptions<R> = ArrowOptions & OpenOptions & AnyScanOptions<R>;

/** @internal Makes what converts the tables of one scan, in order. A table without rows gives a batch without rows. */
export function batchMaker(
  first: Table<unknown>,
  options: ArrowOptions,
): (table: Table<unknown>) => Generator<arrow.RecordBatch> {
  const schema = makeSchema(first.fields, first.metadata, options);
  const exporters = first.vectors.map((vector) => exporterFor(vector, options));
  let row = 0;
  return function* (table) {
    const batches =
      table.numRows > 0 ? table.batches() : [{ length: 0, columns: table.fields.map(({ type }) => nullData(type, 0)) }];
    for (const { length, columns } of batches) {
      const chunks = table.vectors.map(({ how }, i) => ({ data: columns[i], limits: how.limits }));
      enforceRepeatedSize(chunks.filter((_, i) => schema.fields[i].typeId !== TypeId.Dictionary));
      const children = table.vectors.map(
        (vector, i) => exportColumn(exporters[i], vector, schema.fields[i].type, [columns[i]], row)[0],
      );
      row += length;
      yield recordBatch(schema, length, children);
    }
  };
}

async function* scanDataset(dataset: Dataset, options: ScanArrowOptions): AsyncGenerator<arrow.RecordBatch, void> {
  const scan: ScanOptions = Object.fromEntries(Object.entries(options).filter(([name]) => name in SCAN_CHECKS));
  let convert: ReturnType<typeof batchMaker> | undefined;
  for await (const table of dataset.scan(scan)) {
    convert ??= batchMaker(table, options);
    yield* convert(table);
  }
  if (convert) return;
  // Arrow's writers learn the schema from the first batch.
  const empty = await dataset.read(withoutRows(scan));
  yield* batchMaker(empty, options)(empty);
}

async function* scanSource(source: DatasetSource, options: ScanArrowOptions): AsyncGenerator<arrow.RecordBatch, void> {
  // A filter on partition keys spares the other files' footers, unless a shard has to be counted among them.
  const early = options.shard ? undefined : options.filter;
  const dataset = new Dataset(await Catalog.open(source, { ...options, onProgress: undefined }, early));
  let failed = false;
  try {
    yield* scanDataset(dataset, options);
  } catch (error) {
    failed = true;
    await dataset.close().catch(() => {});
    throw error;
  } finally {
    if (!failed) await dataset.close();
  }
}

/**
 * Reads a source or an open dataset as record batches of one schema, in bounded memory. There is at least one batch.
 * A source is opened on the first read, and closed at the end, on an error, on `break` and on `cancel()`.
 *
 * @example
 * for await (const batch of scanArrow('flights.parquet', { columns: ['delay'] })) console.log(batch.numRows);
 */
export function scanArrow<R = Row, const Options extends AnyScanArrowOptions<R> = AnyScanArrowOptions<R>>(
  source: DatasetSource | Dataset<R>,
  options: NamedRead<Options, AnyScanArrowOptions<NoInfer<R>>, NoInfer<R>> = {} as never,
): arrow.AsyncRecordBatchStreamReader {
  const isOpen = source instanceof Dataset;
  checkOptions(options, { ...ARROW_CHECKS, ...SCAN_CHECKS, ...(!isOpen && OPEN_CHECKS) });
  const own = { ...options } as ScanArrowOptions;
  return readerOf(isOpen ? scanDataset(source as Dataset, own) : scanSource(source, own));
}
