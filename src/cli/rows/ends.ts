// The last rows of a source.
import type { Selection } from '../../catalog/selection.js';
import { Query } from '../../scan/query.js';
import { countRows } from '../../scan/results.js';
import type { Table } from '../../table/table.js';
import type { Call } from '../call.js';
import { scanOptionsOf, tablesOf } from '../sources.js';

/** The last rows of one table or more, as at least one. */
export async function* lastRows(tables: AsyncIterable<Table>, count: number): AsyncGenerator<Table> {
  const held: Table[] = [];
  let rows = 0;
  for await (const table of tables) {
    held.push(table);
    rows += table.numRows;
    while (held.length > 1 && rows - held[0].numRows >= count) rows -= (held.shift() as Table).numRows;
  }
  yield* held.with(0, held[0].slice(Math.max(rows - count, 0)));
}

/** The last matching rows of Parquet. They are counted from the end, in ever longer runs of row groups. */
export async function* lastStoredRows(call: Call, selection: Selection, count: number): AsyncGenerator<Table> {
  const { filter, signal } = scanOptionsOf(call, selection.schema.columns);
  const part = (start: number, end?: number): Selection => ({
    ...selection,
    groups: selection.groups.slice(start, end),
  });
  let [start, found] = [selection.groups.length, 0];
  for (let step = 1; start > 0 && found < count; step *= 2) {
    const end = start;
    start = Math.max(end - step, 0);
    found += await countRows(new Query(part(start, end), { filter, signal }, []));
  }
  yield* tablesOf({ ...call, flags: { ...call.flags, offset: Math.max(found - count, 0) } }, part(start), 'Reading');
}
