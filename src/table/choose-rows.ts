// Filters, sorts and picks the rows of vectors, by their stored values.
import { ParquetError } from '../base/errors.js';
import { evaluate } from '../filter/evaluate.js';
import { compileFilter } from '../filter/predicate.js';
import { positionsOfBits } from '../kernels/bitmap.js';
import { positionsOf } from '../schema/paths.js';
import { resolveSortKeys, type SortKeys } from '../sort/keys.js';
import { sortOrder } from '../sort/order.js';
import { type Data, fieldData, sliceData } from '../vector/data.js';
import { joinData } from '../vector/join.js';
import { countsUp, takeData } from '../vector/take.js';
import { takeChunks } from '../vector/take-chunks.js';
import { batchesOf } from './batches.js';
import type { Vector } from './vector.js';

/** Vectors of one length. A table may have rows and no columns. */
export interface Columns {
  readonly vectors: readonly Vector[];
  readonly numRows: number;
}

export function filterRows({ vectors, numRows }: Columns, filter: object): Columns {
  const fields = vectors.map(({ field }) => field);
  const booleanTexts = vectors.filter((vector) => vector.spellsBooleans).map(({ field }) => field.name);
  const predicate = compileFilter(filter, fields, false, booleanTexts);
  const chunks = vectors.map((): Data[] => []);
  let kept = 0;
  for (const { length, columns } of batchesOf(vectors, numRows)) {
    const bits = evaluate(predicate, length, ({ path }) => {
      const [column, ...inner] = positionsOf(fields, path);
      return fieldData(columns[column], inner);
    });
    const rows = positionsOfBits(bits, length);
    if (rows.length === 0) continue;
    kept += rows.length;
    const [start, end] = [rows[0], rows[rows.length - 1] + 1];
    for (const [i, { type }] of fields.entries()) {
      const data = columns[i];
      chunks[i].push(end - start === rows.length ? sliceData(type, data, start, end) : takeData(type, data, rows));
    }
  }
  return kept === numRows
    ? { vectors, numRows }
    : { vectors: vectors.map((vector, i) => vector.withChunks(chunks[i])), numRows: kept };
}

/** The rows at checked indexes. `joined` has the columns that are already in one chunk. */
export function takeRows({ vectors }: Columns, indexes: Int32Array, joined: readonly Data[] = []): Columns {
  const { length } = indexes;
  const first = indexes[0] ?? 0;
  const isRun = countsUp(indexes);
  const taken = vectors.map((vector, i) =>
    isRun
      ? vector.slice(first, first + length)
      : vector.withChunks(takeChunks(vector.field.type, joined[i] ? [joined[i]] : vector.chunks, indexes)),
  );
  return { vectors: taken, numRows: length };
}

function joinKey({ field, chunks }: Vector): Data {
  try {
    return chunks.length === 1 ? chunks[0] : joinData(field.type, chunks);
  } catch (error) {
    if (!(error instanceof ParquetError)) throw error;
    const reason = 'a key of more than 2 GiB cannot be sorted in memory. Write the table with the option `sortBy`.';
    throw new ParquetError('LIMIT', reason, { column: field.name });
  }
}

export function sortRows(columns: Columns, keys: SortKeys): Columns {
  const { vectors, numRows } = columns;
  const fields = vectors.map(({ field }) => field);
  const resolved = resolveSortKeys(fields, keys, 'sortBy');
  const joined: Data[] = [];
  for (const { positions } of resolved) joined[positions[0]] ??= joinKey(vectors[positions[0]]);
  return takeRows(columns, sortOrder(resolved, { length: numRows, columns: joined }), joined);
}
