import { Catalog } from '../../catalog/catalog.js';
import type { Call } from '../call.js';
import { allRows, DEFAULT_ROWS, type Picker, printRows } from '../output/print.js';
import { lastRows, lastStoredRows } from '../rows/ends.js';

export async function run(call: Call): Promise<void> {
  const { limit = DEFAULT_ROWS, ...flags } = call.flags;
  const pick: Picker = (reading, source) =>
    source instanceof Catalog ? lastStoredRows(reading, source.readable, limit) : lastRows(source.tables, limit);
  if (flags.sort) await printRows({ ...call, flags: { ...flags, limit } }, allRows, true);
  else await printRows({ ...call, flags }, pick);
}
