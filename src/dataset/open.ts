import { checkOptions } from '../base/options.js';
import { Catalog } from '../catalog/catalog.js';
import type { DatasetSource } from '../catalog/discover.js';
import { OPEN_CHECKS, type OpenOptions, SCAN_CHECKS, type ScanOptions } from '../catalog/options.js';
import { copyScanOptions, Query } from '../scan/query.js';
import { readTable } from '../scan/results.js';
import type { RowNumberOf, RowOf, ScannedShapes, Selected, ShapesIn } from '../schema/shapes.js';
import type { Table } from '../table/table.js';
import { Dataset } from './dataset.js';
import type { NamedOpen, NamedRead } from './named-options.js';

/**
 * Opens a file, a hive tree, a glob or a list of files. It reads footers only.
 *
 * @example
 * const dataset = await openDataset('lake/events');
 * for await (const row of dataset.rows({ filter: { day: '2026-01-31' } })) console.log(row);
 * await dataset.close();
 */
export async function openDataset<const Options extends OpenOptions = Record<never, never>>(
  source: DatasetSource,
  options: NamedOpen<Options> = {} as never,
): Promise<Dataset<RowOf<Options>, ShapesIn<Options>, RowNumberOf<Options>>> {
  checkOptions(options, OPEN_CHECKS);
  return new Dataset(await Catalog.open(source, { ...(options as Options) }));
}

/** The options of {@link readParquet}. */
export interface ReadOptions extends OpenOptions, ScanOptions {}

/**
 * Opens a source, reads it into a table and closes it. A filter on partition keys spares the other files' footers too.
 *
 * @example
 * const table = await readParquet('flights.parquet', { columns: ['origin'], filter: { delay: { $gt: 60 } } });
 */
export async function readParquet<const Options extends ReadOptions = Record<never, never>>(
  source: DatasetSource,
  options: NamedRead<Options> = {} as never,
): Promise<Table<Selected<RowOf<Options>, Options, RowNumberOf<Options>>, ScannedShapes<ShapesIn<Options>, Options>>> {
  checkOptions(options, { ...OPEN_CHECKS, ...SCAN_CHECKS });
  const own = copyScanOptions(options as ReadOptions);
  // A shard is counted among all the row groups, so it needs every footer.
  const early = own.shard ? undefined : own.filter;
  const catalog = await Catalog.open(source, { ...own, onProgress: undefined }, early);
  let table: Table<Selected<RowOf<Options>, Options, RowNumberOf<Options>>>;
  try {
    table = await readTable(new Query(catalog.readable, own));
  } catch (error) {
    await catalog.close().catch(() => {});
    throw error;
  }
  await catalog.close();
  return table;
}
