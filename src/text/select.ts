// The columns and rows that options choose, of tables that no scan of Parquet has made.
import { isPlainObject } from '../base/options.js';
import type { ScanOptions } from '../catalog/options.js';
import { readParquet } from '../dataset/open.js';
import { encodeParquet } from '../dataset/write.js';
import type { Field } from '../schema/types.js';
import type { Table } from '../table/table.js';

export type Choice = Pick<ScanOptions, 'columns' | 'filter' | 'offset' | 'limit'>;

/** The keys of a filter that are not operators. One that nests deeper than any real filter gives an unknown name. */
function namesIn(filter: unknown, depth = 0): string[] {
  if (depth > 8) return ['$'];
  if (Array.isArray(filter)) return filter.flatMap((each) => namesIn(each, depth + 1));
  const entries = Object.entries(isPlainObject(filter) ? filter : {});
  return entries.flatMap(([key, inner]) => (['$and', '$or', '$not'].includes(key) ? namesIn(inner, depth + 1) : [key]));
}

/** The columns that a choice looks at, or `undefined` if it may look at any. */
export function neededBy({ columns, filter }: Choice, names: readonly string[]): readonly string[] | undefined {
  const needed = columns?.length ? [...columns, ...namesIn(filter)] : undefined;
  return needed?.every((name) => names.includes(name)) ? needed : undefined;
}

/** Applies a choice, which is made once the columns are known. It gives at least one table if it is given one. */
export async function* selectRows(
  tables: AsyncIterable<Table>,
  choose: (names: readonly string[], fields: readonly Field[]) => Choice,
): AsyncGenerator<Table> {
  let choice: Choice | undefined;
  let [offset, limit, isFirst] = [0, Infinity, true];
  for await (const table of tables) {
    choice ??= choose(table.columnNames, table.fields);
    if (isFirst) ({ offset = 0, limit = Infinity } = choice);
    const { columns, filter } = choice;
    const named = !filter && neededBy(choice, table.columnNames);
    // Through Parquet, so that filters and paths mean just what they do there.
    const encode = (): Promise<Uint8Array> => encodeParquet(table, { codec: 'uncompressed', threads: 1 });
    const matching = named
      ? table.select(named)
      : columns || filter
        ? await readParquet(await encode(), { columns, filter })
        : table;
    const kept = matching.slice(offset, offset + limit);
    offset = Math.max(offset - matching.numRows, 0);
    limit -= kept.numRows;
    if (kept.numRows > 0 || isFirst) yield kept;
    if (limit === 0) return;
    isFirst = false;
  }
}
