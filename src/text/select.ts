// The columns and rows that options choose, of tables that no scan of Parquet has made.
import { isPlainObject } from '../base/options.js';
import type { ScanOptions } from '../catalog/options.js';
import { narrow, resolvePath } from '../schema/paths.js';
import { childrenOf, type DataType, type Field, isNested } from '../schema/types.js';
import { Table } from '../table/table.js';
import { Vector } from '../table/vector.js';
import { representationOf } from '../values/representation.js';
import type { Data } from '../vector/data.js';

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

const placeOf = (fields: readonly Field[], { name }: Field): number => fields.findIndex((each) => each.name === name);

/** Data without the fields of structs that a narrower type lacks. */
function narrowData(data: Data, from: DataType, to: DataType): Data {
  if (from === to || !isNested(to)) return data;
  const fields = childrenOf(from);
  const children = childrenOf(to).map((child) => {
    const at = placeOf(fields, child);
    return narrowData(data.children[at], fields[at].type, child.type);
  });
  return { ...data, children };
}

/** The columns that some names and dotted paths choose, as in a scan. */
function selectPaths(table: Table, columns: readonly string[]): Table {
  const { fields } = table;
  const paths = columns.map((name) => resolvePath(fields, name, true, 'columns'));
  const vectors = narrow(paths).map((field) => {
    const vector = table.vectors[placeOf(fields, field)];
    if (field === vector.field) return vector;
    const chunks = vector.chunks.map((data) => narrowData(data, vector.field.type, field.type));
    return new Vector(field, chunks, { how: representationOf(field, vector.how.options, vector.how.limits) });
  });
  return new Table(vectors, table.numRows, { metadata: table.metadata, origin: table.origin });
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
    const matching = filter ? table.filter(filter) : table;
    const kept = matching.slice(offset, offset + limit);
    offset = Math.max(offset - matching.numRows, 0);
    limit -= kept.numRows;
    if (kept.numRows > 0 || isFirst) yield columns ? selectPaths(kept, columns) : kept;
    if (limit === 0) return;
    isFirst = false;
  }
}
