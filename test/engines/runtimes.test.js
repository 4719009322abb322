// The packed package on Bun and Deno, which run its build for Node.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { prefixOf } from '../../scripts/engines/environments.js';
import { installPacked, SCRIPTS } from '../package/install.js';
import { duckdbFile, sampleQuery } from '../storage/files.js';
import { serve } from '../storage/support.js';
import { duckdb } from '../support/duckdb.js';
import { serveFile } from '../support/http-server.js';

const directory = mkdtempSync(join(tmpdir(), 'herringbone-runtimes-'));
const COMMAND = 'node_modules/herringbone/dist/cli/herringbone.cjs';

/** Neither runtime is to look for updates, report a crash or fetch a package. */
const env = {
  HOME: directory,
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  BUN_ENABLE_CRASH_REPORTING: '0',
  DENO_NO_UPDATE_CHECK: '1',
  DENO_NO_PROMPT: '1',
};
const DENO = ['deno', 'run', '--cached-only', '--no-remote', '--no-lock', '--node-modules-dir=manual'];

const runner =
  ([name, ...flags]) =>
  async (...args) => {
    const program = join(prefixOf('runtimes'), 'bin', name);
    const { stdout, stderr } = await promisify(execFile)(program, [...flags, ...args], {
      cwd: directory,
      env,
      timeout: 100_000,
    });
    expect(stderr).toBe('');
    return stdout;
  };

let sample;
beforeAll(async () => {
  await installPacked(directory);
  cpSync(new URL('support/runtime-tasks.js', import.meta.url), join(directory, 'tasks.mjs'));
  sample = await duckdbFile(sampleQuery(2000), 'COMPRESSION zstd');
  writeFileSync(join(directory, 'sample.parquet'), sample.bytes);
});
afterAll(() => rmSync(directory, { recursive: true, force: true }));

describe.each([
  { name: 'Bun', command: ['bun', '--no-install'] },
  {
    name: 'Deno',
    command: [...DENO, '--allow-read', '--allow-write', '--allow-env', '--allow-sys', '--allow-net=127.0.0.1'],
  },
])('on $name', ({ name, command }) => {
  const run = runner(command);
  const task = async (...args) => JSON.parse(await run('tasks.mjs', ...args));
  const at = (path) => `'${join(directory, path)}'`;

  test.each(Object.keys(SCRIPTS))('the main job is done through %s', async (script) => {
    expect(await run(script)).toBe('done\n');
  });

  test('a zstd file is read from disk and over HTTP', async () => {
    expect(await task('read', 'sample.parquet')).toEqual(sample.rows);
    expect(await task('read', (await serve(serveFile(sample.bytes))).url)).toEqual(sample.rows);
  });

  test.each(['snappy', 'gzip', 'brotli', 'lz4_raw', 'zstd', 'zstd 9'])('DuckDB reads a copy in %s', async (codec) => {
    await task('copy', `${name}.parquet`, ...codec.split(' '));
    expect(await duckdb(`FROM ${at(`${name}.parquet`)}`)).toEqual(sample.rows);
  });

  test('worker threads do tasks of writing and of reading', async () => {
    expect(await task('threads', `${name}-threads.parquet`)).toEqual({ wrote: true, read: true, isSame: true });
    const sums = await duckdb(`SELECT sum(x) AS x, sum(y) AS y FROM ${at(`${name}-threads.parquet`)}`);
    expect(sums).toEqual([{ x: 2e6 * (4e6 - 1), y: 2e6 * (4e6 - 1) }]);
  });

  test('a dataset on disk is written, changed and compacted', async () => {
    const expected = sample.rows
      .filter(({ id }) => id >= 100)
      .map((row) => ({ ...row, score: row.id === 500 ? -1 : row.score }));
    expect(await task('dataset', `${name}-lake`)).toEqual(expected);
    expect(await duckdb(`FROM ${at(`${name}-lake/*/*.parquet`)} ORDER BY id`)).toEqual(expected);
  });

  test('a sort spills to a temporary file', async () => {
    await task('sort', `${name}-sorted.parquet`);
    const query = `FROM read_parquet(${at(`${name}-sorted.parquet`)}, file_row_number = true)`;
    expect(await duckdb(`SELECT count(*)::INTEGER AS n ${query} WHERE x = file_row_number`)).toEqual([{ n: 1e6 }]);
  });

  test('encrypted files, CSV and JSON come back as they were', async () => {
    expect(await task('formats', name)).toEqual([sample.rows, sample.rows, sample.rows]);
  });

  test('the command converts, prints and fails as in Node', async () => {
    writeFileSync(join(directory, 'in.csv'), 'city,n\nOslo,1\n');
    await run(COMMAND, 'convert', 'in.csv', `${name}-out.parquet`, '--codec', 'zstd', '--quiet');
    expect(await duckdb(`FROM ${at(`${name}-out.parquet`)}`)).toEqual([{ city: 'Oslo', n: 1n }]);
    expect(JSON.parse(await run(COMMAND, 'cat', 'sample.parquet', '--format', 'json'))).toEqual(sample.rows);
    const failure = { code: 4, stderr: expect.stringContaining('missing.parquet') };
    await expect(run(COMMAND, 'cat', 'missing.parquet')).rejects.toMatchObject(failure);
  });
});

describe('on Deno with few permissions', () => {
  test('--allow-read is enough to read', async () => {
    expect(JSON.parse(await runner([...DENO, '--allow-read'])('tasks.mjs', 'read', 'sample.parquet'))).toEqual(
      sample.rows,
    );
  });

  test('--allow-read and --allow-write are enough for the main job', async () => {
    expect(await runner([...DENO, '--allow-read', '--allow-write'])('import.mjs')).toBe('done\n');
  });
});
