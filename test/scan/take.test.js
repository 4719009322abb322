import { describe, expect, test } from 'vitest';
import { scanArrow } from '../../src/arrow.js';
import { encodeParquet, openDataset, readParquet, schema, t, writeDataset } from '../../src/index.js';
import { collect, range, rejectionOf } from '../dataset/single-file.js';
import { duckdb, sqlText } from '../support/duckdb.js';
import { watched } from '../support/handmade.js';
import { newRoot } from '../support/trees.js';

const PLACES = { rowNumberColumn: 'file_row_number', fileNameColumn: 'filename' };

async function tree() {
  const root = newRoot();
  const rows = range(900, (id) => ({ id, part: `p${id % 3}`, text: `t${id % 50}` }));
  await writeDataset(root, rows, { partitionBy: ['part'], types: { id: t.int32() }, rowGroupRows: 70, pages: 5 });
  const files = `read_parquet(${sqlText(`${root}/*/*.parquet`)}, filename = true, file_row_number = true)`;
  const expected = (clauses = '') => duckdb(`FROM (FROM ${files} ORDER BY filename, file_row_number) ${clauses}`);
  return { root, expected, dataset: await openDataset(root) };
}

describe('row numbers and file names', () => {
  test.each([
    [{}, ''],
    [{ offset: 250, limit: 200, batchRows: 33 }, 'OFFSET 250 LIMIT 200'],
    [{ filter: { text: 't7', id: { $gt: 400 } } }, "WHERE text = 't7' AND id > 400"],
    [{ filter: { text: 't7' }, prune: false, offset: 2 }, "WHERE text = 't7' OFFSET 2"],
    [{ filter: { file_row_number: { $in: [0, 71] } } }, 'WHERE file_row_number IN (0, 71)'],
    [{ filter: { $not: { filename: { $includes: 'part=p1' } } } }, "WHERE part <> 'p1'"],
  ])("are DuckDB's with %j", async (scan, clauses) => {
    const { root, expected, dataset } = await tree();
    const rows = await expected(clauses);
    expect((await readParquet(root, { ...PLACES, ...scan })).toRows()).toEqual(rows);
    expect(await collect(dataset.rows({ ...PLACES, ...scan }))).toEqual(rows);
    await dataset.close();
  });

  test("count from their file's start in a shard and in a row group", async () => {
    const { dataset } = await tree();
    const scan = { rowNumberColumn: 'n', columns: [], limit: 1 };
    expect((await dataset.read({ ...scan, shard: { index: 2, count: 4 } })).toRows()).toEqual([{ n: 140n }]);
    expect((await dataset.rowGroups[6].read(scan)).toRows()).toEqual([{ n: 70n }]);
    await dataset.close();
  });

  test('come last unless `columns` places them, and follow the open options', async () => {
    const bytes = await encodeParquet({ a: [1], b: [2] });
    const options = { rowNumberColumn: 'n', fileNameColumn: 'f', columns: ['f', 'b'], int64: { n: 'number' } };
    expect(JSON.stringify((await readParquet([bytes, bytes.slice()], options)).toRows())).toBe(
      '[{"f":"<source 0>","b":2,"n":0},{"f":"<source 1>","b":2,"n":0}]',
    );
  });

  test('prune by a row number, and stay text under `strings`', async () => {
    const dataset = await openDataset(await encodeParquet({ a: range(30) }, { rowGroupRows: 10 }), {
      strings: 'binary',
    });
    const scan = { rowNumberColumn: 'n', fileNameColumn: 'f', filter: { n: { $in: [9, 20] } } };
    expect((await dataset.explain(scan)).details.map(({ skipped }) => skipped)).toEqual([
      undefined,
      'statistics',
      undefined,
    ]);
    expect((await dataset.read(scan)).toColumns()).toEqual({
      a: [9, 20],
      n: [9n, 20n],
      f: ['<source 0>', '<source 0>'],
    });
  });

  test('refuse the name of a partition key that `schema` leaves out', async () => {
    const root = newRoot();
    await writeDataset(root, [{ file: 'a', v: 1 }], { partitionBy: ['file'] });
    const options = {
      schema: schema({ v: t.float64() }),
      fileNameColumn: 'file',
      filter: { file: { $includes: '.' } },
    };
    expect((await rejectionOf(readParquet(root, options))).code).toBe('ARGUMENT');
  });

  test('are in the schema of a scan that finds nothing', async () => {
    const dataset = await openDataset(await encodeParquet({ a: [1] }));
    const scan = { rowNumberColumn: 'n', filter: { a: 2 } };
    expect((await readParquet(await encodeParquet(dataset.scan(scan)))).columnNames).toEqual(['a', 'n']);
    const [batch] = await collect(scanArrow(dataset, scan));
    expect(batch.schema.names).toEqual(['a', 'n']);
  });

  test.each([
    { rowNumberColumn: 'a' },
    { fileNameColumn: 'a', columns: [] },
    { rowNumberColumn: 'n', fileNameColumn: 'n' },
  ])('refuse a name that is taken: %j', async (options) => {
    const error = await rejectionOf(readParquet(await encodeParquet({ a: [1] }), options));
    expect([error.code, error.message]).toEqual(['ARGUMENT', expect.stringContaining('another name')]);
  });
});

describe('take', () => {
  test('gives the rows at places across files, in the order given', async () => {
    const { expected, dataset } = await tree();
    const [rows, indexes] = [await expected(), [899, 0, 300, 299, 70, 0, 69]];
    const taken = await dataset.take(BigInt64Array.from(indexes, BigInt), PLACES);
    expect(taken.toRows()).toEqual(indexes.map((index) => rows[index]));
    expect((await dataset.take([], { columns: ['id'] })).toColumns()).toEqual({ id: [] });
    await dataset.close();
  });

  test.each([true, false])('reads only the pages that hold them, with a page index: %s', async (pageIndex) => {
    const values = Float64Array.from(range(400_000, Math.sqrt));
    const bytes = await encodeParquet(
      { v: values },
      { pages: 50, rowGroupRows: 200_000, codec: 'uncompressed', pageIndex },
    );
    const source = watched(bytes);
    const dataset = await openDataset(source);
    source.reads.length = 0;
    expect((await dataset.take([399_999, 5, 100_000])).column('v').toArray()).toEqual(
      [399_999, 5, 100_000].map(Math.sqrt),
    );
    const pageBytes = values.byteLength / 100;
    expect(source.reads.reduce((sum, { length }) => sum + length, 0)).toBeLessThan((pageIndex ? 3.3 : 6) * pageBytes);
  });

  test.each([
    [[2], {}, /the dataset has 2 rows/],
    [[0], { filter: { a: 1 } }, /has no `filter`/],
    [[0], { limit: 1 }, /has no `limit`/],
  ])('refuses %j with %j', async (indexes, options, message) => {
    const dataset = await openDataset(await encodeParquet({ a: [1, 2] }));
    expect((await rejectionOf(dataset.take(indexes, options))).message).toMatch(message);
  });
});

describe('$startsWith and $includes', () => {
  const words = range(4000, (i) => `${'abcd'[Math.floor(i / 1000)]}${'é'.repeat(40)}${String(i).padStart(4, '0')}`);
  const explain = async (condition, options) =>
    (await openDataset(await encodeParquet({ v: words }, { rowGroupRows: 1000, ...options }))).explain({
      filter: { v: condition },
    });

  test('skip row groups by their bounds, even those that are cut short', async () => {
    expect((await explain({ $startsWith: 'bé' })).skipped).toEqual({ statistics: 3 });
    expect((await explain({ $startsWith: words[1500] }, { encoding: 'plain' })).skipped).toEqual({ statistics: 3 });
    expect((await explain({ $not: { $startsWith: 'b' } })).skipped).toEqual({ statistics: 1 });
  });

  test('skip pages by their bounds', async () => {
    const bytes = await encodeParquet({ v: range(1000, (i) => `k${1000 + i}`) }, { pages: 10 });
    const { details } = await (await openDataset(bytes)).explain({ filter: { v: { $startsWith: 'k13' } } });
    expect(details[0].rows).toEqual([{ start: 300, end: 400 }]);
  });

  test('skip row groups by their dictionaries', async () => {
    expect((await explain({ $includes: '2500' }, { encoding: 'dictionary' })).skipped).toEqual({ dictionary: 3 });
  });

  test('skip partitions', async () => {
    const { dataset } = await tree();
    expect((await dataset.explain({ filter: { part: { $includes: '2' } } })).files).toEqual({ read: 1, total: 3 });
    await dataset.close();
  });
});
