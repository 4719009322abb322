import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as flechette from '@uwdata/flechette';
import * as arrow from 'apache-arrow';
import { table as arqueroTable } from 'arquero';
import { describe, expect, onTestFinished, test } from 'vitest';
import { fromArrow, fromArrowSchema, toArrow } from '../../src/arrow.ts';
import { encodeParquet, readParquet, Table, writeDataset } from '../../src/index.ts';
import { writeCsv } from '../../src/text.ts';
import { duckdb, duckdbRows } from '../support/duckdb.js';
import { failureOf } from '../support/failure.js';
import { Seeded } from '../support/seeded.js';
import { contentsOf, LEAF_TYPES, randomField, randomTable } from './values.js';

const { columnFromArray, field, float64, int32, tableFromArrays, tableFromColumns, utf8 } = flechette;

const EXTRACTIONS = [
  {},
  { useBigInt: true, useDate: true, useDecimalInt: true, useMap: true, useProxy: true },
  { useBigIntTimestamp: true },
];
const throughParquet = async (data) => readParquet(await encodeParquet(data));
const valuesOf = (column) =>
  fromArrow(tableFromColumns({ x: column }))
    .column('x')
    .toArray();

describe('a table that flechette reads from IPC is what Arrow JS has', () => {
  const viaIpc = (table, options) => flechette.tableFromIPC(arrow.tableToIPC(table), options);

  /** Arrow JS cuts off some of the views of a slice as it writes IPC, and the random tables are slices. */
  const hasViews = (type) => String(type).includes('View');

  test.each([new arrow.Utf8View(), new arrow.BinaryView()])('for %s', async (type) => {
    const texts = ['', null, 'twelve bytes', 'thirteen byte', 'é😀'.repeat(9)];
    const values = arrow.DataType.isUtf8View(type)
      ? texts
      : texts.map((text) => (text === null ? null : Buffer.from(text)));
    const batch = new arrow.Table({ x: arrow.vectorFromArray(values, type) });
    const table = batch.concat(batch);
    expect(contentsOf(toArrow(await throughParquet(viaIpc(table))))).toEqual(contentsOf(table));
  });

  test.each(LEAF_TYPES.filter((type) => !hasViews(type)).map((type) => [String(type), type]))(
    'for %s',
    async (_, type) => {
      const table = randomTable(new Seeded(1), [new arrow.Field('x', type, true)], [20, 9, 17]);
      for (const options of EXTRACTIONS)
        expect(contentsOf(toArrow(fromArrow(viaIpc(table, options))))).toEqual(contentsOf(table));
      expect(contentsOf(toArrow(await throughParquet(viaIpc(table))))).toEqual(contentsOf(table));
    },
  );

  test('for any schema, values and batches', async () => {
    let compared = 0;
    for (let seed = 0; seed < 150; seed++) {
      const random = new Seeded(seed);
      const fields = ['x', 'y', 'z'].map((name) => randomField(random, name, 3));
      const lengths = Array.from({ length: random.below(4) }, () => random.below(20));
      const table = randomTable(random, fields, lengths);
      if (fields.some(hasViews)) continue;
      let given;
      try {
        given = viaIpc(table, random.pick(EXTRACTIONS));
      } catch (error) {
        // flechette makes values of a dictionary's entries as it reads, and refuses those past 2^53.
        if (/BigInt exceeds/.test(error.message)) continue;
        throw error;
      }
      expect(contentsOf(toArrow(await throughParquet(given))), `seed ${seed}`).toEqual(contentsOf(table));
      compared++;
    }
    expect(compared).toBeGreaterThan(100);
  });

  test('with its metadata, extension types and field ids', async () => {
    const named = (name) =>
      new Map([
        ['ARROW:extension:name', name],
        ['PARQUET:field_id', '7'],
      ]);
    const point = Uint8Array.from(Buffer.from('0101000000000000000000f03f0000000000000040', 'hex'));
    const schema = new arrow.Schema(
      [new arrow.Field('place', new arrow.BinaryView(), true, named('geoarrow.wkb'))],
      new Map([['owner', 'é']]),
    );
    const { batches } = new arrow.Table({ place: arrow.vectorFromArray([point, null], new arrow.BinaryView()) });
    const table = new arrow.Table(schema, [new arrow.RecordBatch(schema, batches[0].data)]);
    const read = await throughParquet(viaIpc(table, { useGeoJSON: true }));
    expect(read.metadata.owner).toBe('é');
    expect(read.column('place').field).toMatchObject({ type: { kind: 'geometry' }, fieldId: 7 });
    expect([...toArrow(read).getChild('place')]).toEqual([point, null]);
  });
});

describe('a table that flechette builds', () => {
  const day = new Date('1969-12-31');
  const bytes = Uint8Array.of(0, 255);
  const CASES = [
    ['null', flechette.nullType(), [null, null]],
    ['bool', flechette.bool(), [true, false]],
    ['int8', flechette.int8(), [-128, 127]],
    ['uint32', flechette.uint32(), [0, 2 ** 32 - 1]],
    ['int64', flechette.int64(), [-(2n ** 63n), 2n ** 53n + 1n]],
    ['uint64', flechette.uint64(), [0n, 2n ** 64n - 1n]],
    ['float16', flechette.float16(), [1.5, -0.25]],
    ['float64', float64(), [Number.NaN, 1e300]],
    ['large text', flechette.largeUtf8(), ['', 'é😀']],
    ['bytes', flechette.binary(), [bytes, bytes.slice(1)]],
    ['fixed bytes', flechette.fixedSizeBinary(2), [bytes, bytes]],
    ['decimal32', flechette.decimal32(9, 2), [125n, -300n], ['1.25', '-3.00']],
    ['decimal64', flechette.decimal64(18, 2), [1n, -125n], ['0.01', '-1.25']],
    ['decimal128', flechette.decimal128(38, 2), [10n ** 38n - 1n, -1n], [`${'9'.repeat(36)}.99`, '-0.01']],
    ['decimal256', flechette.decimal256(50, 0), [-(10n ** 49n), 1n], [`-1${'0'.repeat(49)}`, '1']],
    ['days', flechette.dateDay(), [day, day]],
    ['days in milliseconds', flechette.dateMillisecond(), [day, day]],
    ['timestamps', flechette.timestamp(flechette.TimeUnit.MICROSECOND, 'UTC'), [new Date(-1), day]],
    ['durations', flechette.duration(), [1n, -2n]],
    ['a dictionary', flechette.dictionary(utf8(), flechette.uint8()), ['a', 'b']],
    ['a dictionary of lists', flechette.dictionary(flechette.list(int32())), [[1, 2], []]],
    ['lists', flechette.list(flechette.dictionary(utf8())), [['a', null], []]],
    ['large lists', flechette.largeList(utf8()), [['a', 'b'], []]],
    [
      'lists of a fixed size',
      flechette.fixedSizeList(int32(), 2),
      [
        [1, null],
        [3, 4],
      ],
    ],
    [
      'structs',
      flechette.struct({ a: int32(), b: utf8() }),
      [
        { a: 1, b: null },
        { a: null, b: 'x' },
      ],
    ],
    [
      'maps',
      flechette.map(int32(), utf8()),
      [
        new Map([
          [1, 'a'],
          [2, null],
        ]),
        new Map(),
      ],
    ],
    ['runs', flechette.runEndEncoded(int32(), utf8()), ['a', 'b']],
    ['runs with 64-bit ends', flechette.runEndEncoded(flechette.int64(), flechette.bool()), [true, false]],
    [
      'runs of structs',
      flechette.runEndEncoded(flechette.int16(), flechette.struct({ a: int32() })),
      [{ a: 1 }, { a: 2 }],
    ],
    [
      'lists of runs',
      flechette.list(flechette.runEndEncoded(int32(), float64())),
      [
        [1, 1, 2],
        [2, null],
      ],
    ],
  ];
  const spread = ([a, b]) => [a, a, null, b, a, b, b, null];

  test.each(CASES.map(([name, type, values, expected = values]) => ({ name, type, values, expected })))(
    'keeps $name',
    async ({ type, values, expected }) => {
      for (const options of [{}, { maxBatchRows: 4, ...EXTRACTIONS[1] }]) {
        const table = tableFromArrays({ x: spread(values) }, { types: { x: type }, useBigInt: true, ...options });
        expect((await throughParquet(table)).column('x').toArray()).toEqual(spread(expected));
      }
      const empty = await throughParquet(tableFromArrays({ x: [] }, { types: { x: type } }));
      expect([empty.numRows, empty.schema.columns]).toEqual([
        0,
        fromArrowSchema({ fields: [field('x', type)] }).columns,
      ]);
    },
  );

  test('keeps text in lists of a fixed size, but refuses what flechette garbles after a null list', () => {
    const of = (...lists) => columnFromArray(lists, flechette.fixedSizeList(utf8(), 2));
    expect(valuesOf(of(null, ['a', 'b'], null))).toEqual([null, ['a', 'b'], null]);
    const garbled = of(['a', 'b'], null, ['c', 'd']);
    expect(garbled.at(2)).toEqual(['abc', 'd']);
    expect(failureOf(() => valuesOf(garbled))).toMatchObject({ code: 'ARGUMENT', column: 'x' });
  });

  test('keeps a column of runs as a plain one, not as a dictionary', async () => {
    const table = tableFromArrays({ x: ['a', 'a'] }, { types: { x: flechette.runEndEncoded(int32(), utf8()) } });
    expect(String(toArrow(await throughParquet(table)).schema.fields[0].type)).toBe('Utf8');
  });

  test('may have columns that are cut at different rows, or no rows, or no columns', async () => {
    const a = columnFromArray(Int32Array.of(1, 2, 3), undefined, { maxBatchRows: 2 });
    const table = tableFromColumns({ a, b: columnFromArray(['x', 'y', 'z']) });
    const rows = ['x', 'y', 'z'].map((b, i) => ({ a: i + 1, b }));
    expect(await duckdbRows(await encodeParquet(table))).toEqual(rows);
    expect(
      toArrow(fromArrow(table))
        .toArray()
        .map((row) => row.toJSON()),
    ).toEqual(rows);
    expect(fromArrow(tableFromArrays({ x: new Int32Array(0) })).numRows).toBe(0);
    expect(fromArrow(tableFromArrays({})).toRows()).toEqual([]);
  });

  test('shares its numbers with the Table', () => {
    const x = Float64Array.of(1, 2);
    expect(fromArrow(tableFromArrays({ x })).column('x').toTypedArray().buffer).toBe(x.buffer);
  });
});

describe.each([
  { name: 'list views', make: flechette.listView, Offsets: Int32Array, as: Number },
  { name: 'large list views', make: flechette.largeListView, Offsets: BigInt64Array, as: BigInt },
])('$name', ({ make, Offsets, as }) => {
  function views(offsets, sizes) {
    const type = make(utf8());
    const batch = new (flechette.batchType(type))({
      type,
      length: 5,
      nullCount: 1,
      validity: Uint8Array.of(0b11011),
      offsets: Offsets.from(offsets, as),
      sizes: Offsets.from(sizes, as),
      children: columnFromArray(['a', null, 'c', 'd'], utf8()).data,
    });
    return new flechette.Column([batch]);
  }

  test('may overlap and lie in any order', async () => {
    const table = tableFromColumns({ x: views([2, 0, 1, 4, 1], [2, 3, 2, 0, 1]) });
    expect(await duckdbRows(await encodeParquet(table))).toEqual(table.toArray());
    expect(String(toArrow(await throughParquet(table)).schema.fields[0].type)).toBe('List<Utf8>');
  });

  test.each([
    [3, 2],
    [-1, 1],
    [0, -1],
  ])('are refused at %i with the size %i', (offset, size) => {
    const failure = failureOf(() => valuesOf(views([offset, 0, 0, 0, 0], [size, 0, 0, 0, 0])));
    expect(failure).toMatchObject({ code: 'ARGUMENT', column: 'x' });
  });
});

describe("flechette's data is taken", () => {
  const rows = [
    { id: 1, city: 'Oslo', score: 0.5 },
    { id: -2, city: null, score: null },
  ];
  const table = arqueroTable({ id: [1, -2], city: ['Oslo', null], score: [0.5, null] }).toArrow();
  const columns = Object.fromEntries(table.names.map((name) => [name, table.getChild(name)]));

  test.each([
    { name: "as Arquero's table", data: table, expected: rows },
    { name: 'as a series of tables', data: [table, table], expected: [...rows, ...rows] },
    { name: 'as a record of columns', data: columns, expected: rows },
    { name: 'by Table.fromColumns', data: Table.fromColumns(columns), expected: rows },
    {
      name: 'from its CommonJS build',
      data: createRequire(import.meta.url)('@uwdata/flechette').tableFromIPC(flechette.tableToIPC(table, {})),
      expected: rows,
    },
  ])('$name', async ({ data, expected }) => {
    expect(await duckdbRows(await encodeParquet(data))).toEqual(expected);
  });

  test('by the writers of datasets and of text', async () => {
    const directory = mkdtempSync(join(tmpdir(), 'herringbone-flechette-'));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    await writeDataset(join(directory, 'lake'), table, { partitionBy: ['id'] });
    await writeCsv(join(directory, 'rows.csv'), table);
    for (const path of ['lake/*/*.parquet', 'rows.csv']) {
      const query = `SELECT id::INTEGER AS id, city, score FROM '${join(directory, path)}' ORDER BY id DESC`;
      expect(await duckdb(query)).toEqual(rows);
    }
  });

  test('with the Arrow types of its columns', async () => {
    const time = columnFromArray([0], flechette.timestamp(flechette.TimeUnit.SECOND, 'Asia/Kathmandu'));
    const { fields } = toArrow(await throughParquet({ time })).schema;
    expect(String(fields[0].type)).toBe('Timestamp<SECOND, Asia/Kathmandu>');
  });
});

describe("flechette's data is refused", () => {
  const runs = (...ends) => {
    const column = columnFromArray(['a', 'a', 'b'], flechette.runEndEncoded(int32(), utf8()));
    column.data[0].children[0].values.set(ends);
    return tableFromColumns({ x: column });
  };
  const union = flechette.union(flechette.UnionMode.Dense, [int32()], null, () => 0);
  const pair = [columnFromArray([1, 2]), columnFromArray([1])];

  test.each([
    {
      name: 'for a union',
      table: tableFromArrays({ x: [1] }, { types: { x: union } }),
      code: 'UNSUPPORTED',
      text: 'type Union',
    },
    { name: 'for runs that end early', table: runs(1, 2), code: 'ARGUMENT', text: 'malformed' },
    { name: 'for runs out of order', table: runs(2, 1), code: 'ARGUMENT', text: 'malformed' },
    {
      name: 'for columns of different lengths',
      table: new flechette.Table({ fields: ['w', 'x'].map((name, i) => field(name, pair[i].type)) }, pair),
      code: 'ARGUMENT',
      text: 'differ in length',
    },
  ])('$name', ({ table, code, text }) => {
    expect(failureOf(() => fromArrow(table))).toMatchObject({
      code,
      column: 'x',
      message: expect.stringContaining(text),
    });
  });
});
