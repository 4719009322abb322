// From operands and flags to open datasets.

import { type CallOptions, checkOptions } from '../base/options.js';
import { Catalog } from '../catalog/catalog.js';
import { OPEN_CHECKS, type OpenOptions, type ScanOptions } from '../catalog/options.js';
import type { Selection } from '../catalog/selection.js';
import { compileFilter } from '../filter/predicate.js';
import { Query, withoutRows } from '../scan/query.js';
import { readTable, scanTables } from '../scan/results.js';
import type { Row } from '../schema/shapes.js';
import type { Field } from '../schema/types.js';
import { type Location, locatePath, type StoreOptions } from '../storage/locate.js';
import { schemeOf } from '../storage/paths.js';
import type { Table } from '../table/table.js';
import { checkOutside } from '../tree/ownership.js';
import { namesIn, refuseFlags, usageError } from './arguments.js';
import type { Call } from './call.js';
import { filterOf, jsonFilterOf } from './filtering.js';

/** The operand for standard input or output. */
export const STANDARD = '-';

/** The store that a path needs, if the library has none for it by itself. */
export async function storeFor(call: Call, path: string): Promise<StoreOptions> {
  if (!/^s3[an]?$/.test(schemeOf(path) ?? '')) return {};
  return { store: await (await import('./peers.js')).connectS3(call) };
}

/** The operand of a command that changes a tree in place. */
export function treeOperand({ operands: [directory], flags }: Call): string {
  if (directory === STANDARD) throw usageError('This command changes a directory, and cannot take -. Give its path.');
  refuseFlags(flags, ['header'], 'http(s): URLs, which cannot be changed');
  return directory;
}

/** Refuses an output of Parquet within a directory that it is made from. */
export async function refuseWithin(call: Call, output: string, sources: readonly string[]): Promise<void> {
  const locate = async (path: string): Promise<Location> => locatePath(path, await storeFor(call, path));
  const target = await locate(output);
  for (const source of sources) if (source !== STANDARD) checkOutside(target, await locate(source));
}

function headersOf(lines: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    lines.map((line) => {
      const colon = line.indexOf(':');
      if (colon < 1) throw usageError("--header takes a name, a colon and a value, as in 'Authorization: Bearer …'.");
      return [line.slice(0, colon).trim(), line.slice(colon + 1).trim()];
    }),
  );
}

function limitsOf(lists: readonly string[]): Record<string, number> {
  const pairs = lists.flatMap((list) => list.split(','));
  return Object.fromEntries(
    pairs.map((pair) => {
      const [, name, value] = /^\s*(\w+)=(\d+)\s*$/.exec(pair) ?? [];
      if (!name) throw usageError('--limits takes names and whole numbers, as in maxRowBytes=1000000000.');
      return [name, Number(value)];
    }),
  );
}

/** The options with which some paths are opened. */
export async function openOptionsFor(call: Call, paths: readonly string[]): Promise<OpenOptions> {
  const { flags, signal } = call;
  const store = await storeFor(call, paths[0]);
  if (paths.some((path) => /^s3[an]?:/i.test(path) !== 'store' in store)) {
    throw usageError('s3: URLs cannot be opened together with other sources. Give one kind.');
  }
  const options = {
    ...store,
    signal,
    onWarning: call.terminal.warn,
    strings: flags.strings,
    json: flags['json-text'] ? ('string' as const) : undefined,
    ...(flags.limits && { limits: limitsOf(flags.limits) }),
    ...(flags.header && { headers: headersOf(flags.header) }),
    ...(flags.keys !== undefined && { decryption: (await import('./keys.js')).readKeys(flags.keys) }),
  };
  checkOptions(options, OPEN_CHECKS);
  return options;
}

/** Paths as the library takes them. One alone gives no partition keys, as its directories are not part of it. */
export function sourceOf(paths: readonly string[]): unknown {
  if (paths.includes(STANDARD) && process.stdin.isTTY) throw usageError('- needs something piped in. Give a path.');
  const sources = paths.map((path) => (path === STANDARD ? process.stdin : path));
  return sources.length === 1 ? sources[0] : sources;
}

/**
 * What `--where` means depends on the columns' types, so the files are selected only once those of the partition keys
 * are known. A name that these files lack is looked for in the rest.
 */
async function selectWhere({ flags }: Call, catalog: Catalog, options: CallOptions): Promise<void> {
  const { partitioning } = catalog.selection;
  const { fields, booleanTexts } = partitioning;
  const predicate = compileFilter(filterOf(flags, fields, true), fields, true, booleanTexts);
  await catalog.add(
    catalog.files.filter((file) => partitioning.admits(file, predicate)),
    options,
  );
  const { columns } = catalog.selection.schema;
  try {
    compileFilter(filterOf(flags, columns), columns, false, booleanTexts);
  } catch {
    await catalog.add(catalog.files, options);
  }
}

/** Opens sources until the command ends. Partitions that the filters rule out are left out. */
export async function openCatalog(call: Call, paths = call.operands): Promise<Catalog> {
  const { flags, signal } = call;
  const filter = jsonFilterOf(flags);
  const options = await openOptionsFor(call, paths);
  const onProgress: OpenOptions['onProgress'] = (progress) => call.terminal.progress('Opening', progress);
  const loadInitial = flags.where === undefined;
  const catalog = await Catalog.open(sourceOf(paths), { ...options, loadInitial, onProgress }, filter);
  call.defer(() => catalog.close());
  if (!loadInitial) await selectWhere(call, catalog, { signal, onProgress });
  return catalog;
}

/** The columns to read, or `undefined` for all. */
export function columnsOf({ flags, keyColumns = [] }: Call, names: readonly string[]): string[] | undefined {
  return flags.columns && [...new Set([...namesIn(flags.columns, names), ...keyColumns])];
}

/** The rows and columns that the flags choose. */
export function scanOptionsOf(call: Call, fields: readonly Field[]): ScanOptions {
  const { flags, signal } = call;
  const names = fields.map(({ name }) => name);
  return {
    columns: columnsOf(call, names),
    filter: filterOf(flags, fields),
    limit: flags.limit,
    offset: flags.offset,
    signal,
  };
}

/** The chosen rows as tables. There is at least one, so that the columns are known. */
export async function* tablesOf(call: Call, selection: Selection, label: string): AsyncGenerator<Table> {
  const options = scanOptionsOf(call, selection.schema.columns);
  let [rows, totalRows]: [number, number | undefined] = [0, undefined];
  const onProgress: ScanOptions['onProgress'] = (progress) => {
    totalRows = progress.totalRows;
    call.terminal.progress(label, { ...progress, rows });
  };
  for await (const table of scanTables<Row>(new Query(selection, { ...options, onProgress }))) {
    yield table;
    rows += table.numRows;
    call.terminal.progress(label, { rows, totalRows, bytes: 0 });
  }
  if (rows === 0) yield await readTable<Row>(new Query(selection, withoutRows(options)));
}
