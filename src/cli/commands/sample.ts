import { Catalog } from '../../catalog/catalog.js';
import { Dataset } from '../../dataset/dataset.js';
import type { Call } from '../call.js';
import { isFiltered } from '../filtering.js';
import { allRows, DEFAULT_ROWS, printRows } from '../output/print.js';
import { randomOf, sampleRows, sampleStoredRows } from '../rows/sample.js';

export async function run(call: Call): Promise<void> {
  const { limit = DEFAULT_ROWS, ...flags } = call.flags;
  await printRows({ ...call, flags }, (reading, source) =>
    source instanceof Catalog && !isFiltered(flags)
      ? sampleStoredRows(reading, new Dataset(source), limit)
      : sampleRows(allRows(reading, source), limit, randomOf(flags.seed)),
  );
}
