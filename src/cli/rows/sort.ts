// Tables in the order of some keys, in bounded memory.
import { resolveSortKeys, type SortKeys } from '../../sort/keys.js';
import { sortOrder } from '../../sort/order.js';
import type { Table } from '../../table/table.js';
import { Sorter } from '../../writer/sorter.js';
import { bytesOf } from '../amounts.js';
import type { Call } from '../call.js';
import { pickRows, tableLike } from './batches.js';

/**
 * Sorts one table or more, stably, into as many. If only the `first` or the `last` so many rows are wanted, some of the
 * others are left out. `optionName` is for errors.
 */
export async function* sortTables(
  { flags, signal, terminal }: Call,
  tables: AsyncGenerator<Table>,
  sortBy: SortKeys,
  optionName: string,
  { first = Infinity, last = Infinity } = {},
): AsyncGenerator<Table> {
  const maxBufferedBytes = bytesOf('sort-memory', flags['sort-memory']);
  let table: Table | undefined = (await tables.next()).value as Table;
  const model = tableLike(table, []);
  const { fields } = model;
  const keys = resolveSortKeys(fields, sortBy, optionName);
  const sorter = new Sorter(fields, keys, { maxBufferedBytes, encrypts: flags.keys !== undefined, signal });
  try {
    let [rows, totalRows] = [0, 0];
    for (; table; table = (await tables.next()).value) {
      for (const batch of table.batches()) {
        const isCut = batch.length > 2 * Math.min(first, last);
        const order = isCut && sortOrder(keys, batch).subarray(Math.max(batch.length - last, 0), first);
        const kept = order ? pickRows(fields, batch, order) : batch;
        totalRows += kept.length;
        await sorter.add(kept, order ? 'own' : 'borrowed');
      }
    }
    for await (const batch of sorter.sorted()) {
      yield tableLike(model, [batch]);
      rows += batch.length;
      terminal.progress('Sorting', { rows, totalRows, bytes: 0 });
    }
    if (rows === 0) yield model;
  } finally {
    await sorter.close();
  }
}
