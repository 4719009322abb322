// Adds, replaces and renames columns, and keeps other tools' metadata true of them.
import { ParquetError, quote } from '../base/errors.js';
import { unknownColumn } from '../base/options.js';
import { renameDescribed } from '../interop/footer/rename.js';
import type { Described } from '../interop/footer/revise.js';
import type { ColumnTypes } from '../schema/column-type.js';
import { childrenOf, type Field, isNested, withChildren } from '../schema/types.js';
import { Declared } from '../values/build/declared.js';
import type { Columns } from './choose-rows.js';
import { namedColumns, toVectors, typingOf } from './columns.js';
import { withColumnHints } from './hints.js';
import { Vector } from './vector.js';

/** What a table is made of. */
export type Contents = Columns & Described;

export function renameColumns(table: Contents, names: Readonly<Record<string, string>>): Contents {
  const known = table.vectors.map(({ field }) => field.name);
  const renames = new Map(Object.entries(names));
  const renamed = known.map((name) => renames.get(name) ?? name);
  for (const [old, name] of renames) {
    if (!known.includes(old)) throw unknownColumn(old, known, 'rename');
    if (renamed.indexOf(name) === renamed.lastIndexOf(name)) continue;
    const reason = `rename would give two columns the name ${quote(name)}. Choose another, or drop one of them first.`;
    throw new ParquetError('ARGUMENT', reason, { column: old });
  }
  const taken = new Set(renames.values());
  return {
    ...renameDescribed(table, (old) => (renames.has(old) ? [renames.get(old) as string] : taken.has(old) ? [] : [old])),
    vectors: table.vectors.map((vector, i) => vector.withField({ name: renamed[i] })),
    numRows: table.numRows,
  };
}

/** The new columns as vectors of the table's length. */
function buildVectors(table: Columns, record: Readonly<Record<string, unknown>>, types: ColumnTypes = {}): Vector[] {
  const named = namedColumns(record, 'Give it a value for each row.');
  const names = [...named.columns.keys()];
  // A type without a column would otherwise make a column of nulls, in the place of the table's own.
  const column = Object.keys(types).find((path) => !names.some((name) => `${path}.`.startsWith(`${name}.`)));
  if (column !== undefined && table.vectors.some(({ field }) => field.name === column)) {
    const reason = `\`types\` is for the columns that are given. To convert this one, give table.column(${quote(column)}) for it.`;
    throw new ParquetError('ARGUMENT', reason, { column });
  }
  if (column !== undefined) throw unknownColumn(column, names, 'types');
  if (names.length > 0 && named.length !== table.numRows && (table.vectors.length > 0 || table.numRows > 0)) {
    const reason = `it has ${named.length} values, but the table has ${table.numRows} rows. Give one value for each row.`;
    throw new ParquetError('ARGUMENT', reason, { column: names[0] });
  }
  // A column of a declared type has that type's usual values, whatever options its vector was read with.
  return toVectors(named, typingOf(named, new Declared({ types })), 0).map((vector) => {
    const { field, chunks, metadata } = vector;
    return Object.hasOwn(types, field.name) ? new Vector(field, chunks, { metadata }) : vector;
  });
}

const idsIn = ({ fieldId, type }: Field): number[] => [
  ...(fieldId === undefined ? [] : [fieldId]),
  ...childrenOf(type).flatMap(idsIn),
];

function withoutIds({ name, type, nullable }: Field): Field {
  return { name, nullable, type: isNested(type) ? withChildren(type, childrenOf(type).map(withoutIds)) : type };
}

/** An id names a column and not its values, so it stays with a column that is replaced, and does not go with a copy. */
function withOwnIds(field: Field, isDeclared: boolean, replaced: Field | undefined, others: readonly Field[]): Field {
  const ids = idsIn(field);
  const holder = ids.length > 0 ? others.find((other) => idsIn(other).some((id) => ids.includes(id))) : undefined;
  if (holder && isDeclared) {
    const reason = `its type has a field id that ${quote(holder.name)} has too. Give it another.`;
    throw new ParquetError('ARGUMENT', reason, { column: field.name });
  }
  const own = holder ? withoutIds(field) : field;
  const fieldId = isDeclared ? (own.fieldId ?? replaced?.fieldId) : (replaced?.fieldId ?? own.fieldId);
  return { ...own, fieldId };
}

export function addColumns(table: Contents, record: Readonly<Record<string, unknown>>, types?: ColumnTypes): Contents {
  const added = buildVectors(table, record, types);
  const vectors = [...table.vectors];
  for (const vector of added) {
    const { name } = vector.field;
    const at = vectors.findIndex(({ field }) => field.name === name);
    const others = vectors.filter((_, i) => i !== at).map(({ field }) => field);
    if (others.some((field) => field.name === name))
      throw new ParquetError('SCHEMA', 'several columns have this name. Drop them first.', { column: name });
    const isDeclared = types !== undefined && Object.hasOwn(types, name);
    vectors[at < 0 ? vectors.length : at] = vector.withField(
      withOwnIds(vector.field, isDeclared, vectors[at]?.field, others),
    );
  }
  const given = Object.entries(record);
  const byName = new Map(table.vectors.toReversed().map((vector) => [vector.field.name, vector]));
  const namesOf = (old: string): string[] => {
    const copies = given.filter(([, values]) => values === byName.get(old)).map(([name]) => name);
    return Object.hasOwn(record, old) ? copies : [old, ...copies];
  };
  const { metadata, origin } = renameDescribed(table, namesOf);
  const numRows = added[0]?.length ?? table.numRows;
  return { metadata: withColumnHints(metadata, record), origin, vectors, numRows };
}
