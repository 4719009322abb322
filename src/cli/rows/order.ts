// --sort, which comes after the filter, and before the offset, the limit and the choice of columns.
import type { SortKeys } from '../../sort/keys.js';
import type { Table } from '../../table/table.js';
import { selectRows } from '../../text/select.js';
import { namesIn } from '../arguments.js';
import type { Call } from '../call.js';
import { lastRows } from './ends.js';
import { sortTables } from './sort.js';

/** Applies the flags to tables that were read as {@link forSorting} says. With `fromEnd`, the limit keeps the last rows. */
export async function* inOrder(
  call: Call,
  tables: AsyncGenerator<Table>,
  keys: SortKeys,
  fromEnd = false,
): AsyncGenerator<Table> {
  const { columns, offset = 0, limit = Infinity } = call.flags;
  const sorted = sortTables(call, tables, keys, 'sortBy', fromEnd ? { last: limit } : { first: offset + limit });
  const shown = (names: readonly string[]) => ({ columns: columns && namesIn(columns, names) });
  if (fromEnd) yield* selectRows(lastRows(sorted, limit), shown);
  else yield* selectRows(sorted, (names) => ({ ...shown(names), offset, limit }));
}
