// Joins tables end to end, without copying.
import { ParquetError } from '../base/errors.js';
import { JoinedUnits } from '../interop/arrow/units.js';
import { forMovedRows } from '../interop/footer/rename.js';
import { withJoinedGeo } from '../interop/geoparquet.js';
import type { Field } from '../schema/types.js';
import { uniteFields } from '../schema/unite.js';
import type { Typing } from '../values/build/rows.js';
import type { Contents } from './change-columns.js';
import { type NamedColumns, toVectors } from './columns.js';
import { Vector } from './vector.js';

type Part = Contents & { readonly fields: readonly Field[]; readonly named: NamedColumns };

/** The columns of some tables, united by name. */
function concatColumns(all: readonly Part[]): Vector[] {
  let fields = all[0]?.fields ?? [];
  const units = new JoinedUnits();
  for (const [i, table] of all.entries()) {
    units.add(table.metadata, table.fields, `table ${i}`);
    fields = uniteFields(fields, table.fields, ({ column, ours, theirs }) => {
      return new ParquetError('SCHEMA', `it is ${theirs} in table ${i}, but ${ours} before. Convert one of them.`, {
        column,
      });
    });
  }
  const typing: Typing = { fields, inferred: new Set() };
  const named = all.map((table) => table.named);
  const parts = named.map((columns) => toVectors(columns, typing, 0));
  return fields.map((field, i) => {
    const own = named.map(({ columns }) => columns.get(field.name) as Vector | undefined);
    const { how, metadata } = parts[own.findIndex((vector) => vector)][i];
    const spellsBooleans = own.every((vector) => vector?.spellsBooleans ?? true);
    const chunks = parts.flatMap((part) => part[i].chunks);
    return new Vector(field, chunks, { how, metadata, spellsBooleans });
  });
}

/** Where the tables' metadata differs, the first one's wins. */
export function concatTables(all: readonly Part[]): Contents {
  const vectors = concatColumns(all);
  const metadata = Object.freeze(
    Object.fromEntries(all.toReversed().flatMap((table) => Object.entries(table.metadata))),
  );
  return {
    vectors,
    numRows: all.reduce((sum, table) => sum + table.numRows, 0),
    metadata: withJoinedGeo(all.length > 1 ? forMovedRows(metadata) : metadata, all),
    origin: all[0]?.origin ?? [],
  };
}
