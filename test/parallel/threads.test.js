// Workers run the built package, so each case is a process of its own.
import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const directory = mkdtempSync(join(tmpdir(), 'herringbone-threads-'));
afterAll(() => rmSync(directory, { recursive: true, force: true }));

/** Runs a script with the names of jobs.js in scope, and returns what it prints as JSON. */
async function run(script, flags = []) {
  const names = 'answers, digest, herringbone, makeTable, rejection, toArrow, warmUp, workers';
  const source = `import { ${names} } from '${new URL('jobs.js', import.meta.url)}';
    import fs from 'node:fs';
    const { openDataset, readParquet, encodeParquet, writeParquet } = herringbone;
    console.log(JSON.stringify(await (async () => { ${script} })()));`;
  const options = { cwd: directory, timeout: 100_000 };
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [...flags, '--input-type=module', '-e', source],
    options,
  );
  return JSON.parse(stdout);
}

let expected;
beforeAll(async () => {
  expected = await run(`const table = makeTable();
    await writeParquet('large.parquet', table, { threads: 1, rowGroupRows: 150000 });
    return { values: digest(toArrow(table)), bytes: digest(fs.readFileSync('large.parquet')), workers: workers.length };`);
});

describe('workers', () => {
  test('do not start for threads: 1', () => expect(expected.workers).toBe(0));

  test('do not start for a small job', async () => {
    const script = `await readParquet(await encodeParquet([{ a: 1 }], { threads: 4 }), { threads: 4 });
      await readParquet('large.parquet', { threads: 4, limit: 10 });
      return workers.length;`;
    expect(await run(script)).toBe(0);
  });

  test.each([
    { cores: 1, started: [0, 0] },
    { cores: 2, started: [0, 1] },
    { cores: 3, started: [2, 2] },
  ])('number $started after a first and a second large read on $cores cores', async ({ cores, started }) => {
    const script = `process.getBuiltinModule('node:os').availableParallelism = () => ${cores};
      const read = () => readParquet('large.parquet').then(() => workers.length);
      return [await read(), await read()];`;
    expect(await run(script)).toEqual(started);
  });

  test.each([
    { source: `'large.parquet'`, options: '{ threads: 2 }' },
    { source: `fs.readFileSync('large.parquet')`, options: '{ threads: 3, lazyDictionary: false }' },
    { source: `'large.parquet'`, options: '{ threads: 3, parallelPages: true }' },
  ])('read the same values from $source with $options', async ({ source, options }) => {
    const result = await run(`await warmUp(${options}.threads);
      const before = answers.count;
      const values = digest(toArrow(await readParquet(${source}, ${options})));
      return { values, helped: answers.count > before, spare: ${options}.threads - workers.length };`);
    expect(result).toEqual({ values: expected.values, helped: true, spare: 1 });
  });

  test('give typed lists that stay as they are while more is read', async () => {
    const result = await run(`await warmUp(2);
      const v = Array.from({ length: 8000 }, (_, i) => Float32Array.from({ length: 512 }, (_, k) => i * 512 + k));
      const file = await encodeParquet({ v }, { rowGroupRows: 500, codec: 'uncompressed', threads: 1 });
      const [before, rows] = [answers.count, []];
      for (let i = 0; i < 3; i++) rows.push(...(await readParquet(file, { threads: 2, lists: 'typed' })));
      const isRight = ({ v }, i) => v.length === 512 && v.every((x, k) => x === (i % 8000) * 512 + k);
      return { right: rows.filter(isRight).length, helped: answers.count > before };`);
    expect(result).toEqual({ right: 24000, helped: true });
  });

  test("share one column chunk's pages only with parallelPages", async () => {
    const result = await run(`await warmUp(2);
      const shared = async (parallelPages) => {
        const before = answers.given;
        await readParquet('large.parquet', { threads: 2, parallelPages, columns: ['text'], limit: 150000 });
        return answers.given - before;
      };
      return [await shared(false), await shared(true)];`);
    expect(result).toEqual([0, 1]);
  });

  test('write the same bytes', async () => {
    const result = await run(`await warmUp(3);
      const before = answers.count;
      const bytes = digest(await encodeParquet(makeTable(), { threads: 3, rowGroupRows: 150000 }));
      return { bytes, helped: answers.count > before };`);
    expect(result).toEqual({ bytes: expected.bytes, helped: true });
  });

  test('serve several calls at once', async () => {
    const script = `const read = async () => digest(toArrow(await readParquet('large.parquet', { threads: 2 })));
      return Promise.all([read(), read(), read()]);`;
    expect(await run(script)).toEqual(Array(3).fill(expected.values));
  });

  test('may die in the middle of a call', async () => {
    const script = `await warmUp(2);
      const onProgress = () => workers.forEach((worker) => worker.terminate());
      const values = digest(toArrow(await readParquet('large.parquet', { threads: 2, onProgress })));
      return [values, digest(await encodeParquet(makeTable(), { threads: 2, rowGroupRows: 150000, onProgress }))];`;
    expect(await run(script)).toEqual([expected.values, expected.bytes]);
  });

  test('are done without where they are barred', async () => {
    const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
    const script = `return [digest(toArrow(await readParquet('large.parquet', { threads: 2 }))), workers.length];`;
    expect(await run(script, [flag, '--allow-fs-read=*', '--no-warnings'])).toEqual([expected.values, 0]);
  });

  test("stop at an abort, with the signal's reason, and serve the next call", async () => {
    const script = `await warmUp(2);
      const controller = new AbortController();
      const options = { threads: 2, signal: controller.signal, onProgress: () => controller.abort('enough') };
      const reason = await rejection(readParquet('large.parquet', options));
      return [reason, digest(toArrow(await readParquet('large.parquet', { threads: 2 })))];`;
    expect(await run(script)).toEqual(['enough', expected.values]);
  });

  test('report damage as one thread does', async () => {
    const [one, many] = await run(`await warmUp(2);
      const bytes = fs.readFileSync('large.parquet');
      bytes[bytes.length >> 1] ^= 1;
      const failure = async (threads) => {
        const { code, message } = await rejection(readParquet(bytes, { threads }));
        return { code, message };
      };
      return [await failure(1), await failure(2)];`);
    expect(one.code).toBe('CORRUPT');
    expect(many).toEqual(one);
  });

  test('hold nothing that keeps the process alive, even after a scan is left unfinished', async () => {
    const script = `await warmUp(2);
      const dataset = await openDataset('large.parquet', { threads: 2 });
      const batches = dataset.scan({ batchRows: 150000 });
      await batches.next();
      await batches.next();
      await new Promise((resolve) => process.once('beforeExit', resolve));
      return workers.map((worker) => worker.threadId > 0);`;
    expect(await run(script)).toEqual([true]);
  });
});
