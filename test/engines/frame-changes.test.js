// Frames that pandas and Polars wrote are changed here, and must equal what the same change gives in their own tool.

import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  compactDataset,
  deleteRows,
  openDataset,
  readParquet,
  Table,
  writeDataset,
  writeParquet,
} from '../../src/index.ts';
import { python, temporaryPath } from './support/engines.js';

const PANDAS = `
import numpy as np, pandas as pd
from pandas.testing import assert_frame_equal
BIG = 9007199254740993
def frame(start, stop, index='None'):
    ids = range(start, stop)
    def cycle(*values): return [values[i % len(values)] for i in ids]
    times = cycle('2026-01-31 12:00', None, '1969-07-01')
    df = pd.DataFrame({
        'id': pd.Series(ids, dtype='int32'),
        'bool': cycle(True, False),
        'uint64': pd.Series(cycle(0, 2 ** 64 - 1), dtype='uint64'),
        'float32': pd.Series(cycle(1.5, nan), dtype='float32'),
        'Int64': pd.Series(cycle(BIG, None, -1), dtype='Int64'),
        'UInt8': pd.Series(cycle(255, None), dtype='UInt8'),
        'Float64': pd.Series(cycle(0.1, None), dtype='Float64'),
        'boolean': pd.Series(cycle(True, None), dtype='boolean'),
        'str': pd.Series(cycle('é', None, ''), dtype='str'),
        'string': pd.Series(cycle('a', None), dtype='string'),
        'bytes': cycle(b'a', None),
        'Decimal': cycle(Decimal('19.90'), Decimal('-10.01')),
        'date': cycle(date(2024, 2, 29), date(1, 1, 1)),
        'list': cycle(np.array([1.5]), np.array([2.5, 3.5])),
        'naive': pd.Series(times, dtype='datetime64[ns]'),
        'zoned': pd.Series(times, dtype='datetime64[us, Europe/Oslo]'),
        'timedelta': pd.Series(cycle(1, None, 86400), dtype='timedelta64[s]'),
        'period': pd.Series(cycle('2026-01', '2026-02'), dtype='period[M]'),
        'interval': pd.arrays.IntervalArray.from_tuples(cycle((0, 1), (1, 5))),
        'category': pd.Categorical(cycle('b', None, 'a'), categories=['z', 'a', 'b']),
        'ordered': pd.Categorical(cycle('high', 'low', None), categories=['low', 'unused', 'high'], ordered=True),
        'nulls': pd.Categorical(cycle(None), categories=['y', 'x'], ordered=True),
    })
    labels = eval(index)
    return df if labels is None else df.set_axis(labels)
def check(path, expected):
    found = pd.read_parquet(path)
    assert_frame_equal(found, expected, check_exact=True, check_freq=False)
    return len(found)
`;

const POLARS = `
import polars as pl
from polars.testing import assert_frame_equal
def frame(start, stop, index=None):
    ids = range(start, stop)
    def series(dtype, *values): return pl.Series([values[i % len(values)] for i in ids], dtype=dtype)
    return pl.DataFrame({
        'id': pl.Series(ids, dtype=pl.Int32),
        'Int64': series(pl.Int64, 9007199254740993, None),
        'UInt8': series(pl.UInt8, 255, None),
        'String': series(pl.String, 'é', None),
        'Decimal': series(pl.Decimal(20, 2), Decimal('19.90'), None),
        'Date': series(pl.Date, date(2024, 2, 29), None),
        'Time': series(pl.Time, time(23, 59), None),
        'zoned': series(pl.Datetime('ms', 'Europe/Oslo'), 0, None),
        'Duration': series(pl.Duration('us'), 1, None),
        'category': series(pl.Categorical, 'b', None, 'a'),
        'ordered': series(pl.Enum(['low', 'unused', 'high']), 'high', 'low', None),
        'Enums': series(pl.List(pl.Enum(['é;', 'b'])), ['b', 'é;'], None),
        'Array': series(pl.Array(pl.Int32, 2), [1, 2], [3, 4]),
        'List': series(pl.List(pl.Duration('ms')), [1], None, []),
        'Struct': series(pl.Struct({'a': pl.Int64}), {'a': 1}, None),
    })
def check(path, expected):
    found = pl.read_parquet(path)
    assert_frame_equal(found, expected, check_exact=True)
    return len(found)
`;

const INDEXES = [
  ['a default index', 'None'],
  ['a range index', "pd.RangeIndex(10 + 2 * start, 10 + 2 * stop, 2, name='r')"],
  ['a named index', "pd.Index([f'k{i}' for i in ids], name='key')"],
  ['an integer index', 'pd.Index([i * i for i in ids])'],
  ['a datetime index', "pd.to_datetime(list(ids), unit='D', utc=True).as_unit('us').tz_convert('Asia/Tokyo')"],
  ['a multi-index', "pd.MultiIndex.from_arrays([cycle('a', 'b'), list(ids)], names=['letter', None])"],
];

const CASES = [
  ...INDEXES.map(([what, index], i) => ({
    name: `a pandas frame with ${what}`,
    prelude: PANDAS,
    index,
    write: 'to_parquet',
    select: 'df[columns]',
    // A range index goes when the rows change.
    rows: (ids) => `df.iloc[${ids}]${i < 2 ? '.reset_index(drop=True)' : ''}`,
  })),
  {
    name: 'a Polars frame',
    prelude: POLARS,
    index: 'None',
    write: 'write_parquet',
    select: 'df.select(columns)',
    rows: (ids) => `df[${ids}]`,
  },
];

describe.each(CASES)('$name comes back equal', ({ prelude, index, write, select, rows }) => {
  /** Has the engine write rows [start, stop) of the frame. */
  async function written(start, stop, path = temporaryPath()) {
    await python('main', `${prelude}\nframe(start, stop, index).${write}(path)`, { start, stop, index, path });
    return path;
  }

  async function expectFrame(path, expected, numRows, columns = []) {
    const code = `${prelude}\ndf = frame(0, 9, index)\nreturn check(path, ${expected})`;
    expect(await python('main', code, { path, index, columns })).toBe(numRows);
  }

  async function expectWritten(data, options, ...expected) {
    const path = temporaryPath();
    await writeParquet(path, data, options);
    await expectFrame(path, ...expected);
  }

  const ALL = rows('list(range(9))');

  test('after a copy, a selection, a filter, a sort and a concatenation', async () => {
    const dataset = await openDataset(await written(0, 9));
    const table = await dataset.read();
    await expectWritten(table, {}, 'df', 9);
    await expectWritten(dataset.scan({ batchRows: 2 }), { rowGroupRows: 2 }, 'df', 9);
    const columns = ['ordered', 'Int64', 'zoned'];
    const labels = table.columnNames.filter((name) => /^(key|letter|__index)/.test(name));
    await expectWritten(table.select(...columns, ...labels), {}, select, 9, columns);
    await expectWritten(dataset.scan({ filter: { id: { $in: [3, 5] } } }), {}, rows('[3, 5]'), 2);
    await expectWritten(table, { sortBy: { column: 'id', descending: true } }, rows('list(range(8, -1, -1))'), 9);
    const rotated = [table.slice(6), table.slice(0, 6)];
    for (const data of [rotated, Table.concat(rotated)])
      await expectWritten(data, {}, rows('[6, 7, 8, 0, 1, 2, 3, 4, 5]'), 9);
  });

  test("after a table's own operations", async () => {
    const table = Table.concat(await readParquet(await written(0, 4)), await readParquet(await written(4, 9)));
    await expectWritten(table.filter({ id: { $in: [3, 5] } }), {}, rows('[3, 5]'), 2);
    await expectWritten(table.take([8, 0]), {}, rows('[8, 0]'), 2);
    const whole = await readParquet(await written(0, 9));
    const reversed = whole.sortBy({ column: 'id', descending: true });
    await expectWritten(reversed, {}, rows('list(range(8, -1, -1))'), 9);
    const isPandas = prelude === PANDAS;
    const names = { ordered: 'zoned', zoned: 'ordered', Int64: 'big' };
    const renamed = isPandas
      ? `df.rename(columns=${JSON.stringify(names)}).rename_axis(index={'key': 'label'})`
      : `df.rename(${JSON.stringify(names)})`;
    await expectWritten(whole.rename({ ...names, ...(index.includes("'key'") && { key: 'label' }) }), {}, renamed, 9);
    const changed = whole.withColumns({ copy: whole.column('ordered'), zoned: new Float64Array(9) }).drop('category');
    const assigned = isPandas
      ? "df.assign(copy=df['ordered'], zoned=0.0).drop(columns='category')"
      : "df.with_columns(copy=pl.col('ordered'), zoned=0.0).drop('category')";
    await expectWritten(changed, {}, assigned, 9);
  });

  test('after an append of plain rows, and then a compaction', async () => {
    const tree = temporaryPath('tree');
    mkdirSync(tree);
    await written(0, 4, join(tree, '0.parquet'));
    const added = await readParquet(await written(4, 9));
    await writeDataset(tree, added.toRows(), { mode: 'append' });
    await expectFrame(tree, ALL, 9);
    const ours = readdirSync(tree).find((name) => name !== '0.parquet');
    await expectFrame(join(tree, ours), rows('list(range(4, 9))'), 5);
    await compactDataset(tree);
    expect(readdirSync(tree)).toHaveLength(1);
    await expectFrame(tree, ALL, 9);
  });

  test('after a compaction of files that differ in their row counts', async () => {
    const tree = temporaryPath('tree');
    mkdirSync(tree);
    await written(0, 4, join(tree, '0.parquet'));
    await written(4, 9, join(tree, '1.parquet'));
    await compactDataset(tree);
    expect(readdirSync(tree)).toHaveLength(1);
    await expectFrame(tree, ALL, 9);
  });
});

test('Polars reads its frame after a deletion', async () => {
  const path = temporaryPath('tree');
  mkdirSync(path);
  await python('main', `${POLARS}\nframe(0, 3).write_parquet(path + '/0.parquet')`, { path });
  await deleteRows(path, { id: 1 });
  expect(await python('main', `${POLARS}\nreturn check(path, frame(0, 3)[[0, 2]])`, { path })).toBe(2);
});

test("a copy keeps the other columns' types beside an Int128 of Polars", async () => {
  const [source, path] = [temporaryPath(), temporaryPath()];
  const withWide = (value) => `frame(0, 3).with_columns(wide=${value})`;
  await python('main', `${POLARS}\n${withWide('pl.lit(0, pl.Int128)')}.write_parquet(source)`, { source });
  await writeParquet(path, await readParquet(source));
  expect(await python('main', `${POLARS}\nreturn check(path, ${withWide('pl.lit(bytes(16))')})`, { path })).toBe(3);
});

test.each([
  ['ordered', 'other'],
  ['Enums', ['b', 'other']],
])("Polars does not take a value outside the Enum of '%s' for null", async (name, value) => {
  const path = temporaryPath('tree');
  mkdirSync(path);
  await python('main', `${POLARS}\nframe(0, 3).select(name).write_parquet(path + '/0.parquet')`, { path, name });
  const { files } = await writeDataset(path, [{ [name]: value }], { mode: 'append' });
  const read = (path) => python('main', `${POLARS}\nreturn pl.read_parquet(path).to_dicts()`, { path });
  expect(await read(files[0])).toEqual([{ [name]: value }]);
  await expect(read(path)).rejects.toThrow(/mismatch/);
});

test('a selection without the index gives pandas a default one', async () => {
  const [source, path] = [temporaryPath(), temporaryPath()];
  await python('main', `${PANDAS}\nframe(0, 3, index).to_parquet(source)`, { source, index: INDEXES[5][1] });
  await writeParquet(path, await readParquet(source, { columns: ['Int64'] }));
  expect(await python('main', `${PANDAS}\nreturn check(path, frame(0, 3)[['Int64']])`, { path })).toBe(3);
});

test('a filter keeps the order of thousands of categories', async () => {
  const [source, path] = [temporaryPath(), temporaryPath()];
  const code = `
    import pandas as pd
    names = [f'category {i:020}' for i in range(20000)]
    pd.DataFrame({'id': range(20000), 'c': pd.Categorical(names, names[::-1], ordered=True)}).to_parquet(source)`;
  await python('main', code, { source });
  await writeParquet(path, await readParquet(source, { filter: { id: { $in: [1, 2, 3] } } }));
  const least = 'import pandas as pd; return pd.read_parquet(path).c.min()';
  expect(await python('main', least, { path })).toBe(`category ${'3'.padStart(20, '0')}`);
});

test('a partitioned pandas tree keeps its dtypes through an append, a deletion and an upsert', async () => {
  const path = temporaryPath('tree');
  const columns = ['id', 'Int64', 'zoned', 'timedelta', 'ordered'];
  await python('main', `${PANDAS}\nframe(0, 4)[columns].assign(y=2026).to_parquet(path, partition_cols=['y'])`, {
    path,
    columns,
  });
  const row = { id: 4, Int64: null, zoned: new Date(0), timedelta: 5n, ordered: 'high', y: 2025 };
  await writeDataset(path, [row], { mode: 'append', partitionBy: ['y'] });
  const code = `
    import pandas as pd, polars as pl
    df = pd.read_parquet(path)
    return [[str(df[name].dtype) for name in columns], df.ordered.cat.ordered and list(df.ordered.cat.categories), len(pl.read_parquet(path))]`;
  const dtypes = ['int32', 'Int64', 'datetime64[us, Europe/Oslo]', 'timedelta64[s]', 'category'];
  expect(await python('main', code, { path, columns })).toEqual([dtypes, ['low', 'unused', 'high'], 5]);
  await deleteRows(path, { id: 1 });
  const [after, , numRows] = await python('main', code, { path, columns });
  expect([after, numRows]).toEqual([dtypes, 4]);
  await writeDataset(path, [{ ...row, id: 2 }], { mode: 'upsert', key: ['id'], partitionBy: ['y'] });
  const [upserted, , numLeft] = await python('main', code, { path, columns });
  expect([upserted, numLeft]).toEqual([dtypes, 4]);
});
