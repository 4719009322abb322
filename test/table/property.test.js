// Each table operation, and each way to pick rows in a scan, gives what DuckDB gives.
import { describe, expect, test } from 'vitest';
import { encodeParquet, openDataset, Schema, schema, Table, t } from '../../src/index.js';
import { newPath, range } from '../dataset/single-file.js';
import { EXACT, exactRows, expectSameRows, ourRows } from '../decode/exact.js';
import { drawOptions, drawRows, drawSchema, toInput } from '../encode/draw.js';
import { duckdb, duckdbRows, duckdbWrite, sqlText, withDuckdbFile } from '../support/duckdb.js';
import { Seeded } from '../support/seeded.js';

/** Raise it for a longer search. */
const ROUNDS = Number(process.env.TABLE_ROUNDS ?? 1);
const SIMPLE =
  `boolean int8 int16 int32 int64 uint8 uint16 uint32 uint64 float16 float32 float64 string enum binary uuid
  date interval json`.split(/\s+/);
const TYPES = [
  ...SIMPLE.map((kind) => t[kind]()),
  ...[4, 18, 38].map((precision) => t.decimal(precision, 2)),
  t.fixed(3),
  ...['ms', 'us', 'ns'].flatMap((unit) => [t.time(unit), t.timestamp(unit, { utc: unit === 'ms' })]),
];
const CASES = range(ROUNDS).flatMap((round) =>
  TYPES.map((type, i) => ({ type, name: type.type, seed: 100 * round + i })),
);

const isOrdered = ({ kind }) => kind !== 'interval' && kind !== 'json';
const isBytes = ({ kind }) => ['string', 'enum', 'binary', 'fixed'].includes(kind);
const blob = (bytes) => `unhex('${Buffer.from(bytes).toString('hex')}')`;

/** The type as a column, in a struct and in a list, beside columns of any type that DuckDB is not asked about. */
async function drawCase(random, type) {
  const some = () => (random.below(4) ? type.optional() : type);
  const known = schema({
    id: t.int32().id(1),
    v: some().id(2),
    s: t.struct({ v: some() }).optional(),
    l: t.list(some()).optional(),
  });
  const drawn = Schema.fromFields([...known.columns, ...drawSchema(random).columns]);
  const rows = drawRows(random, drawn, random.pick([40, 150, 300])).map((row, id) => ({ ...row, id }));
  const input = toInput(random, drawn, rows);
  const options = { ...drawOptions(random, drawn), codec: 'snappy', rowGroupRows: 10 + random.below(100) };
  if (random.below(2) && type.type.kind !== 'boolean') options.encoding = { ...options.encoding, v: 'dictionary' };
  const dataset = await openDataset(await encodeParquet(input, options), {
    ...EXACT,
    lazyDictionary: random.below(4) > 0,
  });
  const table = await dataset.read(random.pick([{}, { batchRows: 7 }]));
  const built = Table.fromRows(input, { schema: drawn });
  await withDuckdbFile(await encodeParquet(input, { schema: known, extraKeys: 'drop', onWarning() {} }), (path) =>
    duckdb(`CREATE OR REPLACE TABLE source AS FROM ${path}`),
  );
  // A concatenation has chunks with and without dictionaries.
  const cut = random.below(rows.length);
  return { rows, dataset, tables: [table, Table.concat(table.slice(0, cut), built.slice(cut))], known };
}

const idsOf = async (clauses) => (await duckdb(`SELECT id FROM source ${clauses}`)).map(({ id }) => id);

function expectRows(table, rows, ids, label) {
  expectSameRows(
    exactRows(table),
    ids.map((id) => rows[id]),
    label,
  );
}

const SQL_OPERATORS = { $eq: '=', $ne: '<>', $gt: '>', $gte: '>=', $lt: '<', $lte: '<=' };

/** A condition on one column, and the same in SQL. */
function drawTest(random, { type }, values) {
  const column = random.pick(['v', 's.v', 'l']);
  const id = random.below(values.length);
  const { v } = values[id];
  const operand = `(SELECT v FROM source WHERE id = ${id})`;
  const ask = (condition, sql) => [{ [column]: condition }, sql];
  if (column === 'l' && random.below(5) === 0) return ask({ $includes: null }, 'list_count(l) < len(l)');
  if (v === null || Number.isNaN(v) || !isOrdered(type) || random.below(8) === 0) return ask(null, `${column} IS NULL`);
  if (column === 'l') return ask({ $includes: v }, `list_contains(l, ${operand})`);
  if (isBytes(type) && random.below(4) > 0) {
    const units = [...v];
    const start = random.below(2) ? 0 : random.below(units.length);
    const part = units.slice(start, start + random.pick([0, 1, 2, 3, 70]));
    const key = typeof v === 'string' ? part.join('') : Uint8Array.from(part);
    // Hexadecimal digits in brackets make text of bytes, in which no match can start within a byte.
    const text = (sql) => `regexp_replace(hex(${sql}), '(..)', '[\\1]', 'g')`;
    const [operator, name] = random.pick([
      ['$startsWith', 'starts_with'],
      ['$includes', 'contains'],
    ]);
    return ask({ [operator]: key }, `${name}(${text(column)}, ${text(blob(key))})`);
  }
  const operator = random.pick(Object.keys(SQL_OPERATORS));
  // DuckDB puts NaN above all numbers, and a filter compares it as JavaScript does.
  const isNumber = type.kind.startsWith('float') && operator.startsWith('$g') ? ` AND NOT isnan(${column})` : '';
  return ask({ [operator]: v }, `${column} ${SQL_OPERATORS[operator]} ${operand}${isNumber}`);
}

function drawFilter(random, type, values, depth = 2) {
  const kind = depth > 0 ? random.pick(['test', 'test', '$not', '$and', '$or']) : 'test';
  if (kind === 'test') return drawTest(random, type, values);
  const [[a, sqlA], [b, sqlB]] = range(2, () => drawFilter(random, type, values, depth - 1));
  return kind === '$not'
    ? [{ $not: a }, `NOT (${sqlA})`]
    : [{ [kind]: [a, b] }, `(${sqlA}) ${kind.slice(1)} (${sqlB})`];
}

async function checkFilters(random, type, { rows, dataset, tables }) {
  const values = tables[0].select('v').toRows();
  for (let i = 0; i < (isBytes(type.type) ? 24 : 8); i++) {
    const [filter, sql] = drawFilter(random, type, values);
    const ids = await idsOf(`WHERE ${sql} ORDER BY id`);
    expectRows(tables[i % 2].filter(filter), rows, ids, sql);
    for (const prune of [true, false]) {
      const read = await dataset.read({ filter, prune, columns: ['id'], rowNumberColumn: 'n' });
      expect(read.toColumns(), sql).toEqual({ id: ids, n: ids.map(BigInt) });
    }
    expect(await dataset.count(filter), sql).toBe(ids.length);
  }
}

async function checkSorts(random, { rows, tables }) {
  for (const [i, columns] of [['v'], ['s.v', 'v'], ['s.v'], ['v', 's.v']].entries()) {
    const keys = columns.map((column) => ({ column, descending: !random.below(2), nullsFirst: !random.below(2) }));
    const terms = keys.map(
      (key) => `${key.column} ${key.descending ? 'DESC' : ''} NULLS ${key.nullsFirst ? 'FIRST' : 'LAST'}`,
    );
    expectRows(tables[i % 2].sortBy(keys), rows, await idsOf(`ORDER BY ${terms}, id`), terms.join());
  }
}

async function checkTakes(random, { rows, dataset, tables }) {
  for (const count of [1, 4, 2 * rows.length]) {
    const indexes = range(count, () => random.below(rows.length));
    const ids = await idsOf(
      `JOIN unnest([${indexes}]) WITH ORDINALITY AS wanted(place, turn) ON id = place ORDER BY turn`,
    );
    for (const table of tables) expectRows(table.take(indexes), rows, ids, 'take');
    expectRows(await dataset.take(indexes, { prune: count !== 4 }), rows, ids, 'Dataset.take');
  }
}

async function checkColumns({ tables: [table], known }) {
  const own = table.select(known.fields.map(({ name }) => name));
  const changed = own
    .withColumns({
      copy: own.column('l'),
      s: own.column('v'),
      twice: Int32Array.from(own.column('id'), (id) => 2 * id),
    })
    .rename({ v: 'id', id: 'v' })
    .drop('l');
  const sql = 'SELECT id AS v, v AS id, source.v AS s, l AS copy, 2 * source.id AS twice FROM source';
  const expected = await duckdb(sql, { exact: true });
  expect(changed.columnNames).toEqual(Object.keys(expected[0]));
  expectSameRows(await duckdbRows(await encodeParquet(changed), { exact: true }), expected);
}

describe('filter, sortBy, take, withColumns, rename and drop', () => {
  test.each(CASES.map(({ name, ...rest }) => [String(name), rest]))(
    'agree with DuckDB on %s',
    async (_, { type, seed }) => {
      const random = new Seeded(seed);
      const drawn = await drawCase(random, type);
      await checkFilters(random, type, drawn);
      if (isOrdered(type.type)) await checkSorts(random, drawn);
      await checkTakes(random, drawn);
      await checkColumns(drawn);
      const ids = range(drawn.rows.length).reverse();
      const written = await encodeParquet(drawn.tables[0].sortBy({ column: 'id', descending: true }));
      expectSameRows(
        await ourRows(written),
        ids.map((id) => drawn.rows[id]),
      );
    },
  );

  test("agree with DuckDB on its own file's variants, geometries, maps and long lists", async () => {
    const path = newPath();
    const columns = `(i * 37 % 101)::INT AS k, i::INT AS id, (CASE i % 3 WHEN 0 THEN i::VARIANT WHEN 1 THEN ('t' || i)::VARIANT END) AS "any",
      ('POINT (' || i || ' 1)')::GEOMETRY AS g, MAP {'a' || i % 3: [i, NULL]} AS m, CASE WHEN i % 9 > 0 THEN [(i + j / 4)::FLOAT FOR j IN range(20 + i % 7)] END AS e`;
    await duckdbWrite(path, `SELECT ${columns} FROM range(5000) AS rows(i)`, 'ROW_GROUP_SIZE 2048');
    const table = await (await openDataset(path)).read();
    const shown = `SELECT k, id, "any"::VARCHAR AS text, g::VARCHAR AS shape, m, e FROM`;
    const result = table.filter({ any: { $ne: null }, k: { $lt: 9 } }).sortBy('k');
    expect(await withDuckdbFile(await encodeParquet(result), (file) => duckdb(`${shown} ${file}`))).toEqual(
      await duckdb(`${shown} ${sqlText(path)} WHERE id % 3 < 2 AND k < 9 ORDER BY k, id`),
    );
  });
});
