import { scanArrow } from '../../src/arrow.js';
import {
  createWriter,
  encodeParquet,
  type Filter,
  type Infer,
  openDataset,
  perColumn,
  readParquet,
  schema,
  t,
  writeDataset,
  writeParquet,
} from '../../src/index.js';

const Event = schema({
  id: t.int64(),
  day: t.date(),
  user: t.struct({ name: t.string(), home: t.struct({ city: t.string() }) }).optional(),
  points: t.list(t.struct({ x: t.float64() })),
  extra: t.variant<number>(),
  'a.b': t.int8(),
});
declare const events: Infer<typeof Event>[];
const dataset = await openDataset('a', { schema: Event });

// Columns.
await readParquet('a', { schema: Event, columns: ['id', 'user.home.city', 'points.x', 'a.b'] });
await readParquet('a', { schema: Event, columns: ['n', 'id'], rowNumberColumn: 'n', filter: { n: { $lt: 5 } } });
await dataset.read({ columns: ['f', 'id'], fileNameColumn: 'f', filter: { f: { $includes: 'day=' } } });
// @ts-expect-error
await readParquet('a', { schema: Event, columns: ['id', 'dya'] });
// @ts-expect-error
await readParquet('a', { schema: Event, columns: ['user.home.cty'] });
// @ts-expect-error
await readParquet('a', { schema: Event, columns: ['day.year'] });
await readParquet('a', {
  schema: Event,
  // @ts-expect-error The error is at the name.
  columns: ['dya'],
});
// @ts-expect-error
await dataset.read({ columns: ['dya'] });
// @ts-expect-error
dataset.scan({ columns: ['user.nmae'] });
// @ts-expect-error
await dataset.take([0], { columns: ['dya'] });

// Filters.
await readParquet('a', { schema: Event, filter: { id: 1n, $or: [{ 'user.name': 'a' }, { $not: { day: null } }] } });
// @ts-expect-error
await readParquet('a', { schema: Event, filter: { dya: null } });
await readParquet('a', {
  schema: Event,
  // @ts-expect-error
  filter: { id: 1n, dya: null },
});
// @ts-expect-error
await readParquet('a', { schema: Event, filter: { $or: [{ id: 1n }, { $not: { 'user.nmae': null } }] } });
// @ts-expect-error
dataset.rows({ filter: { id: 1n, dya: null } });
// @ts-expect-error
await dataset.rowGroups[0].read({ filter: { id: 1n, dya: null } });
// @ts-expect-error
await dataset.count({ id: 1n, dya: null });
// @ts-expect-error Not an operand.
await dataset.read({ filter: { id: { $in: 1n } } });

// Per-column options.
await openDataset('a', { schema: Event, int64: { id: 'number' }, lazyDictionary: { 'user.name': false } });
await writeParquet('a', events, { schema: Event, codec: { 'points.list.element.x': 'zstd', 'extra.value': 'gzip' } });
await writeParquet('a', events, { schema: Event, codec: perColumn({ byName: { id: 'zstd' }, default: 'gzip' }) });
// @ts-expect-error
await openDataset('a', { schema: Event, int64: { idd: 'number' } });
// @ts-expect-error
await readParquet('a', { schema: Event, lists: { id: 'typed', ponts: 'typed' } });
// @ts-expect-error
await writeParquet('a', events, { schema: Event, codec: { id: 'zstd', dya: 'gzip' } });
// @ts-expect-error
await encodeParquet(events, { schema: Event, bloomFilter: { 'user.nmae': true } });
// @ts-expect-error
createWriter('a', { schema: Event, codec: perColumn({ byName: { id: 'zstd', dya: 'gzip' } }) });
// @ts-expect-error
createWriter('a', { schema: Event, columnMetadata: { dya: { unit: 'day' } } });

// Partitions and keys.
await writeDataset('a', events, { schema: Event, partitionBy: ['day'], sortBy: ['id', { column: 'user.name' }] });
// @ts-expect-error
await writeDataset('a', events, { schema: Event, partitionBy: ['dya'] });
// @ts-expect-error
await writeDataset('a', events, { schema: Event, partitionBy: ['dya'], mode: 'append' });
// @ts-expect-error
await writeDataset('a', events, { schema: Event, mode: 'upsert', key: ['idd'] });
// @ts-expect-error
await writeParquet('a', events, { schema: Event, sortBy: { column: 'dya', descending: true } });

// Arrow.
scanArrow('a', { schema: Event, columns: ['id'], dictionaries: true });
// @ts-expect-error
scanArrow('a', { schema: Event, columns: ['dya'] });
// @ts-expect-error
scanArrow(dataset, { filter: { id: 1n, dya: null } });

// The names of the options themselves.
// @ts-expect-error
await readParquet('a', { schema: Event, colums: ['id'] });
// @ts-expect-error
await writeParquet('a', events, { schema: Event, partitionBy: ['day'] });

// A filter of the right type.
declare const filter: Filter<Infer<typeof Event>>;
await readParquet('a', { schema: Event, filter });
