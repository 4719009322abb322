// --sort, which comes after the filter, and before the offset, the limit and the choice of columns.
import { narrow, resolvePath } from '../../schema/paths.js';
import { childrenOf, type DataType, type Field, isNested } from '../../schema/types.js';
import type { SortKeys } from '../../sort/keys.js';
import { Table } from '../../table/table.js';
import { Vector } from '../../table/vector.js';
import { selectRows } from '../../text/select.js';
import { representationOf } from '../../values/representation.js';
import type { Data } from '../../vector/data.js';
import { namesIn } from '../arguments.js';
import type { Call } from '../call.js';
import { lastRows } from './ends.js';
import { sortTables } from './sort.js';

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

/** A table without what was read only to sort by. */
function shownPart(table: Table, columns: readonly string[]): Table {
  const paths = namesIn(columns, table.columnNames).map((name) => resolvePath(table.fields, name, true, 'columns'));
  const vectors = narrow(paths).map((field) => {
    const vector = table.vectors[placeOf(table.fields, field)];
    if (field === vector.field) return vector;
    const chunks = vector.chunks.map((data) => narrowData(data, vector.field.type, field.type));
    return new Vector(field, chunks, { how: representationOf(field, vector.how.options, vector.how.limits) });
  });
  return new Table(vectors, table.numRows, { metadata: table.metadata, origin: table.origin });
}

/** Applies the flags to tables that were read as {@link forSorting} says. With `fromEnd`, the limit keeps the last rows. */
export async function* inOrder(
  call: Call,
  tables: AsyncGenerator<Table>,
  keys: SortKeys,
  fromEnd = false,
): AsyncGenerator<Table> {
  const { columns, offset = 0, limit = Infinity } = call.flags;
  const sorted = sortTables(call, tables, keys, 'sortBy', fromEnd ? { last: limit } : { first: offset + limit });
  for await (const table of fromEnd ? lastRows(sorted, limit) : selectRows(sorted, () => ({ offset, limit })))
    yield columns ? shownPart(table, columns) : table;
}
