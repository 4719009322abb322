import type * as arrow from 'apache-arrow';
import { toArrow } from '../../src/arrow.js';
import {
  type Filter,
  type Infer,
  openDataset,
  type Row,
  readParquet,
  schema,
  Table,
  type TypedArray,
  t,
} from '../../src/index.js';
import { typeOf } from './same.js';

const Trip = schema({ id: t.int64(), fare: t.float64().optional(), city: t.string(), at: t.struct({ x: t.int8() }) });
type Trip = Infer<typeof Trip>;
const trips = await readParquet('a', { schema: Trip });
const loose = await readParquet('a');
declare const name: string;

// Rows that are chosen keep their type.
typeOf(trips.filter({ fare: { $gt: 1 }, city: { $startsWith: 'L' }, 'at.x': 1 }).toRows()).is<Trip[]>();
typeOf(trips.sortBy(['city', { column: 'at.x', descending: true }]).toRows()).is<Trip[]>();
typeOf(trips.take([2, 0n]).take(Int32Array.of(0)).take(trips.column('id')).toRows()).is<Trip[]>();
typeOf(loose.filter({ any: 1 }).sortBy(name).take([]).toRows()).is<Row[]>();
// @ts-expect-error
trips.filter({ id: 1n, faer: 1 });
// @ts-expect-error
trips.filter({ city: { $startsWith: 1 } });
// @ts-expect-error
trips.sortBy({ column: 'faer' });
// @ts-expect-error
trips.sortBy(['id', 'at.z']);
// @ts-expect-error
trips.filter({ 'at.z': 1 });
const misspelt = { city: 'Oslo', faer: 1 };
// @ts-expect-error
trips.filter(misspelt);
// @ts-expect-error
trips.sortBy('id', 'city');
typeOf(
  trips
    .sortBy([name, { column: name }])
    .filter({ [name]: 1 })
    .toRows(),
).is<Trip[]>();
export const sorted = <R>(table: Table<R>, filter: Filter<R>): Table<R> => table.filter(filter).sortBy('id');

// Columns.
typeOf(trips.drop('at', 'city').toRows()).is<{ id: bigint; fare: number | null }[]>();
typeOf(trips.drop(['at', 'city', 'fare']).toRows()).is<{ id: bigint }[]>();
typeOf(trips.drop('at').rename({ id: 'city', city: 'town' }).toRows()).is<
  { city: bigint; fare: number | null; town: string }[]
>();
typeOf(trips.rename({ id: name }).toRows()).is<Row[]>();
typeOf(
  loose
    .drop('a')
    .rename({ b: 'c' })
    .withColumns({ d: [1] })
    .toRows(),
).is<Row[]>();
// @ts-expect-error
trips.drop('faer');
// @ts-expect-error
trips.rename({ id: 'key', faer: 'price' });
// @ts-expect-error The old name is gone.
trips.rename({ id: 'key' }).column('id');

const added = trips.select('id', 'city').withColumns(
  {
    city: [1, undefined],
    score: Float32Array.of(1, 2),
    fare: trips.column('fare'),
    tags: [[{ n: 1n }], []] as { n?: bigint }[][],
    day: ['2026-01-31', null],
  },
  { types: { day: t.date().optional() } },
);
typeOf(added.toRows()).is<
  {
    id: bigint;
    city: number | null;
    score: number;
    fare: number | null;
    tags: { n: bigint | null }[];
    day: Date | null;
  }[]
>();
// @ts-expect-error Not a column.
trips.withColumns({ score: 1 });

// Typed arrays.
const dataset = await openDataset('a', { schema: Trip });
typeOf(trips.column('fare').toTypedArray({ nullValue: 0 })).is<Float64Array>();
typeOf(trips.slice(1).filter({}).sortBy('id').rename({ id: 'key' }).column('key').toTypedArray()).is<BigInt64Array>();
typeOf((await dataset.load('fare')).slice(1).toTypedArray()).is<Float64Array>();
typeOf((await dataset.rowGroups[0].read()).select('fare').column('fare').toTypedArray()).is<Float64Array>();
for await (const batch of dataset.scan()) typeOf(batch.column('id').toTypedArray()).is<BigInt64Array>();
typeOf(Table.fromRows([], { schema: Trip }).column('fare').toTypedArray()).is<Float64Array>();
typeOf(added.column('score').toTypedArray()).is<Float32Array>();
typeOf(added.column('fare').toTypedArray()).is<Float64Array>();
typeOf(added.column('day').toTypedArray()).is<Int32Array>();
typeOf(added.column('city').toTypedArray()).is<TypedArray>();
typeOf(loose.column('fare').toTypedArray()).is<TypedArray>();

// Typed lists.
const Lists = schema({
  halves: t.list(t.float16().optional()).optional(),
  ids: t.list(t.list(t.uint64())),
  tags: t.list(t.string()),
  days: t.list(t.date()),
});
typeOf<Infer<typeof Lists, { lists: 'typed' }>>().is<{
  halves: Float32Array | null;
  ids: BigUint64Array[];
  tags: string[];
  days: Date[];
}>();
const lists = (await readParquet('a', { schema: Lists, lists: { ids: 'typed' }, int64: 'number' })).toRows()[0];
typeOf(lists.ids).is<Float64Array[]>();
typeOf(lists.halves).is<(number | null)[] | null>();
Table.fromRows((await readParquet('a', { schema: Lists, lists: 'typed' })).toRows(), { schema: Lists });

// Row numbers and file names.
const placed = await dataset.take([1], { columns: ['city'], rowNumberColumn: 'n', fileNameColumn: 'f' });
typeOf(placed.toRows()).is<{ city: string; n: bigint; f: string }[]>();
typeOf(placed.column('n').toTypedArray()).is<BigInt64Array>();
typeOf((await dataset.take([1])).toRows()).is<Trip[]>();
typeOf((await readParquet('a', { schema: Trip, rowNumberColumn: 'n', int64: 'number' })).toRows()[0].n).is<number>();
for await (const row of (await openDataset('a', { int64: 'number' })).rows({ rowNumberColumn: 'n' })) {
  typeOf(row.n).is<number>();
  typeOf(row.other).is<unknown>();
}
// @ts-expect-error The indexes choose the rows.
await dataset.take([1], { filter: { id: 1n } });

// Arrow.
const exported = toArrow(trips);
typeOf(exported.getChild('fare')).is<arrow.Vector<arrow.Float64> | null>();
typeOf(exported.getChild('id')?.toArray()).is<BigInt64Array<ArrayBufferLike> | undefined>();
typeOf(exported.get(0)?.city).is<string | undefined>();
typeOf(exported.getChild('at')?.get(0)?.x).is<number | undefined>();
typeOf(toArrow(trips, { dictionaries: true }).getChild('city')).is<arrow.Vector<arrow.Dictionary<arrow.Utf8>> | null>();
typeOf(toArrow(loose)).is<arrow.Table>();
