// Some of a dataset's files, with the schema that they have together.

import { locate, ParquetError } from '../base/errors.js';
import { checkStatistics } from '../decode/consistency/statistics.js';
import type { RowRanges } from '../decode/row-ranges.js';
import { JoinedUnits } from '../interop/arrow/units.js';
import { forMovedRows } from '../interop/footer/rename.js';
import { withJoinedGeo } from '../interop/geoparquet.js';
import { OWN_KEY_PREFIX } from '../schema/own-keys.js';
import { Schema } from '../schema/schema.js';
import type { Field } from '../schema/types.js';
import { type Conflict, checkFits, uniteFields } from '../schema/unite.js';
import { frozen } from '../table/table.js';
import { findForbiddenNull } from '../values/conform.js';
import type { Data } from '../vector/data.js';
import type { DataFile, ReadContext } from './file.js';
import type { Partitioning } from './hive/partitioning.js';

/** A row group of a file. */
export interface GroupPlace {
  readonly file: DataFile;
  readonly index: number;
  readonly numRows: number;
  /** The place of its first row in its file. */
  readonly firstRow: number;
}

/** What a scan reads. It never changes: `append` makes another. */
export interface Selection {
  readonly context: ReadContext;
  readonly partitioning: Partitioning;
  readonly files: readonly DataFile[];
  readonly groups: readonly GroupPlace[];
  readonly schema: Schema;
  readonly metadata: Readonly<Record<string, string>>;
  /** The fields that the metadata came with. */
  readonly origin: readonly Field[];
  /** The names of the columns that a scan adds to those of the schema. */
  readonly rowNumberColumn?: string;
  readonly fileNameColumn?: string;
}

/** The error for a null where the expected schema allows none. */
function forbiddenNull(): ParquetError {
  return new ParquetError('SCHEMA', 'the file has a null where `schema` requires a value. Make its type .optional().');
}

/** Refuses the nulls that the expected schema does not allow, in some rows of a row group. */
export function checkNulls(field: Field, data: Data, rows: RowRanges): void {
  const place = findForbiddenNull(field, data, rows[0]);
  if (place) throw locate(forbiddenNull(), rows.length === 2 ? place : { column: place.column });
}

function withKeys(fields: readonly Field[], keys: readonly Field[]): readonly Field[] {
  if (keys.length === 0) return fields;
  const keyOf = (field: Field): Field => keys.find(({ name }) => name === field.name) ?? field;
  return [...fields.map(keyOf), ...keys.filter((key) => !fields.some(({ name }) => name === key.name))];
}

/** The partition keys that a file's path has. */
function keysOf(file: DataFile, partitioning: Partitioning): Field[] {
  return partitioning.fields.filter(({ name }) => partitioning.valueOf(file, name));
}

/** The first file that has each schema and set of keys. */
function oneOfEachKind(files: readonly DataFile[]): DataFile[] {
  const seen = new Map<Schema, Set<string>>();
  return files.filter(({ footer: { schema }, found }) => {
    const kinds = seen.get(schema) ?? new Set();
    const before = kinds.size;
    seen.set(schema, kinds.add(JSON.stringify(found.pairs.map(([key]) => key))));
    return kinds.size > before;
  });
}

function unitedSchema(files: readonly DataFile[], partitioning: Partitioning): Schema {
  const samples = oneOfEachKind(files);
  const keys = partitioning.fields;
  if (samples.length === 1 && keys.length === 0) return samples[0].footer.schema;
  // What a file holds under a key's name is not read where its path has the key, so only its place counts.
  const fieldsOf = (file: DataFile): readonly Field[] =>
    withKeys(file.footer.schema.columns, keysOf(file, partitioning));
  let united = fieldsOf(samples[0]);
  for (const [i, file] of samples.entries()) {
    united = uniteFields(united, fieldsOf(file), (found) => {
      // Name an earlier file that conflicts by itself, which the first need not.
      for (const earlier of samples.slice(0, i)) {
        uniteFields(fieldsOf(earlier), fieldsOf(file), (alone) => conflict(alone, file, earlier));
      }
      return conflict(found, file, samples[0]);
    });
  }
  const stored = new Set(samples.flatMap(({ footer }) => footer.schema.columns.map(({ name }) => name)));
  const inPaths = keys.filter(({ name }) => !stored.has(name));
  return Schema.fromFields([...united.filter(({ name }) => stored.has(name)), ...inPaths]);
}

function conflict({ column, ours, theirs }: Conflict, file: DataFile, earlier: DataFile): ParquetError {
  const reason = `it is ${theirs} here, but ${ours} in ${earlier.name ?? 'an earlier file'}. Rewrite one of them, or open them apart.`;
  return new ParquetError('SCHEMA', reason, { file: file.name, column });
}

function checkExpected(expected: Schema, files: readonly DataFile[], partitioning: Partitioning): void {
  for (const file of oneOfEachKind(files)) {
    checkFits(
      expected.columns,
      withKeys(file.footer.schema.columns, keysOf(file, partitioning)),
      ({ column, ours, theirs }) => {
        const reason = `\`schema\` expects ${ours}, but the file has ${theirs}. Change the schema, or leave it out.`;
        return new ParquetError('SCHEMA', reason, { file: file.name, column });
      },
    );
  }
  const required = new Set(expected.columns.filter((field) => !field.nullable).map((field) => field.name));
  for (const file of files) {
    const { footer } = file;
    for (const { field, leaf } of footer.schema.bindings) {
      if (!leaf || !field.nullable || !required.has(field.name) || partitioning.valueOf(file, field.name)) continue;
      for (const rowGroup of footer.stored.rowGroups.keys()) {
        try {
          const { metaData } = footer.listedChunk(rowGroup, leaf);
          if (checkStatistics(footer, leaf, metaData, () => {}).nullCount) throw forbiddenNull();
        } catch (error) {
          throw locate(error, { file: file.name, rowGroup, column: field.name });
        }
      }
    }
  }
}

function checkUnits(files: readonly DataFile[], expected: Schema | undefined): void {
  const units = new JoinedUnits();
  const wanted = expected && new Set(expected.columns.map(({ name }) => name));
  for (const { name, footer } of files) {
    const fields = footer.schema.columns.filter((field) => wanted?.has(field.name) ?? true);
    try {
      units.add(footer.metadata, fields, name ?? 'a file');
    } catch (error) {
      throw locate(error, { file: name });
    }
  }
}

export function groupsOf(file: DataFile): GroupPlace[] {
  let end = 0;
  return file.footer.stored.rowGroups.map(({ numRows }, index) => {
    end += numRows;
    return { file, index, numRows, firstRow: end - numRows };
  });
}

/** Selects loaded files. Where there is none, the schema is that of `sample`. */
export function select(
  context: ReadContext,
  partitioning: Partitioning,
  files: readonly DataFile[],
  sample: DataFile | undefined,
): Selection {
  const described = files.length === 0 && sample ? [sample] : files;
  const expected = context.options.schema;
  if (expected) checkExpected(expected, described, partitioning);
  if (files.length > 1) checkUnits(files, expected);
  const pairs = described.toReversed().flatMap((file) => Object.entries(file.footer.metadata));
  const metadata = frozen(Object.fromEntries(pairs.filter(([key]) => !key.startsWith(OWN_KEY_PREFIX))));
  const sources = files.map(({ footer }) => ({ metadata: footer.metadata, numRows: footer.stored.numRows }));
  return {
    context,
    partitioning,
    files,
    groups: files.flatMap(groupsOf),
    schema: expected ?? unitedSchema(described, partitioning),
    metadata: withJoinedGeo(files.length > 1 ? forMovedRows(metadata) : metadata, sources),
    origin: described[0]?.footer.schema.columns ?? [],
  };
}

export function countSelectedRows({ groups }: Selection): number {
  return groups.reduce((sum, { numRows }) => sum + numRows, 0);
}
