// The columns that rows are sorted by.
import { ParquetError } from '../base/errors.js';
import { badOption, type Check, checkOptions, is, isBoolean, isPlainObject } from '../base/options.js';
import { findPath, positionsOf, resolvePath } from '../schema/paths.js';
import { type DataType, type Field, formatType } from '../schema/types.js';
import { type Batch, type Data, fieldData } from '../vector/data.js';
import { isComparable } from '../vector/keys.js';

/** A column to sort by: its name or dotted path, alone or with a direction. The default is ascending, with nulls last. */
export type SortKey = string | { column: string; descending?: boolean; nullsFirst?: boolean };

/** One key, or several of which each breaks the ties of those before it. */
export type SortKeys = SortKey | readonly SortKey[];

/** A key that has been found among some fields. */
export interface ResolvedKey {
  readonly column: string;
  /** The position of its top-level field, and then of the field within each struct. */
  readonly positions: readonly number[];
  readonly type: DataType;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type ResolvedKeys = readonly ResolvedKey[];

const isName = is("a column's name", (value) => typeof value === 'string');
const KEY_CHECKS = { column: isName, descending: isBoolean, nullsFirst: isBoolean };

function checkKey(key: unknown, name: string): void {
  if (typeof key === 'string') return;
  if (!isPlainObject(key)) throw badOption(name, "a column's name or { column, descending, nullsFirst }", key);
  checkOptions(key, KEY_CHECKS, `${name}.`);
  isName(key.column, `${name}.column`);
}

/** Keys in their long form. */
export function listSortKeys(keys: SortKeys): Exclude<SortKey, string>[] {
  return [keys].flat().map((key) => (typeof key === 'string' ? { column: key } : { ...key }));
}

export const isSortKeys: Check = (value, name) => {
  if (!Array.isArray(value)) return checkKey(value, name);
  if (value.length === 0) throw new ParquetError('ARGUMENT', `${name} is empty. Name a column, or leave it out.`);
  for (const [i, key] of value.entries()) checkKey(key, `${name}[${i}]`);
  const names = listSortKeys(value).map(({ column }) => column);
  const column = names.find((each, i) => names.indexOf(each) !== i);
  if (column !== undefined) throw new ParquetError('ARGUMENT', `${name} names it twice. Name it once.`, { column });
};

function checkSortable(type: DataType, column: string, optionName: string): void {
  if (type.kind === 'null' || isComparable(type)) return;
  const advice =
    type.kind === 'struct' && type.fields.length > 0
      ? `Name one of its fields, as in "${column}.${type.fields[0].name}".`
      : `Leave it out of ${optionName}.`;
  throw new ParquetError(
    'ARGUMENT',
    `${formatType(type)} values have no order${optionName === 'key' ? ', which a key needs' : ' to sort by'}. ${advice}`,
    { column },
  );
}

/** Finds checked keys among some fields, and refuses those that have no order. */
export function resolveSortKeys(fields: readonly Field[], keys: SortKeys, optionName: string): ResolvedKeys {
  return listSortKeys(keys).map(({ column, descending = false, nullsFirst = false }) => {
    if (!findPath(fields, column, false) && findPath(fields, column, true)) {
      throw new ParquetError('ARGUMENT', `${optionName} cannot look inside a list. Name another column.`, {
        column,
      });
    }
    const path = resolvePath(fields, column, false, optionName);
    const { type } = path[path.length - 1];
    checkSortable(type, column, optionName);
    return { column, positions: positionsOf(fields, path), type, descending, nullsFirst };
  });
}

/** A key's values in a batch. They are null wherever a struct above them is. */
export function keyData({ positions }: ResolvedKey, { columns }: Batch): Data {
  return fieldData(columns[positions[0]], positions.slice(1));
}
