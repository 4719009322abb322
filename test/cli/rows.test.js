// count, tail, sample, --sort, Markdown and diff --key.
import { readFileSync, writeFileSync } from 'node:fs';
import { marked } from 'marked';
import { beforeAll, describe, expect, test } from 'vitest';
import { encodeMarkdown } from '../../src/cli/output/markdown.ts';
import { choosePlaces, randomOf, sampleRows } from '../../src/cli/rows/sample.ts';
import { suggestWord } from '../../src/cli/suggest.ts';
import { Table, writeParquet } from '../../src/index.ts';
import { lines, workspace } from '../support/cli.js';
import { duckdb, duckdbWrite, sqlText } from '../support/duckdb.js';
import { Seeded } from '../support/seeded.js';

const { at, run, output } = workspace();
const rowsOf = async (args) => JSON.parse(await output([...args, '-f', 'json']));
const from = (name) => `FROM ${sqlText(at(name))}`;

beforeAll(async () => {
  const k = 'CASE WHEN i % 11 > 0 THEN (i * 7919 % 1000)::INT END';
  await duckdb(
    `CREATE TABLE many AS SELECT i::INT AS id, ${k} AS k, {a: 's' || i % 5, b: -(i % 97)::INT} AS o FROM range(20000) t(i)`,
  );
  await duckdbWrite(at('many.parquet'), 'FROM many', 'ROW_GROUP_SIZE 2048');
  await duckdb(`COPY (SELECT id, k FROM many) TO ${sqlText(at('many.csv'))}`);
  // Only the footer and the last row groups are left.
  const bytes = readFileSync(at('many.parquet'));
  writeFileSync(at('end.parquet'), bytes.fill(0xff, 4, bytes.length >> 1));
});

describe.concurrent('the chosen rows are those of DuckDB', () => {
  const last = (count, rest) => `FROM (SELECT id FROM many ${rest} ORDER BY id DESC LIMIT ${count}) ORDER BY id`;
  test.each([
    ['tail end.parquet -c id', last(10, '')],
    ['tail end.parquet -c id -n 5 --where k=7', last(5, 'WHERE k = 7')],
    ['tail many.parquet -c id -n 99 --where k=7', last(99, 'WHERE k = 7')],
    ['tail many.parquet -n 0', 'FROM many LIMIT 0'],
    ['tail many.csv -c id -n 3 --where k<9', last(3, 'WHERE k < 9')],
    [
      'tail many.parquet -c id -n 30 --sort k:nulls-first',
      'SELECT id FROM many ORDER BY k NULLS FIRST, id OFFSET 19970',
    ],
    ['head many.parquet --sort k:desc --offset 15', 'FROM many ORDER BY k DESC, id LIMIT 10 OFFSET 15'],
    ['head many.parquet -c o.a --sort o.b,k', 'SELECT {a: o.a} AS o FROM many ORDER BY many.o.b, k, id LIMIT 10'],
    ['head many.csv -c id --sort-by k --where id>99', 'SELECT id FROM many WHERE id > 99 ORDER BY k, id LIMIT 10'],
    ['cat many.parquet -c id --sort o.a:desc,k --sort-memory 200kB', 'SELECT id FROM many ORDER BY o.a DESC, k, id'],
    ['sample many.parquet -n 30000 -c id --sort k', 'SELECT id FROM many ORDER BY k, id'],
    ['sample many.parquet -n 99 --where k=7', 'FROM many WHERE k = 7'],
  ])('%s', async (args, query) => {
    expect(JSON.stringify(await rowsOf(args.split(' ')))).toBe(JSON.stringify(await duckdb(query)));
  });

  test.each([
    ['top.parquet --sort k:desc -n 25', 'FROM many ORDER BY k DESC, id LIMIT 25'],
    ['ids.parquet --sort k -c id --where id<99', 'SELECT id FROM many WHERE id < 99 ORDER BY k, id'],
  ])('convert many.parquet %s', async (args, query) => {
    await output(`convert many.parquet ${args}`);
    expect(await duckdb(from(args.split(' ')[0]))).toEqual(await duckdb(query));
  });

  test.each([
    ['end.parquet', 'true'],
    ['many.parquet --where k>500 --filter {"o.a":"s1"}', "k > 500 AND o.a = 's1'"],
    ['many.csv', 'true'],
    ['many.csv --where k>500 --json', 'k > 500'],
  ])('count %s', async (args, where) => {
    const [{ count }] = await duckdb(`SELECT count(*) AS count FROM many WHERE ${where}`);
    expect(await output(`count ${args}`)).toBe(`${count}\n`);
  });

  test('count needs no order for the dates of CSV', async () => {
    expect(await output('count -', { input: lines('day,n', '01/02/2024,1', '03/04/2024,2') })).toBe('2\n');
  });
});

describe.concurrent('a sample', () => {
  test('has whole rows in their order, and the same ones for one seed', async () => {
    const sample = (seed) => rowsOf(['sample', 'many.parquet', '--seed', seed]);
    const [first, again, other] = await Promise.all(['1', '1', '2'].map(sample));
    expect(first).toEqual(await duckdb(`FROM many WHERE id IN (${first.map(({ id }) => id)}) ORDER BY id`));
    expect([first.length, again]).toEqual([10, first]);
    expect(other).not.toEqual(first);
  });

  const ids = Table.fromColumns({ id: Int32Array.from({ length: 40 }, (_, i) => i) });
  const parts = Array.from({ length: 10 }, (_, i) => ids.slice(4 * i, 4 * i + 4));
  const streamed = async (count, random) => (await sampleRows(parts, count, random).next()).value.toColumns().id;
  test.each([
    ['of few places', 2, (count, random) => [...choosePlaces(40, count, random)]],
    ['of many places', 9, (count, random) => [...choosePlaces(40, count, random)]],
    ['of a stream', 3, streamed],
  ])('%s takes each row equally often', async (_, count, draw) => {
    const times = new Array(40).fill(0);
    for (let seed = 0; seed < 1000; seed++) {
      const drawn = await draw(count, randomOf(seed));
      expect(drawn.filter((id, i) => !(id <= drawn[i - 1])).length).toBe(count);
      for (const id of drawn) times[id]++;
    }
    const mean = (1000 * count) / 40;
    // Chi-squared with 39 degrees of freedom is below this 999 times in 1,000.
    expect(times.reduce((sum, each) => sum + (each - mean) ** 2 / mean, 0)).toBeLessThan(72);
  });
});

describe.concurrent('Markdown', () => {
  test('is rendered as the text of the names and cells', async () => {
    const random = new Seeded(1);
    const parts = [
      ...'|\\`*_~[]()<>&!#:$ \n\ta1é',
      '\u00a0',
      '**',
      '<b>',
      '&amp;',
      '[a](b)',
      'http://a.bc',
      'www.a.bc',
      'a@b.cd',
    ];
    const texts = Array.from({ length: 2000 }, () =>
      Array.from({ length: random.below(7) }, () => random.pick(parts)).join(''),
    );
    const name = '*a* | `b`\n\\';
    let markdown = '';
    for await (const part of encodeMarkdown([Table.fromColumns({ [name]: texts, n: texts })])) markdown += part;
    const named = { amp: '&', lt: '<', gt: '>' };
    const cells = Array.from(marked.parse(markdown).matchAll(/<t[hd]>(.*)<\/t[hd]>/g), ([, html]) => {
      const text = html.replaceAll('<br>', '\n');
      return text.includes('<')
        ? { html }
        : text.replace(/&(#?)(\w+);/g, (_, hash, code) => (hash ? String.fromCharCode(code) : named[code]));
    });
    expect(cells).toEqual([name, 'n', ...texts.flatMap((text) => [text, text])]);
  });

  test('has numbers on the right, shortens nothing, and is chosen by .md', async () => {
    const long = 'x'.repeat(200);
    const rows = [
      { unit_price: 1.5, note: long },
      { unit_price: null, note: 'null' },
      { unit_price: -20, note: '\x1b[2J' },
    ];
    await writeParquet(at('notes.parquet'), rows);
    await output('convert notes.parquet notes.md');
    const markdown = await output('cat notes.parquet --format markdown --width 20');
    expect(readFileSync(at('notes.md'), 'utf8')).toBe(markdown);
    expect(markdown.replace(/ +\|$/gm, ' |')).toBe(
      lines(
        '| unit_price | note |',
        `| ---------: | ${'-'.repeat(40)} |`,
        `|        1.5 | ${long} |`,
        '|       null | "null" |',
        '|        -20 | \\\\u001b\\[2J |',
      ),
    );
  });
});

describe.concurrent('diff --key', () => {
  test('counts what a full join does, across spilled runs', async () => {
    const changed =
      'SELECT id + 3000 * (id % 7 = 0)::INT * 7 AS id, if(id % 13 = 0, 5, k) AS k, o FROM many WHERE id % 17 > 0';
    await duckdbWrite(at('changed.parquet'), `${changed} ORDER BY k`);
    const [expected] = await duckdb(`
      SELECT count_if(a.id IS NULL)::INT AS addedRows, count_if(b.id IS NULL)::INT AS removedRows,
        count_if(a.id = b.id AND a.k IS DISTINCT FROM b.k)::INT AS changedRows
      FROM many a FULL JOIN (${changed}) b ON a.id = b.id`);
    const { status, stdout } = await run('diff many.parquet changed.parquet --key id -c k --sort-memory 200kB --json');
    expect([status, JSON.parse(stdout)]).toMatchObject([1, expected]);
  });

  test('names rows by their keys, and pairs a null with a null', async () => {
    const write = (name, rows) => duckdbWrite(at(name), `FROM (VALUES ${rows}) t(id, tag, n)`);
    await write('old.parquet', "(1, 'a', 1), (1, NULL, 2), (2, 'a', 3)");
    await write('new.parquet', "(3, 'a', 3), (1, NULL, 5), (1, 'a', 1)");
    expect((await run('diff old.parquet new.parquet --key id,tag')).stdout).toBe(
      lines(
        'The tables differ:',
        '  row {id: 1, tag: null}, column "n"',
        '    first:  2',
        '    second: 5',
        '  row {id: 2, tag: "a"} is only in first',
        '    {id: 2, tag: "a", n: 3}',
        '  row {id: 3, tag: "a"} is only in second',
        '    {id: 3, tag: "a", n: 3}',
        '1 row added, 1 removed and 1 changed.',
      ),
    );
  });
});

describe.concurrent('a mistake', () => {
  test.each([
    ['diff many.parquet many.parquet --key k', 3, 'many.parquet: several rows have the key {k: 0}'],
    ['head many.parquet --sort=-k', 2, 'as in --sort price:desc'],
    [
      'stats many.parquet --where k=1',
      2,
      'no flag --where. It is for head, tail, sample, cat, count, convert, delete, diff.\n',
    ],
  ])('%s ends with %i', async (args, status, message) => {
    expect(await run(args)).toMatchObject({ status, stdout: '', stderr: expect.stringContaining(message) });
  });

  const KNOWN = ['head', 'help', 'format', 'arrow', 'columns', 'json', 'lz4_raw', 'sort'];
  test.each([
    ...Object.entries({ haed: 'head', fromat: 'format', col: 'columns', JSON: 'json', lz4: 'lz4_raw', srot: 'sort' }),
    ...['where', 'markdown', 'avro', 'html', 'port-id', 'x'].map((word) => [word, undefined]),
  ])('%s is taken for %s', (word, meant) => {
    expect(suggestWord(word, KNOWN)).toBe(meant ? ` Did you mean "${meant}"?` : '');
  });
});
