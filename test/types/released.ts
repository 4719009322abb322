// What compiled against 0.1.0, and so must always compile.
import type * as arrow from 'apache-arrow';
import { type ScanArrowOptions, scanArrow, toArrow } from '../../src/arrow.js';
import {
  type ColumnType,
  type ColumnTypes,
  createWriter,
  type Dataset,
  type DatasetWriteOptions,
  type Filter,
  type Infer,
  type InferInput,
  type OpenOptions,
  openDataset,
  type PerColumn,
  perColumn,
  type ReadOptions,
  type Row,
  type RowGroup,
  readParquet,
  type ScanOptions,
  type Schema,
  schema,
  Table,
  type TypedArray,
  t,
  type Vector,
  type WriteOptions,
  writeDataset,
  writeParquet,
} from '../../src/index.js';

const Event = schema({ id: t.int64(), x: t.float64(), user: t.struct({ name: t.string() }).optional(), 7: t.int8() });
type Event = Infer<typeof Event>;
declare const events: Event[];
declare const name: string;
declare const names: string[];
declare const flag: boolean;

// Names that are known only when the program runs.
await readParquet('a', { schema: Event, columns: names, filter: { [name]: 1 }, int64: { [name]: 'number' } });
await readParquet('a', { schema: Event, columns: ['id', name, `user.${name}`, '7', ...names] });
await readParquet('a', { schema: Event, columns: [`user.${name}`], filter: { id: 1n, [name]: 2 } });
await readParquet('a', { schema: Event, columns: flag ? ['id'] : undefined, filter: flag ? { id: 1n } : {} });
await readParquet('a', { schema: Event, filter: JSON.parse(name), columns: JSON.parse(name) });
await readParquet('a', { schema: Event, filter: {} as Filter, columns: [] as ('id' | 'other')[] });
await readParquet('a', { schema: Event, int64: {} as { id?: 'number'; other?: 'number' } });
await readParquet('a', { schema: Event, partitionTypes: { unread: t.string() } });
await readParquet('a', { ...({} as ReadOptions), schema: Event });
await readParquet('a', { schema: Event as Schema, columns: ['any'] });
await readParquet('a', JSON.parse(name));
await readParquet('a', undefined);
await readParquet<{ schema: typeof Event }>('a', { schema: Event });
await writeDataset('a', events, { schema: Event, partitionBy: names, codec: {} as Record<string, 'zstd'> });
await writeDataset('a', events, { ...({} as DatasetWriteOptions), schema: Event });
await writeDataset('a', events, { schema: Event, mode: 'append', codec: { onlyInTheTree: 'zstd' } });
await writeParquet('a', events, { schema: Event, codec: {} as PerColumn<'zstd'> });
await writeParquet('a', events, { schema: Event, codec: perColumn<'zstd'>({ byName: { id: 'zstd' } }) });
await writeParquet('a', events, { schema: Event, codec: perColumn({ byName: { [name]: 'zstd' } }) });

// A JSON type that holds itself.
type Json = string | number | Json[] | { [key: string]: Json };
await readParquet('a', { schema: schema({ doc: t.json<Json>() }), columns: ['doc'], filter: { doc: null } });

// Generic functions.
export const read = <Options extends ReadOptions>(options: Options) => readParquet('a', options);
export const open = <Options extends OpenOptions>(options: Options) => openDataset('a', options);
export const create = <Options extends WriteOptions>(options: Options) => createWriter('a', options);
export const load = <S extends Schema>(expected: S) => readParquet('a', { schema: expected, columns: ['id'] });
export const loadAll = async <S extends Schema>(expected: S) => (await openDataset('a', { schema: expected })).read();
export const pick = <Name extends string>(column: Name) => readParquet('a', { schema: Event, columns: [column] });
export const made = <Types extends ColumnTypes>(types: Types) =>
  readParquet('a', { schema: schema(types), filter: { id: 1 } });
export const save = <S extends Schema>(declared: S, table: Table, by: string[]) =>
  writeDataset('a', table, { schema: declared, partitionBy: by, codec: { id: 'zstd' } });
export const scan = <R>(from: Dataset<R>, options: ScanOptions<R>) => from.scan(options);
export const all = <R>(from: Dataset<R>): Promise<Table<R>> => from.read();
export const each = <R>(from: Dataset<R>): AsyncIterable<R> => from.rows();
export const first = <R>(from: Dataset<R>): Promise<Table<R>> => from.rowGroups[0].read({ limit: 1 });
export const some = <R>(from: Dataset<R>, filter: Filter<R>) => from.read({ filter });
export const exported = <R>(table: Table<R>): arrow.Table => toArrow(table);
export const inputs: InferInput<typeof Event>[] = events;

// Types that are spelled without what the compiler now knows of how columns are stored.
let dataset = await openDataset('a', { schema: Event, int64: 'number' });
export const spelled: Dataset<Infer<typeof Event, { int64: 'number' }>> = dataset;
dataset = spelled;
export const group: RowGroup<Infer<typeof Event, { int64: 'number' }>> = dataset.rowGroups[0];
export const bound = (await dataset.read.bind(dataset)({ limit: 1 })).toRows()[0].x + 1;
let table = await readParquet('a', { schema: Event });
table = Table.concat(table, table);
table = {} as Table<Event>;
export const wider: [Table<Event>, Table<Row>, Table<unknown>, Table<{ x: number }>] = [table, table, table, table];
let vector = table.column('x');
vector = table.column('7' as never) as Vector<number>;
export const numbers: [Vector<number>, Vector, TypedArray] = [vector, vector, vector.toTypedArray()];
export const cast = (await readParquet('a')).column('x').toTypedArray() as Float64Array;
let type = t.int32();
type = t.float64();
export const types: ColumnType<'number'>[] = [type, t.int8()];
let codec = perColumn({ byName: { a: 'zstd' } });
codec = perColumn({ byName: { b: 'zstd' } });
export const codecs = [codec];

// Arrow.
scanArrow('a', {} as ScanArrowOptions);
scanArrow<Event>('a', { columns: ['id'], filter: { id: 1n } });
scanArrow(dataset, { columns: ['id'] });
export const batches = <R>(from: Dataset<R>, options: ScanArrowOptions<R>) => scanArrow(from, options);
export const untyped: arrow.Table = toArrow(table);
export const child = toArrow(table).getChild(name)?.get(0).anything;
export const mapped: arrow.Table[] = [table].map((one) => toArrow(one, { dictionaries: flag }));
