import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { tableFromIPC } from 'apache-arrow';
import { beforeAll, describe, expect, test } from 'vitest';
import { advise } from '../../src/cli/advice.ts';
import { explain } from '../../src/cli/failure.ts';
import { writeDataset, writeParquet } from '../../src/index.ts';
import { killedAt, lines, workspace } from '../support/cli.js';
import { duckdbRows } from '../support/duckdb.js';
import { startS3 } from '../support/s3-server.js';
import { contentsOf, duckdbTree, entriesOf, idsIn, range } from '../support/trees.js';

const { at, run, output } = workspace();

const json = async (args, options) => JSON.parse(await output(`${args} --json`, options));
const notesIn = async (tree) => (await duckdbTree(at(tree))).map(({ id, note }) => `${id} ${note}`);
const load = (tree) => output(`convert old.csv ${tree} --partition-by k`);
const dataFiles = (tree) => entriesOf(at(tree)).filter((path) => path.endsWith('.parquet'));

const OLD = ['1 old', '2 old', '3 old'];
const NEW = ['3 new', '4 new'];

beforeAll(() => {
  writeFileSync(at('old.csv'), lines('id,note,k', '1,old,a', '2,old,b', '3,old,a'));
  writeFileSync(at('new.csv'), lines('id,note,k', '3,new,a', '4,new,c'));
  writeFileSync(at('sort.csv'), lines('id,n,"a:desc,""b"""', '1,5,y', '2,,x', '3,7,y', '4,5,x'));
});

describe.concurrent('convert into a tree', () => {
  test('takes effect once with --job-id', async () => {
    await load('once');
    const args = 'convert new.csv once --partition-by k --mode append --job-id day-2';
    expect(await json(args)).toMatchObject({ numRows: 2, alreadyDone: false });
    const before = contentsOf(at('once'));
    expect(await json(args)).toMatchObject({ numRows: 0, files: [], alreadyDone: true });
    expect(await output(args)).toBe(lines('The job "day-2" has already taken effect, so nothing was changed.'));
    expect(contentsOf(at('once'))).toEqual(before);
  });

  test('replaces the rows with the same --key in --mode upsert', async () => {
    await load('merged');
    const args = 'convert new.csv merged --partition-by k --mode upsert --key k,id';
    expect(await output(`${args} --dry-run`)).toMatch(/and replace 1 row in 1 file\n$/);
    expect(await notesIn('merged')).toEqual(OLD);
    expect(await output(args)).toMatch(/^Wrote 2 rows .*, and replaced 1 row\n$/);
    expect(await json(args)).toMatchObject({ numRows: 2, numReplacedRows: 2 });
    expect(await notesIn('merged')).toEqual(['1 old', '2 old', ...NEW]);
  });

  test("parses text as the tree's types for an upsert", async () => {
    writeFileSync(at('code.csv'), lines('id,note', '1,old', '2,old'));
    await output('convert code.csv typed/ --types id=string');
    await output('convert code.csv typed --mode upsert --key id');
    expect(await idsIn(at('typed'))).toEqual(['1', '2']);
  });

  test('keeps the bad rows of the run that took effect', async () => {
    writeFileSync(at('bad.csv'), lines('id,n', '1,2', 'x,3'));
    const args = 'convert bad.csv kept/ --types id=int32 --bad-rows kept.jsonl --job-id a';
    for (const _ of [1, 2]) await output(args);
    expect(JSON.parse(readFileSync(at('kept.jsonl'), 'utf8')).error).toMatch(/"x"/);
  });

  test('lists what it would replace with --dry-run, and changes nothing', async () => {
    await load('dry');
    const before = contentsOf(at('dry'));
    const replaced = `dry/${dataFiles('dry')[0]}`;
    const args = 'convert new.csv dry --partition-by k --mode overwritePartitions --dry-run';
    expect(await output(`${args} -q`)).toBe(
      lines(replaced, 'Would write 2 rows × 3 columns to dry, and replace 1 file'),
    );
    expect(await json(args)).toMatchObject({ numRows: 2, files: [], replacedFiles: [replaced] });
    expect(contentsOf(at('dry'))).toEqual(before);
  });
});

describe.concurrent('--sort', () => {
  test.each([
    [['n'], [1, 4, 3, 2]],
    [['n:desc'], [3, 1, 4, 2]],
    [['n:nulls-first, id:DESC'], [2, 4, 1, 3]],
    [
      ['n:desc:nulls-first', 'id:asc:nulls-last'],
      [2, 3, 1, 4],
    ],
    [['"a:desc,\\"b\\"":desc,id:desc'], [3, 1, 4, 2]],
  ])('%j gives the order %j', async (lists, ids) => {
    const file = `sorted-${ids.join('')}-${lists.join().length}.parquet`;
    await output(['convert', 'sort.csv', file, ...lists.flatMap((list) => ['--sort', list])]);
    expect((await duckdbRows(at(file))).map(({ id }) => Number(id))).toEqual(ids);
  });

  test("does not give the rows each other's pandas labels in Arrow", async () => {
    const pandas = JSON.stringify({ index_columns: [{ kind: 'range', name: null, start: 10, stop: 12, step: 1 }] });
    await writeParquet(at('labelled.parquet'), { k: [2, 1] }, { metadata: { pandas } });
    await output('convert labelled.parquet labelled.arrow --sort k');
    const { schema } = tableFromIPC(readFileSync(at('labelled.arrow')));
    expect(JSON.parse(schema.metadata.get('pandas')).index_columns).toEqual([]);
  });

  test('uses a temporary file past --sort-memory', async () => {
    const ids = range(50_000, (i) => (i * 7919) % 50_000);
    writeFileSync(at('many.csv'), `id\n${ids.join('\n')}\n`);
    await output('convert many.csv many.parquet --row-group-rows 5000');
    const args = 'convert many.parquet spilled.parquet --sort id --sort-memory 64kB';
    const failed = await run(args, { env: { TMPDIR: at('missing') } });
    expect(failed).toMatchObject({ status: 4, stderr: expect.stringContaining('or raise --sort-memory') });
    await output(args);
    expect((await duckdbRows(at('spilled.parquet'))).map(({ id }) => Number(id))).toEqual(range(50_000, (i) => i));
  });

  test('sorts what compact merges, in a tree and into a file', async () => {
    for (const name of ['old', 'new']) await output(`convert ${name}.csv small --mode append`);
    await output('compact small merged.parquet --sort note,id:desc');
    await output('compact small --sort note,id:desc --sort-memory 1MB');
    expect(dataFiles('small')).toHaveLength(1);
    for (const file of ['merged.parquet', `small/${dataFiles('small')[0]}`])
      expect((await duckdbRows(at(file))).map(({ id }) => Number(id))).toEqual([4, 3, 3, 2, 1]);
  });
});

describe.concurrent('delete', () => {
  test('removes the rows that match, and only lists their files with --dry-run', async () => {
    await load('less');
    const before = contentsOf(at('less'));
    const [args, file] = ['delete less --filter {"id":3}', `less/${dataFiles('less')[0]}`];
    expect(await output(`${args} --dry-run`)).toBe(lines(file, 'Would delete 1 row from 1 file.'));
    expect(await json(`${args} --dry-run`)).toEqual({ numRows: 1, files: [file], notes: [] });
    expect(contentsOf(at('less'))).toEqual(before);
    expect(await output(args)).toBe(lines('Deleted 1 row.'));
    expect(await notesIn('less')).toEqual(['1 old', '2 old']);
  });

  test('spares the rows that came after its --job-id took effect', async () => {
    await load('spared');
    const args = 'delete spared --filter {"k":"a"} --job-id erase';
    expect(await json(args)).toMatchObject({ numRows: 2, alreadyDone: false });
    await output('convert new.csv spared --partition-by k --mode append');
    expect(await output(args)).toMatch(/"erase" has already taken effect/);
    expect(await notesIn('spared')).toEqual(['2 old', ...NEW]);
  });

  test('keeps a tree encrypted with --keys', async () => {
    const footerKey = Buffer.alloc(16, 7);
    await writeDataset(at('secret'), [{ id: 1 }, { id: 2 }], { encryption: { footerKey } });
    writeFileSync(at('keys.json'), JSON.stringify({ footerKey: footerKey.toString('hex') }));
    const args = 'delete secret --filter {"id":1}';
    expect(await run(args)).toMatchObject({ status: 3, stderr: expect.stringContaining('--keys') });
    await output(`${args} --keys keys.json`);
    expect(await idsIn(at('secret'), { decryption: { footerKey } })).toEqual([2]);
    await expect(idsIn(at('secret'))).rejects.toMatchObject({ code: 'ENCRYPTED' });
  });
});

describe.concurrent('recover', () => {
  async function crash(tree, moment, host) {
    await load(tree);
    const args = `convert new.csv ${tree} --partition-by k --mode overwrite`;
    expect((await run(args, { env: killedAt(moment, host) })).status).toBe(null);
  }

  test.each([
    ['before outcome', /^Finished 0 jobs, undid 1 job and deleted \d files\.\n$/, OLD],
    ['after outcome', /^Finished 1 job, undid 0 jobs and deleted \d files\.\n$/, NEW],
  ])('concludes a job that was killed %s', async (moment, summary, rows) => {
    const tree = moment.replace(' ', '-');
    await crash(tree, moment);
    const before = contentsOf(at(tree));
    const { deletedFiles } = await json(`recover ${tree} --dry-run`);
    expect(await output(`recover ${tree} --dry-run`)).toContain(`${lines(...deletedFiles)}Would finish`);
    expect(contentsOf(at(tree))).toEqual(before);
    expect(await output(`recover ${tree}`)).toMatch(summary);
    expect(deletedFiles.filter((file) => existsSync(at(file)))).toEqual([]);
    expect(await notesIn(tree)).toEqual(rows);
    expect(await output(`recover ${tree}`)).toBe(lines('There is nothing to recover.'));
  });

  test("leaves another machine's job alone until it is older than --older-than", async () => {
    await crash('far', 'before outcome', 'elsewhere');
    const notes = [expect.stringContaining('--older-than 0')];
    expect(await json('recover far --older-than 30m')).toMatchObject({ numRunning: 1, numUndone: 0, notes });
    expect(await json('recover far --older-than 0')).toMatchObject({ numRunning: 0, numUndone: 1 });
    expect(await notesIn('far')).toEqual(OLD);
  });
});

describe.concurrent('a wrong command line', () => {
  test.each([
    ['convert old.csv x.parquet --job-id a', '--job-id is for a tree'],
    ['convert old.csv x.parquet --dry-run', '--dry-run is for a tree'],
    ['convert old.csv - --to parquet --dry-run', '--dry-run is for an OUT that is a path'],
    ['convert old.csv x --mode append --key id', '--key is for --mode upsert'],
    ['convert old.csv x --mode upsert', 'as in --key id'],
    ['convert old.csv x/ --job-id=', '--job-id must be text that is not empty'],
    ['convert old.csv x.parquet --sort-memory 1GB', '--sort-memory is for a run with --sort'],
    ['convert old.csv x.parquet --sort id --sort-memory lots', '--sort-memory takes a size'],
    ['convert old.csv x.parquet --sort id:down', '--sort takes columns as in'],
    ['convert old.csv x.parquet --sort id,', '--sort takes columns as in'],
    ['convert old.csv x.parquet --sort id,id:desc', '--sort names it twice'],
    ['convert old.csv x.parquet --sort sortBy', '"sortBy"'],
    ['convert old.csv x --mode upsert --key di', 'in --key'],
    ['convert old.csv x --mode upsert --key id,id', '--key names it twice'],
    ['compact x --sort id --copy-rows 5', '--copy-rows is for a run without --sort'],
    ['delete x', 'as in --filter'],
    ['delete x --filter {}', 'with convert --mode overwrite'],
    ['recover x --older-than 5', '--older-than takes 0, or a time'],
    ['recover x -H a:b', '--header is for http(s): URLs'],
    ['recover -', 'cannot take -'],
  ])('%s ends with 2', async (args, message) => {
    expect(await run(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  });
});

describe("the library's advice", () => {
  test.each([
    ['If it is not running, run recoverDataset with `olderThan: 0`.', 'run herringbone recover with --older-than 0.'],
    ['Run recoverDataset to finish.', 'Run herringbone recover to finish.'],
  ])('%s names the command, in an error and in a warning', (message, advice) => {
    expect([explain(new Error(message)), advise(message)]).toEqual([1, 2].map(() => expect.stringContaining(advice)));
  });

  test('leaves paths and names as they are', () => {
    const message = 'lake/jobId=1/sortBy.parquet, column "a jobId b": it is damaged.';
    expect(explain(new Error(message))).toBe(message);
  });
});

test('a tree on S3 is changed and recovered', async ({ onTestFinished }) => {
  const s3 = await startS3();
  onTestFinished(() => s3.close());
  const env = {
    AWS_ENDPOINT_URL: s3.proxy.url,
    AWS_REGION: 'us-east-1',
    AWS_ACCESS_KEY_ID: 'S3RVER',
    AWS_SECRET_ACCESS_KEY: 'not-a-secret',
  };
  const onS3 = (args) => json(args.replace('TREE', 's3://bucket/lake'), { env });
  for (const alreadyDone of [false, true])
    expect(await onS3('convert old.csv TREE --mode append --job-id a')).toMatchObject({ alreadyDone });
  expect(await onS3('convert new.csv TREE --mode upsert --key id')).toMatchObject({ numReplacedRows: 1 });
  expect(await onS3('delete TREE --filter {"note":"old"}')).toMatchObject({ numRows: 2 });
  expect(await output('cat s3://bucket/lake -f csv -c id', { env })).toBe(lines('id', '3', '4'));
  expect(await onS3('recover TREE')).toMatchObject({ numFinished: 0, numUndone: 0, deletedFiles: [] });
});
