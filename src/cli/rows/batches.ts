// Between the tables of a command and the batches in which their rows are moved.
import { forMovedRows } from '../../interop/footer/rename.js';
import type { Field } from '../../schema/types.js';
import { Table } from '../../table/table.js';
import { type Batch, nullData } from '../../vector/data.js';
import { concatData, takeData } from '../../vector/take.js';

/** A table of some of the rows of tables like `model`, in any order. */
export function tableLike(model: Table, batches: readonly Batch[]): Table {
  const vectors = model.vectors.map((vector, i) => vector.withChunks(batches.map(({ columns }) => columns[i])));
  const numRows = batches.reduce((sum, { length }) => sum + length, 0);
  return new Table(vectors, numRows, { metadata: forMovedRows(model.metadata), origin: model.origin });
}

/** Some rows of a batch, as a copy that keeps no dictionary alive. */
export function pickRows(fields: readonly Field[], { columns }: Batch, rows: Int32Array): Batch {
  const picked = fields.map(({ type }, i) => concatData(type, [takeData(type, columns[i], rows), nullData(type, 0)]));
  return { length: rows.length, columns: picked };
}
