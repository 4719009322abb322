// Reads the rows at given places in a dataset.
import { ParquetError } from '../base/errors.js';
import type { ScanOptions } from '../catalog/options.js';
import { countSelectedRows, type GroupPlace, type Selection } from '../catalog/selection.js';
import { addRows, type RowRanges } from '../decode/row-ranges.js';
import { type RowIndexes, toIndexes } from '../table/indexes.js';
import type { Table } from '../table/table.js';
import { placeAmong } from '../vector/take-chunks.js';
import { Query } from './query.js';
import { readTable } from './results.js';

/** The scan options that choose rows or cut them into batches, which the indexes do instead. */
const ROW_OPTIONS = ['filter', 'offset', 'limit', 'shard', 'batchRows'] as const;
export type RowOption = (typeof ROW_OPTIONS)[number];

/** A query for the rows at some ascending places. */
class PlacesQuery extends Query {
  declare readonly groups: readonly GroupPlace[];
  readonly #rows = new Map<GroupPlace, number[]>();

  constructor(selection: Selection, options: ScanOptions, places: Float64Array) {
    super(selection, options);
    let [at, start] = [0, 0];
    for (const group of selection.groups) {
      const rows: number[] = [];
      for (; places[at] < start + group.numRows; at++) addRows(rows, places[at] - start, places[at] - start + 1);
      if (rows.length > 0) this.#rows.set(group, rows);
      start += group.numRows;
    }
    this.groups = [...this.#rows.keys()];
  }

  override rowsIn(group: GroupPlace): RowRanges {
    return this.#rows.get(group) ?? [];
  }
}

/** Reads each row once and in the files' order, and then puts the rows in the order of the indexes. */
export async function takeFrom<R>(selection: Selection, indexes: RowIndexes, options: ScanOptions): Promise<Table<R>> {
  const option = ROW_OPTIONS.find((name) => options[name] !== undefined);
  if (option) {
    const reason = `take gives one table of the rows that its indexes name, so it has no \`${option}\`. Leave that out, or use read().`;
    throw new ParquetError('ARGUMENT', reason);
  }
  const numRows = countSelectedRows(selection);
  const places = toIndexes(indexes, numRows, 'dataset');
  const distinct = places.toSorted().filter((place, i, sorted) => place !== sorted[i - 1]);
  const table = await readTable<R>(new PlacesQuery(selection, options, distinct));
  return table.take(places.map((place) => placeAmong(distinct, place)));
}
