import { deepStrictEqual } from 'node:assert';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { toArrow } from '../../src/arrow.ts';
import { encodeParquet, openDataset, perColumn, readParquet, Table, t, writeDataset } from '../../src/index.ts';
import { assertTablesEqual } from '../../src/testing.ts';
import { writeCsv, writeJson } from '../../src/text.ts';
import { duckdbFile } from '../storage/files.js';
import { duckdb, duckdbRows, withDuckdbFile } from '../support/duckdb.js';
import { failureOf } from '../support/failure.js';

const TYPED = { lists: 'typed' };

const ELEMENTS = [
  { sql: 'TINYINT', kind: Int8Array, last: '-128' },
  { sql: 'SMALLINT', kind: Int16Array, last: '-32768' },
  { sql: 'INTEGER', kind: Int32Array, last: '-2147483648' },
  { sql: 'BIGINT', kind: BigInt64Array, last: '-9223372036854775808' },
  { sql: 'UTINYINT', kind: Uint8Array, last: '255' },
  { sql: 'USMALLINT', kind: Uint16Array, last: '65535' },
  { sql: 'UINTEGER', kind: Uint32Array, last: '4294967295' },
  { sql: 'UBIGINT', kind: BigUint64Array, last: '18446744073709551615' },
  { sql: 'FLOAT', kind: Float32Array, last: '0.1' },
  { sql: 'DOUBLE', kind: Float64Array, last: 'NaN' },
];

/** Null lists, empty ones, and others of several lengths. */
const listsOf = ({ sql, last }, count) => `
  SELECT i::INTEGER AS id, CASE WHEN i % 7 = 3 THEN NULL WHEN i % 7 = 5 THEN []
    ELSE list_append(range(i % 90, i % 90 + i % 4)::${sql}[], '${last}'::${sql}) END AS v
  FROM range(${count}) AS r(i)`;

const read = async (select, options) => readParquet((await duckdbFile(select)).bytes, { ...TYPED, ...options });
const typesOf = (file) =>
  withDuckdbFile(file, async (path) => (await duckdb(`DESCRIBE FROM ${path}`)).map((row) => row.column_type));

function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'herringbone-lists-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  return directory;
}

describe.each(ELEMENTS)('a list of $sql', (element) => {
  const typed = (rows) => rows.map(({ id, v }) => ({ id, v: v && element.kind.from(v) }));

  test.each([
    { name: 'plain', setting: 'DICTIONARY_SIZE_LIMIT 0' },
    { name: 'in a dictionary', setting: 'DICTIONARY_SIZE_LIMIT 1000' },
  ])('is a typed array, however it is reached: $name', async ({ setting }) => {
    const { bytes, rows } = await duckdbFile(listsOf(element, 2300), setting, 'ROW_GROUP_SIZE 2048');
    const expected = typed(rows);
    const lists = expected.map(({ v }) => v);
    const unaligned = new Uint8Array(bytes.length + 1).subarray(1);
    unaligned.set(bytes);
    const table = await readParquet(unaligned, TYPED);
    const vector = table.column('v');
    deepStrictEqual(table.toRows(), expected);
    deepStrictEqual(vector.toArray(), lists);
    deepStrictEqual([...vector.slice(2001, 2100)], lists.slice(2001, 2100));
    for (const i of [0, 3, 5, 2047, 2048, 2299]) deepStrictEqual(vector.get(i), lists[i]);
    const some = await readParquet(bytes, { ...TYPED, filter: { id: { $in: [1, 3, 5, 900, 2200] } }, offset: 1 });
    deepStrictEqual(
      some.toRows(),
      [3, 5, 900, 2200].map((i) => expected[i]),
    );
  });

  test('is written back with its element type, from an array or a stream of rows', async () => {
    const { bytes, rows } = await duckdbFile(listsOf(element, 100));
    const dataset = await openDataset(bytes, TYPED);
    const table = await dataset.read();
    for (const data of [table.toRows(), table.toRows().values(), table.toColumns(), dataset.rows()]) {
      const file = await encodeParquet(data);
      expect((await typesOf(file))[1]).toBe(`${element.sql}[]`);
      expect(await duckdbRows(file)).toEqual(rows);
    }
  });

  test('is shown, compared and converted as it is without the option', async () => {
    const { bytes } = await duckdbFile(listsOf(element, 8));
    const [table, plain] = [await readParquet(bytes, TYPED), await readParquet(bytes)];
    expect(table.toJSON()).toEqual(plain.toJSON());
    expect(toArrow(table).toString()).toBe(toArrow(plain).toString());
    await assertTablesEqual(table, plain);
    await assertTablesEqual(Table.fromRows(table.toRows(), { types: { id: t.int32() } }), plain);
    for (const write of [writeCsv, writeJson]) {
      const texts = [];
      for (const data of [plain, table, table.toRows()]) {
        const parts = [];
        await write(new WritableStream({ write: (part) => void parts.push(Buffer.from(part)) }), data);
        texts.push(Buffer.concat(parts).toString());
      }
      expect(texts).toEqual([texts[0], texts[0], texts[0]]);
    }
  });
});

describe("lists: 'typed'", () => {
  test('gives float16 as a Float32Array', async () => {
    const file = await encodeParquet([{ v: [1.5, -65504, 2 ** -24] }, { v: [] }], {
      types: { v: t.list(t.float16()) },
    });
    const expected = (await duckdbRows(file)).map(({ v }) => ({ v: Float32Array.from(v) }));
    deepStrictEqual((await readParquet(file, TYPED)).toRows(), expected);
  });

  test.each(['BIGINT', 'UBIGINT'])(
    "gives %s as a Float64Array with int64: 'number', where that is exact",
    async (sql) => {
      const select = `SELECT unnest([[1, 9007199254740991], [9007199254740993]]::${sql}[][]) AS v`;
      const table = await read(select, { int64: 'number' });
      deepStrictEqual(table.column('v').get(0), Float64Array.of(1, 2 ** 53 - 1));
      expect(failureOf(() => table.toRows())).toMatchObject({ code: 'VALUE', column: 'v', row: 1 });
    },
  );

  test('leaves other lists as arrays', async () => {
    const { bytes } = await duckdbFile(`SELECT [true] AS a, [1.5::DECIMAL(4, 1), NULL] AS b, [DATE '2026-01-31'] AS c,
      [TIME '12:00'] AS d, [TIMESTAMP '2026-01-31'] AS e, ['x'] AS f, [{ n: 1 }] AS g, [1, 2]::VARIANT AS h`);
    const options = { dates: 'number', timestamps: 'bigint', decimals: 'number' };
    const [row] = await readParquet(bytes, { ...options, ...TYPED });
    expect(Object.values(row).filter((value) => !Array.isArray(value))).toEqual([]);
  });

  const NESTED = `SELECT [[1, 2], NULL, []] AS grid, { a: [0.5::FLOAT], b: [3] } AS point, MAP { 'k': [4::UTINYINT] } AS tags`;

  test('applies at any depth, and such rows are written back as they were', async () => {
    const { bytes, rows } = await duckdbFile(NESTED);
    const found = (await readParquet(bytes, TYPED)).toRows();
    deepStrictEqual(found, [
      {
        grid: [Int32Array.of(1, 2), null, Int32Array.of()],
        point: { a: Float32Array.of(0.5), b: Int32Array.of(3) },
        tags: new Map([['k', Uint8Array.of(4)]]),
      },
    ]);
    const file = await encodeParquet(found);
    expect([await typesOf(file), await duckdbRows(file)]).toEqual([await typesOf(bytes), rows]);
  });

  test.each([
    { lists: { 'point.a': 'typed' } },
    { lists: { point: 'typed', 'point.b': 'array' } },
    { lists: perColumn({ byType: { float32: 'typed' } }) },
  ])('can be set for a column, a field or a type: %j', async (options) => {
    const [{ grid, point }] = await read(NESTED, options);
    deepStrictEqual([grid[0], point], [[1, 2], { a: Float32Array.of(0.5), b: [3] }]);
  });

  test.each([{ lists: 'typo' }, { lists: { nowhere: 'typed' } }])('refuses %j', async (options) => {
    await expect(read(NESTED, options)).rejects.toMatchObject({ code: 'ARGUMENT' });
  });

  test.each(['FLOAT', 'BIGINT'])(
    'refuses a null element of %s in its row only, with advice that works',
    async (sql) => {
      const select = `SELECT { v: [i % 3, CASE WHEN i != 2500 THEN 1 END]::${sql}[] } AS s FROM range(3000) AS r(i)`;
      const { bytes, rows } = await duckdbFile(select, 'ROW_GROUP_SIZE 2048');
      const table = await readParquet(bytes, { ...TYPED, int64: 'number' });
      const error = failureOf(() => table.toRows());
      expect(error).toMatchObject({ code: 'VALUE', column: 's', row: 2500 });
      expect(error.message).toContain("lists: 'array'");
      expect([...table.column('s').get(2501).v]).toEqual([2, 1]);
      expect(table.slice(2501).toRows()).toHaveLength(499);
      expect(inspect(table.slice(2500, 2501))).toContain('null');
      expect(await duckdbRows(await encodeParquet(table))).toEqual(rows);
      expect((await readParquet(bytes, { lists: { s: 'array' } })).toRows()).toEqual(rows);
    },
  );

  test("gives views of the table's memory, which later reads and writes leave alone", async () => {
    const select = 'SELECT (-i)::INTEGER AS id, range(i * 64, i * 64 + 64)::FLOAT[] AS v FROM range(5000) AS r(i)';
    const { bytes } = await duckdbFile(select, 'ROW_GROUP_SIZE 2048', 'COMPRESSION uncompressed');
    const [rows, directory] = [[], temporaryDirectory()];
    for await (const table of (await openDataset(bytes, TYPED)).scan()) {
      expect(table.column('v').get(1).buffer).toBe(table.column('v').chunks[0].children[0].values.buffer);
      rows.push(...table);
      for (const data of [table, table.toRows()])
        await writeDataset(directory, data, { mode: 'append', sortBy: 'id', maxBufferedBytes: 1 << 18 });
    }
    bytes.fill(0);
    expect(rows).toHaveLength(5000);
    expect(rows.findIndex(({ v }, i) => v.length !== 64 || v.some((x, k) => x !== i * 64 + k))).toBe(-1);
  });

  test('counts against maxRowBytes only what it has to copy', async () => {
    const limits = { maxRowBytes: 10_000 };
    const long = (each) =>
      duckdbFile(`SELECT list_transform(range(5000), lambda i: ${each}) AS v`, 'DICTIONARY_SIZE_LIMIT 10');
    const [plain, repeated] = [(await long('i')).bytes, (await long('i % 2')).bytes];
    const first = async (file, options) => (await readParquet(file, { limits, ...options })).toRows()[0].v;
    expect(await first(plain, TYPED)).toHaveLength(5000);
    for (const [file, options] of [[plain], [plain, { ...TYPED, int64: 'number' }], [repeated, TYPED]])
      await expect(first(file, options)).rejects.toMatchObject({ code: 'LIMIT', row: 0 });
  });
});

describe('writing typed arrays', () => {
  const written = async (data, options) => {
    const file = await encodeParquet(data, options);
    return [(await typesOf(file))[0], (await duckdbRows(file)).at(-1).v];
  };
  /** Enough rows for the first ones to settle the type, and then another. */
  const after = (count, first, last) => [...Array(count).fill({ v: first }), { v: last }];

  test("takes a Uint8Array of the user's as binary, unless a list is declared", async () => {
    const rows = [{ v: Uint8Array.of(1, 2) }];
    expect(await written(rows)).toEqual(['BLOB', rows[0].v]);
    expect(await written(rows, { types: { v: t.list(t.uint8()) } })).toEqual(['UTINYINT[]', [1, 2]]);
  });

  test('keeps a list of uint8 a list in a Variant, and makes it binary if that is declared', async () => {
    const rows = (await read('SELECT [1, 2]::UTINYINT[] AS v')).toRows();
    const variant = await encodeParquet(rows, { types: { v: t.variant() } });
    expect((await readParquet(variant, TYPED)).toRows()).toEqual([{ v: [1, 2] }]);
    expect(await written(rows, { types: { v: t.binary() } })).toEqual(['BLOB', Uint8Array.of(1, 2)]);
  });

  const MIXED = [
    [Float32Array.of(1), Float64Array.of(0.1)],
    [Float32Array.of(1), Int32Array.of(2 ** 24 + 1)],
    [Int32Array.of(1), Uint32Array.of(2 ** 32 - 1)],
    [Int8Array.of(1), Float32Array.of(0.1)],
    [Float32Array.of(1), [0.1, null]],
  ];

  test.each(MIXED)('widens %o and %o to float64, or fails once the type is fixed', async (first, last) => {
    for (const count of [1, 9000]) expect(await written(after(count, first, last))).toEqual(['DOUBLE[]', [...last]]);
    const late = encodeParquet(after(3, first, last).values(), { rowGroupRows: 2 });
    await expect(late).rejects.toMatchObject({ code: 'VALUE', column: 'v', row: 3 });
  });

  test.each([
    [Float64Array.of(1), BigInt64Array.of(2n ** 53n + 1n)],
    [BigInt64Array.of(-1n), BigUint64Array.of(2n ** 63n)],
  ])('refuses %o and %o, which no type holds', async (first, last) => {
    for (const count of [1, 9000])
      await expect(encodeParquet(after(count, first, last))).rejects.toMatchObject({ code: 'VALUE', column: 'v' });
  });

  test('checks each value against a declared type of another kind, and takes back a row that is refused', async () => {
    const rows = [Int8Array.of(1, 2), Int32Array.of(3, 128), Int32Array.of(4), Int8Array.of(5)].map((v, i) => ({
      v,
      n: i,
    }));
    const types = { v: t.list(t.int8()), n: t.int8() };
    const file = await encodeParquet([{ v: Int8Array.of(9, 9, 9), n: 0.5 }, ...rows], { types, onBadRow() {} });
    expect((await duckdbRows(file)).map(({ v }) => v)).toEqual([[1, 2], [4], [5]]);
  });

  test('copies an array that the source fills again for each row', async () => {
    function* rows() {
      const v = new Float32Array(new ArrayBuffer(16), 4, 2);
      for (let i = 0; i < 5; i++) yield { v: v.fill(i) };
    }
    const found = await duckdbRows(await encodeParquet(rows(), { rowGroupRows: 2 }));
    expect(found).toEqual([0, 1, 2, 3, 4].map((i) => ({ v: [i, i] })));
  });

  test.each(['float32', 'uint8', 'int64'])('appends rows to the tree of %s that they were read from', async (kind) => {
    const directory = temporaryDirectory();
    await writeDataset(directory, [{ v: [1, 2] }], { types: { v: t.list(t[kind]()) } });
    await writeDataset(directory, (await readParquet(directory, TYPED)).toRows(), { mode: 'append' });
    const found = await duckdbRows(join(directory, '*.parquet'));
    expect(found.map(({ v }) => v.map(Number))).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect((await openDataset(directory)).schema.columns[0].type.element.type.kind).toBe(kind);
  });
});
