import { columnFromArray, tableFromArrays } from '@uwdata/flechette';
import { table as arqueroTable } from 'arquero';
import { fromArrow, fromArrowSchema } from '../../src/arrow.js';
import { encodeParquet, schema, Table, t, writeDataset, writeParquet } from '../../src/index.js';

const Reading = schema({ celsius: t.float64() });
const table = tableFromArrays({ celsius: [1.5] });
const celsius = columnFromArray([1.5]);

fromArrow(table);
fromArrow(arqueroTable({ celsius: [1.5] }).toArrow());
fromArrowSchema(table.schema);
Table.fromColumns({ celsius });
await encodeParquet(table);
await encodeParquet({ celsius }, { schema: Reading });
await writeParquet('file', [table, table], { schema: Reading });
await writeDataset('lake', table, { schema: Reading });
// @ts-expect-error A column is no table.
fromArrow(celsius);
