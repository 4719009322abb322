// The columns that a scan adds to tell where each row comes from.
import { ParquetError } from '../base/errors.js';
import { findPath } from '../schema/paths.js';
import type { Field } from '../schema/types.js';
import type { ScanOptions } from './options.js';
import type { Selection } from './selection.js';

const ADDED_KINDS = [
  ['rowNumberColumn', 'int64'],
  ['fileNameColumn', 'string'],
] as const;

/** The columns that some options add after a dataset's own. */
export function addedColumns(options: ScanOptions, { schema, partitioning }: Selection): Field[] {
  const added: Field[] = [];
  for (const [option, kind] of ADDED_KINDS) {
    const column = options[option];
    if (column === undefined) continue;
    // A filter on the name would otherwise be taken for one on a struct's field, or on a key that `schema` leaves out.
    if (findPath([...schema.columns, ...partitioning.fields, ...added], column, true))
      throw new ParquetError('ARGUMENT', `there is such a column already. Give ${option} another name.`, { column });
    added.push({ name: column, type: { kind }, nullable: false });
  }
  return added;
}
