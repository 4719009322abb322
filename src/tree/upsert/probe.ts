// Finds the rows of a tree that have one of some keys. Each column's values make a set, by which the tree is pruned and
// filtered as for a scan. Where a key has several columns, the rows that pass are then looked up among the whole keys.

import { ParquetError } from '../../base/errors.js';
import type { Catalog } from '../../catalog/catalog.js';
import { Partitioning } from '../../catalog/hive/partitioning.js';
import { type Selection, select } from '../../catalog/selection.js';
import { countRows, markedRows } from '../../decode/row-ranges.js';
import { join, type Predicate, type Test, testedField, testsOf } from '../../filter/predicate.js';
import { newBitmap, setBit } from '../../kernels/bitmap.js';
import { Query } from '../../scan/query.js';
import { Schema } from '../../schema/schema.js';
import type { Field } from '../../schema/types.js';
import { uniteFields } from '../../schema/unite.js';
import { conform } from '../../values/conform.js';
import type { Batch } from '../../vector/data.js';
import { compareKeys, type Key, keysOf } from '../../vector/keys.js';
import type { Marks } from '../rewrite/marks.js';
import { markMatches, type Refine } from '../rewrite/match.js';
import type { KeySpool } from './key-spool.js';

/** The keys of the new rows, and the types that those rows give to the tree's columns. */
export interface NewKeys {
  /** Its fields are named as the `key` option names them. */
  readonly spool: KeySpool;
  /** The top-level columns that hold the key. */
  readonly columns: readonly Field[];
  readonly partitionKeys: readonly Field[];
}

/** The tree with only the columns that hold the key, in types that hold the new values too. */
function keyedSelection({ files, selection }: Catalog, { columns, partitionKeys }: NewKeys): Selection {
  // Paths that state no types are read as the new rows spell theirs.
  const partitioning =
    partitionKeys.length > 0
      ? new Partitioning(files, { schema: Schema.fromFields(partitionKeys) }, files[0])
      : selection.partitioning;
  const tree = select(selection.context, partitioning, files, undefined);
  const theirs = tree.schema.columns.filter(({ name }) => columns.some((column) => column.name === name));
  const united = uniteFields(theirs, columns, ({ column, ours: inTree, theirs: inData }) => {
    const reason = `it is ${inData} in the data, but ${inTree} in the tree. Give it the tree's type, in \`types\` or \`schema\`.`;
    return new ParquetError('SCHEMA', reason, { column });
  });
  return { ...tree, schema: Schema.fromFields(united) };
}

function distinct(keys: readonly Key[]): Key[] {
  return keys.toSorted(compareKeys).filter((key, i, sorted) => i === 0 || compareKeys(key, sorted[i - 1]) !== 0);
}

/** A query for the rows whose value in each column is one that some key has there. */
class KeyQuery extends Query {
  declare readonly predicate: Predicate;
  readonly #tests: readonly Test[];
  /** The keys' values by column, in the keys' order. */
  readonly #columns: readonly (readonly Key[])[];

  constructor(
    selection: Selection,
    fields: readonly Field[],
    slice: readonly Batch[],
    signal: AbortSignal | undefined,
  ) {
    super(selection, { signal, filter: { $and: fields.map(({ name }) => ({ [name]: null })) } });
    const tests = testsOf(this.predicate);
    this.#columns = tests.map((test, i) =>
      slice.flatMap(({ length, columns }) => {
        const field = testedField(test);
        const keyAt = keysOf(field.type, conform(columns[i], fields[i], field, 0, true));
        return Array.from({ length }, (_, row) => keyAt(row));
      }),
    );
    const sets = tests.length > 1 ? this.#columns.map(distinct) : this.#columns;
    this.#tests = tests.map((test, i) => ({ ...test, asks: { kind: 'set', keys: sets[i] } }));
    this.predicate = join('and', this.#tests);
  }

  #has(values: readonly Key[]): boolean {
    const columns = this.#columns;
    for (let low = 0, high = columns[0].length; low < high; ) {
      const middle = (low + high) >>> 1;
      let order = 0;
      for (let i = 0; i < columns.length && order === 0; i++) order = compareKeys(values[i], columns[i][middle]);
      if (order === 0) return true;
      if (order > 0) low = middle + 1;
      else high = middle;
    }
    return false;
  }

  /** Keeps the rows whose values all belong to one key. */
  readonly refine: Refine = async (reader, rows) => {
    const fields = this.#tests.map((test) => this.fieldOf(test));
    const columns = await reader.read(fields, rows);
    const readers = this.#tests.map((test, i) => keysOf(testedField(test).type, this.testedData(test, columns[i])));
    const count = countRows(rows);
    const bits = newBitmap(count);
    for (let row = 0; row < count; row++) if (this.#has(readers.map((keyAt) => keyAt(row)))) setBit(bits, row);
    return markedRows(rows, bits);
  };
}

/** Marks the rows of some open files that have one of the new keys. */
export async function markKeys(
  catalog: Catalog,
  keys: NewKeys,
  marks: Marks,
  signal: AbortSignal | undefined,
): Promise<void> {
  const selection = keyedSelection(catalog, keys);
  const { fields } = keys.spool;
  for await (const slice of keys.spool.slices()) {
    const query = new KeyQuery(selection, fields, slice, signal);
    await markMatches(query, marks, fields.length > 1 ? query.refine : undefined);
  }
}
