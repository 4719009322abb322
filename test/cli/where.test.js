import { beforeAll, describe, expect, test } from 'vitest';
import { filterOf } from '../../src/cli/filtering.ts';
import { openDataset, Table, writeDataset } from '../../src/index.ts';
import { lines, workspace } from '../support/cli.js';
import { duckdb, duckdbWrite, sqlText } from '../support/duckdb.js';
import { failureOf } from '../support/failure.js';
import { Seeded } from '../support/seeded.js';

const { at, run, output } = workspace();

const words = (text) => text.split(' ');
const SMALL = words('0 1 -1 7 +7 100 1.5 -1.5 1.0 7. .5 1e2 -2.5E-1 1.00000000000000000001 99999999999999999999');
const TEXTS = ['', 'SFO', 'sfo', 'SF', "O'Hare", 'a and b', '東京', '😀', '\uffff', 'null', '"'].map(sqlText);
const FLOATS = ['0', '-0.0', '0.1', '1e-1', '1.5', '16777217', "'inf'", "'-Infinity'", "'0.1'"];
const DAYS = ["'2024-02-29'", "'1969-12-31'", "'2024-03-01'"];
const TIMES = [...DAYS, "'2024-02-29 12:00:00'", "'2024-02-29T12:00:00.000001'", "'2024-02-29 12:00:00.001'"];
const INSTANTS = ["date '2024-02-29'", "TIMESTAMP '2024-02-29 12:00:00'"];
const BIG = words('9007199254740992 9007199254740993 -9223372036854775808 9223372036854775807');
const UUIDS = ["'00000000-0000-0000-0000-000000000001'", "'F0000000-0000-0000-0000-00000000000a'"];

/** Each column's name, its type, its values, and further literals that it is compared with. */
const COLUMNS = [
  ['i', 'INTEGER', words('0 1 -1 -2 2 7 100'), ["'7'", ...SMALL.filter((text) => text.length < 20)]],
  ['tiny', 'UTINYINT', words('0 1 255'), words('-1 256 0.5 1e300 99999999999999999999')],
  ['one', 'INTEGER', words('0 1 2'), words('1.00000000000000000001 0.99999999999999999999')],
  ['big', 'BIGINT', BIG, words('9007199254740992.5 9007199254740993.0 9223372036854775808 -99999999999999999999')],
  ['price', 'DECIMAL(9,2)', words('19.99 20 -0.01 0 2000'), words("19.995 19.990 -0.005 '19.99' 1999 0.2")],
  ['wide', 'DECIMAL(30,5)', words('12345678901234567890.00001 12345678901234567890 1'), ['1.000001']],
  ['f', 'FLOAT', FLOATS, []],
  ['d', 'DOUBLE', FLOATS, []],
  ['s', 'VARCHAR', TEXTS, []],
  ['bytes', 'BLOB', ["''", "'a'", "'\\xFF\\x00'"], ["'\\x61'"]],
  ['flag', 'BOOLEAN', ['true', 'FALSE'], []],
  ['date', 'DATE', DAYS, INSTANTS],
  ['ts', 'TIMESTAMP', TIMES, INSTANTS],
  ['ns', 'TIMESTAMP_NS', [...TIMES, "'2024-02-29 12:00:00.000000001'"], []],
  ['zoned', 'TIMESTAMPTZ', ["'2024-02-29 12:00:00Z'", "'2024-02-29 12:00:00+02:00'"], ["'2024-02-29 07:00:00-05'"]],
  ['clock', 'TIME', ["'00:00:00'", "'12:30:00.5'"], ["'12:30'"]],
  ['u', 'UUID', UUIDS, []],
  ...['__proto__', '"$or"', '"and"', '"a ""b"".c"', 'größe'].map((name) => [name, 'INTEGER', ['0', '1'], []]),
];
const LITERALS = [
  ...COLUMNS.map(([name, , values, more]) => [name, [...values, ...more]]),
  ['place.city', TEXTS],
  ['"place" . "city"', TEXTS],
];

function randomCondition(random, depth) {
  const word = (text) => random.pick([text, text.toUpperCase()]);
  const not = () => random.pick(['', word('not ')]);
  const inner = () => randomCondition(random, depth - 1);
  const shape = depth === 0 ? 0 : random.below(5);
  if (shape === 1) return `${word('not')} ${inner()}`;
  if (shape === 2) return `${not()}(${inner()})`;
  if (shape > 2) return `${inner()} ${word(random.pick(['and', 'or']))} ${inner()}`;
  const [name, literals] = random.pick(LITERALS);
  const literal = () => (random.below(12) === 0 ? word('null') : random.pick(literals));
  const sign = random.pick(words('= == != <> < <= > >='));
  return random.pick([
    () => `${name} ${sign} ${literal()}`,
    () => `${name} ${sign} ${literal()}`,
    () => `${literal()} ${sign} ${name}`,
    () => `${name} ${not()}${word('in')} (${Array.from({ length: 1 + random.below(3) }, literal)})`,
    () => `${name} ${not()}${word('between')} ${literal()} and ${literal()}`,
    () => `${name} ${word('is')} ${not()}${word('null')}`,
    () => random.pick(['flag', `s ${not()}like ${random.pick(words("'SF%' '%F%' '%' 'SF' '%''%%' '東%' null"))}`]),
  ])();
}

let dataset;

beforeAll(async () => {
  const random = new Seeded(1);
  const cell = ([, type, values]) => `(${random.below(6) ? random.pick(values) : 'NULL'})::${type}`;
  const place = () => (random.below(6) ? `{city: ${random.pick([...TEXTS, 'NULL::VARCHAR'])}}` : 'NULL');
  const rows = Array.from({ length: 100 }, (_, id) => `(${id}, ${COLUMNS.map(cell)}, ${place()}, [{a: 1}])`);
  await duckdb(`CREATE TABLE cases AS FROM (VALUES ${rows}) t(id, ${COLUMNS.map(([name]) => name)}, place, items)`);
  await duckdbWrite(at('cases.parquet'), 'FROM cases');
  dataset = await openDataset(at('cases.parquet'));
});

describe('a condition', () => {
  test('matches the rows that it does in DuckDB', async () => {
    const random = new Seeded(2);
    const conditions = Array.from({ length: Number(process.env.SEEDS ?? 400) }, (_, i) =>
      randomCondition(random, i % 4),
    );
    for (const where of conditions) {
      const expected = await duckdb(`SELECT id FROM cases WHERE ${where} ORDER BY id`);
      const table = await dataset.read({ columns: ['id'], filter: filterOf({ where }, dataset.schema.columns) });
      expect(table.toRows(), where).toEqual(expected);
    }
  });

  test.each([
    ['x > 1', [2]],
    ['x <= 1', [1]],
    ['x != 1', [2, Number.NaN]],
    ["not (x <= 'inf')", [Number.NaN]],
  ])('compares NaN as a filter does in %s', (where, values) => {
    const table = Table.fromColumns({ x: [1, 2, Number.NaN, null] });
    expect(table.filter(filterOf({ where }, table.schema.columns)).toColumns().x).toEqual(values);
  });

  test.each(['$and', '$or', '$not'])('takes a column named %s for a column', (name) => {
    const table = Table.fromColumns({ [name]: [1, 2, 3, null], id: [0, 1, 2, 3] });
    const flags = { where: `not ("${name}" = 1 or "${name}" = 2) or id = 0 and "${name}" < 2`, filter: '{}' };
    expect(table.filter(filterOf(flags, table.schema.columns)).toColumns().id).toEqual([0, 2]);
  });

  test.each([
    ['s = "SFO"', `character 5 (s = ▶"SFO"): this names a column`],
    ['i > 1 and s = SFO', `character 15 (i > 1 and s = ▶SFO): this names a column`],
    ['s = SFO', "write 'SFO' in single quotes"],
    ["'s' = 'SFO'", 'a column is needed'],
    ["s = 'O'Hare'", 'not closed'],
    ['s = 7', "as in '7'"],
    ['date > 2024-01-01', 'put a date or a time in single quotes'],
    ['date > 5', "a date such as '2026-01-31'"],
    ["date = '2024-02-29 12:00:00'", "a date such as '2026-01-31'"],
    ["ts = '2024-02-29 12:00:00+02:00'", 'without an offset'],
    ["ts = '2024-02-29 12:00:00.0000001'", 'no finer than the column'],
    ["price = '19.995'", 'a number without quotes'],
    ["d = 'nan'", "not (x <= 'inf')"],
    ['i > 1 && i < 3', 'as words'],
    ['i + 1 > 3', 'no arithmetic'],
    ["lower(s) = 'a'", 'no functions'],
    ['(i > 1', '((i > 1▶): close the bracket'],
    ['i > 1)', 'closes nothing'],
    ['i > 1 i < 3', 'join conditions'],
    ['', 'a column or a value is missing'],
    ['and = 1', 'write "and" in double quotes'],
    ['i in ()', 'a column or a value is missing'],
    ['i is 1', 'is null or is not null'],
    ['unit price > 1', 'a name that has spaces'],
    ["s like '%O'", "only 'start%' and '%part%'"],
    ["s like 'S_O%'", '$startsWith'],
    ["i like '1%'", 'like is for text'],
    ['items.a = 1', 'inside a list'],
    ['prise = 1', 'Did you mean "price"?'],
    ['{"i": 1}', 'give JSON to --filter'],
    [`${'('.repeat(101)}i`, 'nests more than 100 deep'],
  ])('is refused with advice: %s', (where, advice) => {
    const failure = failureOf(() => filterOf({ where }, dataset.schema.columns));
    expect(failure).toMatchObject({ code: 'ARGUMENT', message: expect.stringContaining(advice) });
  });
});

describe.concurrent('--where', () => {
  test('holds together with --filter, on columns of CSV that are not shown', async () => {
    const args = [
      'cat',
      '-',
      '-f',
      'csv',
      '-c',
      'id',
      '-t',
      'p=decimal(5,2)',
      '--where',
      'p >= 20',
      '--filter',
      '{"k":"a"}',
    ];
    expect(await output(args, { input: lines('id,p,k', '1,19.99,a', '2,20,a', '3,21,b') })).toBe(lines('id', '2'));
  });

  test('notes a comparison with null', async () => {
    const result = await run(['count', 'cases.parquet', '--where', 'i != null']);
    expect(result).toMatchObject({ status: 0, stdout: '0\n', stderr: expect.stringContaining('is not null') });
  });

  test('passes over partitions, finds a column that only others have, and deletes', async () => {
    const options = { partitionBy: ['year'], mode: 'append' };
    await writeDataset(
      at('lake'),
      [2023, 2023, 2024].map((year, id) => ({ id, year })),
      options,
    );
    await writeDataset(at('lake'), [{ id: 3, year: 2025, note: 'x' }], options);
    const count = (where) => output(['count', 'lake', '--where', where]);
    expect(await Promise.all(['year < 2024 and note is null', 'not (year = 2023 and id = 0)'].map(count))).toEqual([
      '2\n',
      '3\n',
    ]);
    expect(await output(['cat', 'lake', '-f', 'csv', '--where', 'year = 2024'])).toBe(lines('id,year', '2,2024'));
    await output(['delete', 'lake', '--where', "id = 0 or note like 'x%'"]);
    const left = await duckdb(`SELECT id FROM read_parquet(${sqlText(at('lake/*/*.parquet'))}) ORDER BY id`);
    expect(left).toEqual([{ id: 1 }, { id: 2 }]);
  });
});
