import * as arrow from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { fromArrow, toArrow } from '../../src/arrow.js';
import { encodeParquet, readParquet, schema, Table, t, writeDataset } from '../../src/index.js';
import { duckdb, withDuckdbFile } from '../support/duckdb.js';
import { failureOf } from '../support/failure.js';
import { fixtureBytes } from '../support/fixtures.js';
import { newRoot } from '../support/trees.js';

const Trip = schema({
  id: t.int64().id(1),
  at: t.timestamp('ns').id(2),
  city: t.string().optional().id(3),
  tags: t.list(t.string()),
  place: t.struct({ zone: t.int8() }).optional(),
});
const ROWS = [
  { id: 2n ** 60n + 1n, at: 1_000_000_001n, city: 'Oslo', tags: ['a'], place: { zone: 0 } },
  { id: 2n, at: 1_000_000_003n, city: null, tags: [], place: null },
  { id: 3n, at: 1_000_000_002n, city: 'Lima', tags: ['a', 'b'], place: { zone: -1 } },
];
const bytes = await encodeParquet(ROWS, {
  schema: Trip,
  metadata: { owner: 'ops' },
  columnMetadata: { at: { u: 'ns' } },
});
const trips = await readParquet(bytes, { timestamps: { at: 'bigint' } });
const idsOf = (table) => table.schema.fields.map(({ name, fieldId }) => [name, fieldId]);
const bufferOf = (table, name) => table.column(name).chunks[0].values.buffer;

describe('a table that is made of another', () => {
  test.each([
    ['filter', (table) => table.filter({ id: { $ne: 2n } }), [0, 2]],
    ['sortBy', (table) => table.sortBy('at'), [0, 2, 1]],
    ['take', (table) => table.take([2n, 0, 2]), [2, 0, 2]],
    ['a filter without a match', (table) => table.filter({ city: 'Rome' }), []],
    ['take without an index', (table) => table.take([]).sortBy('city').filter({}), []],
  ])('by %s keeps its schema, metadata and representations', (_, change, rows) => {
    const changed = change(trips);
    expect(changed.toRows()).toEqual(rows.map((row) => ROWS[row]));
    expect(String(changed.schema)).toBe(String(trips.schema));
    expect([changed.metadata, changed.column('at').metadata]).toEqual([{ owner: 'ops' }, { u: 'ns' }]);
    expect(trips.toRows()).toEqual(ROWS);
  });

  test.each([
    ['a filter that keeps a run', (table) => table.filter({ id: { $lt: 9n } })],
    ['take of a run', (table) => table.take([1, 2])],
    ['sortBy of sorted rows', (table) => table.slice(1).sortBy('id')],
    [
      'rename, drop and withColumns',
      (table) =>
        table
          .rename({ city: 'c' })
          .drop('at')
          .withColumns({ x: [1, 2, 3] }),
    ],
  ])('by %s shares its buffers', (_, change) => expect(bufferOf(change(trips), 'id')).toBe(bufferOf(trips, 'id')));

  test('does not answer from the statistics of rows that are gone', () => {
    expect(
      trips
        .filter({ id: { $lt: 9n } })
        .column('id')
        .max(),
    ).toBe(3n);
    expect(trips.take([1, 1, 1]).column('id').max()).toBe(2n);
  });

  test("gives vectors that show nothing of the table's metadata", () => {
    expect(Object.keys(trips.column('id'))).toEqual(['type', 'length', 'nullCount', 'chunks', 'metadata']);
  });

  test('keeps its rows when it has no column', () => {
    const bare = trips.drop(trips.columnNames);
    expect([bare.numRows, bare.filter({}).numRows, bare.take([1, 0]).numRows]).toEqual([3, 3, 2]);
    expect(bare.withColumns({ a: [1, 2, 3] }).toColumns()).toEqual({ a: [1, 2, 3] });
  });

  test('takes a required field below a null struct for null', () => {
    const built = Table.fromRows(ROWS, { schema: Trip });
    expect(built.filter({ 'place.zone': 0 }).numRows).toBe(1);
    expect(built.filter({ 'place.zone': null }).column('id').toArray()).toEqual([2n]);
  });

  test('compares a partition key of true and false with booleans, as a scan does', async () => {
    const root = newRoot();
    await writeDataset(`${root}/ok=true`, [{ id: 1 }]);
    await writeDataset(`${root}/ok=False`, [{ id: 2 }]);
    const table = (await readParquet(root)).rename({ ok: 'fine' }).sortBy('id');
    expect(Table.concat(table, table).filter({ fine: false }).column('id').toArray()).toEqual([2, 2]);
  });

  test('keeps the categories of several chunks in their order', async () => {
    const table = await readParquet(fixtureBytes('cases/pyarrow-categories.parquet'));
    const [name] = table.columnNames.filter((each) => table.column(each).chunks[0].dictionary?.offsets);
    const categories = (of) => [...toArrow(of).getChild(name).data[0].dictionary];
    const twice = Table.concat(table, await readParquet(fixtureBytes('cases/pyarrow-categories.parquet')));
    expect(categories(twice.take([table.numRows + 1, 0]))).toEqual(categories(table));
  });
});

describe('rename', () => {
  test('keeps places, field ids and representations, and can swap names', async () => {
    const renamed = trips.rename({ id: 'at', at: 'id', city: '__proto__' });
    expect(renamed.column('id').toArray()).toEqual(ROWS.map(({ at }) => at));
    const sql = (path) => duckdb(`SELECT name, field_id FROM parquet_schema(${path}) WHERE field_id > 0`);
    expect(await withDuckdbFile(await encodeParquet(renamed), sql)).toEqual([
      { name: 'at', field_id: 1n },
      { name: 'id', field_id: 2n },
      { name: '__proto__', field_id: 3n },
    ]);
  });

  test('leaves alone a column that is named like a method of all objects', () => {
    const table = Table.fromColumns({ constructor: [1], b: [2] });
    expect(table.rename({ b: 'c' }).columnNames).toEqual(['constructor', 'c']);
  });
});

describe('withColumns', () => {
  test('adds at the end, and replaces in place', () => {
    const changed = trips.withColumns(
      { day: ['2026-01-31', null, 0], at: Int8Array.of(7, 8, 9) },
      { types: { day: t.date().optional() } },
    );
    expect(changed.columnNames).toEqual([...trips.columnNames, 'day']);
    expect(changed.select('at', 'day').toColumns()).toEqual({
      at: [7, 8, 9],
      day: [new Date('2026-01-31'), null, new Date(0)],
    });
  });

  test('converts a column exactly, or not at all', () => {
    const convert = (type) => trips.withColumns({ id: trips.column('id') }, { types: { id: type } });
    expect(convert(t.decimal(20, 0)).column('id').get(0)).toBe('1152921504606846977');
    expect(failureOf(() => convert(t.int32()))).toMatchObject({ code: 'VALUE', column: 'id', row: 0 });
  });

  test('gives a column of a declared type its usual values', () => {
    expect(
      trips
        .withColumns({ at: trips.column('at') }, { types: { at: t.timestamp('ns') } })
        .column('at')
        .get(0),
    ).toEqual(new Date(1000));
  });

  test("clears the ids within a struct's copy", () => {
    const table = Table.fromColumns({ s: [{ p: 1 }] }, { types: { s: t.struct({ p: t.int32().id(3) }).id(2) } });
    expect(table.withColumns({ c: table.column('s') }).schema.leaves.map(({ fieldId }) => fieldId)).toEqual([
      3,
      undefined,
    ]);
  });

  test('leaves a field id with the column, and gives no two columns one', () => {
    const own = trips.select('id', 'at');
    expect(
      idsOf(own.withColumns({ at: own.column('id'), copy: own.column('id'), city: trips.column('city') })),
    ).toEqual([
      ['id', 1],
      ['at', 2],
      ['copy', undefined],
      ['city', 3],
    ]);
    expect(idsOf(own.withColumns({ at: [1, 2, 3] }, { types: { at: t.int8().id(9) } }))[1]).toEqual(['at', 9]);
  });
});

describe("the Arrow types that Parquet's lack", () => {
  const counts = (type) => arrow.makeVector(arrow.makeData({ type, data: BigInt64Array.of(1n, 2n) }));
  const [seconds, nanos] = [counts(new arrow.DurationSecond()), counts(new arrow.DurationNanosecond())];
  const table = fromArrow(new arrow.Table({ a: seconds, b: nanos }));
  const plain = BigInt64Array.of(5n, 6n);

  test.each([
    ['follow a swap', (from) => from.rename({ a: 'b', b: 'a' }), 'b: Duration<SECOND>, a: Duration<NANOSECOND>'],
    ['follow a copy', (from) => from.withColumns({ b: from.column('a') }), 'a: Duration<SECOND>, b: Duration<SECOND>'],
    ['go with the values', (from) => from.withColumns({ a: plain }), 'a: Int64, b: Duration<NANOSECOND>'],
    ['do not pass to a new column', (from) => from.drop('a', 'b').withColumns({ a: plain }), 'a: Int64'],
    ['do not pass to a renamed column', (from) => from.drop('a').rename({ b: 'a' }), 'a: Duration<NANOSECOND>'],
    ['come with a vector', (from) => from.drop('b').withColumns({ a: nanos }), 'a: Duration<NANOSECOND>'],
    [
      'come from another table',
      (from) => from.drop('a').withColumns({ b: from.take([1, 0]).column('a') }),
      'b: Duration<SECOND>',
    ],
    [
      'come with a part of a column',
      (from) => Table.fromColumns({ c: from.column('a').slice(1) }),
      'c: Duration<SECOND>',
    ],
    ['come with fromColumns', () => Table.fromColumns({ c: seconds }), 'c: Duration<SECOND>'],
  ])('%s', async (_, change, expected) => {
    const changed = change(table);
    for (const each of [changed, await readParquet(await encodeParquet(changed))])
      expect(toArrow(each).schema.fields.join(', ')).toBe(expected);
  });
});

describe("other tools' metadata", () => {
  const described = (metadata) => Table.fromColumns({ shape: [Uint8Array.of(1)], box: [{ xmin: 1 }] }, { metadata });

  test("GeoParquet's follows a column and its covering", () => {
    const geo = (name, box) => ({
      primary_column: name,
      columns: { [name]: { encoding: 'WKB', geometry_types: [], covering: { bbox: { xmin: [box, 'xmin'] } } } },
    });
    const table = described({ geo: JSON.stringify(geo('shape', 'box')) });
    expect(JSON.parse(table.rename({ shape: 'g', box: 'b' }).metadata.geo)).toEqual(geo('g', 'b'));
    expect(table.withColumns({ shape: ['text'] }).metadata).toEqual({});
  });

  test('a pandas RangeIndex goes when rows move, even by way of Arrow or in the same number', async () => {
    const range = { kind: 'range', name: null, start: 10, stop: 12, step: 1 };
    const metadata = { pandas: JSON.stringify({ index_columns: [range], columns: [] }) };
    const file = await encodeParquet({ a: [1, 2] }, { metadata });
    const table = await readParquet(file);
    const indexOf = async (data) =>
      JSON.parse((await readParquet(await encodeParquet(data))).metadata.pandas).index_columns;
    expect(await indexOf(table.rename({ a: 'b' }))).toEqual([range]);
    expect(await indexOf(toArrow(table.take([1, 0])))).toEqual([]);
    expect(await indexOf(toArrow(Table.concat(table.slice(1), table.slice(0, 1))))).toEqual([]);
    expect(await indexOf(await readParquet([file, file.slice()], { filter: { a: 2 } }))).toEqual([]);
  });

  test("Spark's follows a column, and an Avro schema goes", () => {
    const key = 'org.apache.spark.sql.parquet.row.metadata';
    const spark = (name) => JSON.stringify({ type: 'struct', fields: [{ name, type: 'binary' }] });
    const table = described({ [key]: spark('shape'), 'parquet.avro.schema': '{}' });
    expect(table.rename({ shape: 'g' }).metadata).toEqual({ [key]: spark('g') });
    expect(table.rename({}).metadata).toEqual(table.metadata);
  });
});

describe('a wrong argument', () => {
  test.each([
    [() => trips.filter((row) => row.id), /must be an object such as/],
    [() => trips.filter(), /must be an object such as/],
    [() => trips.filter({ cty: 'a' }), /Did you mean "city"/],
    [() => trips.filter({ id: { $startsWith: '1' } }), /is for text and bytes, but this is int64/],
    [() => trips.filter({ tags: { $startsWith: 'a' } }), /is for text and bytes/],
    [() => trips.filter({ tags: 'a' }), /use \$includes/],
    [() => trips.filter({ tags: { $includes: 1 } }), /compares string with/],
    [() => trips.filter({ city: { $includes: null } }), /Give well-formed text/],
    [() => trips.filter({ city: { $startsWith: '\ud83d' } }), /Give well-formed text/],
    [() => trips.filter({ city: { $includes: /a/ } }), /Give well-formed text/],
    [() => trips.sortBy([]), /is empty/],
    [() => trips.sortBy('tags'), /no order/],
    [() => trips.sortBy({ column: 'id', desc: true }), /Unknown option/],
    [() => trips.take([3]), /has 3 rows\. Give indexes from 0 to 2/],
    [() => trips.take([-1]), /from 0 to 2/],
    [() => trips.take([2 ** 32]), /from 0 to 2/],
    [() => trips.take([0.5]), /whole number/],
    [() => trips.take([null]), /whole number/],
    [() => trips.take('1'), /array of whole numbers/],
    [() => trips.take(new DataView(new ArrayBuffer(4))), /array of whole numbers/],
    [() => trips.drop('cty'), /Did you mean "city"/],
    [() => trips.rename({ cty: 'a' }), /Did you mean "city"/],
    [() => trips.rename({ city: 'id' }), /two columns the name "id"/],
    [() => trips.rename({ city: 'a', id: 'a' }), /two columns the name "a"/],
    [() => trips.rename({ city: 1 }), /rename/],
    [() => trips.withColumns({ a: [1] }), /1 values, but the table has 3 rows/],
    [() => trips.withColumns({ a: 1 }), /must be an array.* Give it a value for each row/],
    [() => trips.withColumns({}, { types: { city: t.string().optional() } }), /give table\.column\("city"\)/],
    [() => trips.withColumns({ a: [1, 2, 3] }, { types: { a: t.int8().id(1) } }), /that "id" has too/],
    [() => trips.sortBy('id', 'at'), /Give several keys in an array/],
    [() => trips.withColumns({ a: [1, 2, 3] }, { schema: Trip }), /Unknown option/],
  ])('is refused in %s', (call, message) => expect(failureOf(call).message).toMatch(message));
});
