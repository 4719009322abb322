import { Catalog } from '../../catalog/catalog.js';
import { Dataset } from '../../dataset/dataset.js';
import { refuseFlags } from '../arguments.js';
import type { Call } from '../call.js';
import { CSV_FLAGS } from '../command-list.js';
import { filterOf, isFiltered } from '../filtering.js';
import { openRows } from '../input/rows.js';

async function count(call: Call): Promise<number> {
  const { flags, signal, terminal } = call;
  const source = await openRows({ ...call, flags: { ...flags, columns: [] } });
  if (source instanceof Catalog || !source.format.endsWith('sv')) refuseFlags(flags, CSV_FLAGS, 'CSV input');
  if (source instanceof Catalog) {
    const filter = filterOf(flags, source.selection.schema.columns);
    return new Dataset(source).count(filter, {
      signal,
      onProgress: (progress) => terminal.progress('Counting', progress),
    });
  }
  let rows = 0;
  for await (const { numRows } of source.tables) {
    if (!isFiltered(flags) && source.numRows !== undefined) return source.numRows;
    rows += numRows;
  }
  return rows;
}

export async function run(call: Call): Promise<void> {
  await call.terminal.print([String(await count(call))]);
}
