// What the commands that print rows share.

import { Catalog } from '../../catalog/catalog.js';
import { countSelectedRows } from '../../catalog/selection.js';
import type { Table } from '../../table/table.js';
import { refuseFlags, usageError } from '../arguments.js';
import type { Call } from '../call.js';
import { CSV_FLAGS } from '../command-list.js';
import type { Input } from '../input/open.js';
import { openRows } from '../input/rows.js';
import { forSorting, sortOptionsOf } from '../sorting.js';
import { STANDARD, tablesOf } from '../sources.js';
import { forOutput, writeRows } from './encode.js';

/** How many rows `head`, `tail` and `sample` show. */
export const DEFAULT_ROWS = 10;

/** Chooses among the rows of a source, which was opened for `call`. It gives one table at least. */
export type Picker = (call: Call, source: Catalog | Input) => AsyncGenerator<Table>;

export const allRows: Picker = (call, source) =>
  source instanceof Catalog ? tablesOf(call, source.readable, 'Reading') : source.tables;

/**
 * Prints the rows that `pick` chooses, sorted if the flags say so, and returns the number of all rows if that is known.
 * The flags' limit keeps the first rows, or with `fromEnd` the last of those that are sorted.
 */
export async function printRows(call: Call, pick = allRows, fromEnd = false): Promise<number | undefined> {
  const { flags } = call;
  if (flags.json && flags.format && !flags.format.startsWith('json')) {
    throw usageError(`--json and --format ${flags.format} ask for different things. Give one.`);
  }
  const format = flags.format ?? (flags.json ? 'jsonl' : 'table');
  if (!format.endsWith('sv')) refuseFlags(flags, ['allow-formulas'], '--format csv');
  if (format !== 'arrow') refuseFlags(flags, ['int96-unit'], '--format arrow');
  const { sortBy } = sortOptionsOf(flags);
  const reading = sortBy ? forSorting(call, sortBy) : call;
  const source = await openRows(reading);
  const from = source instanceof Catalog ? 'parquet' : source.format;
  const picked = pick(reading, source);
  call.defer(() => picked.return(undefined));
  if (!format.endsWith('sv') && !from.endsWith('sv')) refuseFlags(flags, CSV_FLAGS, '--format csv');
  const tables = sortBy ? (await import('../rows/order.js')).inOrder(call, picked, sortBy, fromEnd) : picked;
  await writeRows(tables, format, STANDARD, forOutput(call, from));
  return source instanceof Catalog ? countSelectedRows(source.selection) : source.numRows;
}
