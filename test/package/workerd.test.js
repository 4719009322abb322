// The packed package in workerd, the runtime of Cloudflare Workers, which compiles neither WebAssembly nor JavaScript from data.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'esbuild';
import { Miniflare, Response } from 'miniflare';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { duckdbFile, readByDuckdb, sampleQuery } from '../storage/files.js';
import { answerRange } from '../support/http-server.js';
import { installPacked } from './install.js';

const directory = mkdtempSync(join(tmpdir(), 'herringbone-workerd-'));
let large;
let small;

beforeAll(async () => {
  [large, small] = await Promise.all([
    duckdbFile(sampleQuery(20_000), 'COMPRESSION zstd', 'ROW_GROUP_SIZE 4096'),
    duckdbFile(sampleQuery(300), 'COMPRESSION gzip'),
    installPacked(directory),
  ]);
  cpSync(new URL('workerd-job.js', import.meta.url), join(directory, 'worker.js'));
});
afterAll(() => rmSync(directory, { recursive: true, force: true }));

/** Stands in for the network: the Worker's own requests end here. */
function outboundService(request) {
  const { body, ...rest } = answerRange({ headers: Object.fromEntries(request.headers) }, large.bytes);
  return new Response(body, rest);
}

const WRANGLER = { conditions: ['workerd', 'worker', 'browser'], keepNames: true };

const SETUPS = [
  { name: 'as wrangler bundles it', date: '2026-04-01', flags: [], bundling: WRANGLER },
  { name: 'with nodejs_compat', date: '2026-04-01', flags: ['nodejs_compat'], bundling: WRANGLER },
  {
    name: 'at an old compatibility date, and bundled with the conditions of Node too',
    date: '2024-01-01',
    flags: [],
    bundling: { conditions: ['workerd'], platform: 'node' },
  },
];

// `npm test` takes the first, and `npm run test:engines` all.
describe.each(process.env.HERRINGBONE_TEST_LONG ? SETUPS : SETUPS.slice(0, 1))(
  'in workerd, $name',
  ({ date, flags, bundling }) => {
    let worker;

    beforeAll(async () => {
      const settings = { absWorkingDir: directory, entryPoints: ['worker.js'], format: 'esm', write: false };
      const { outputFiles, warnings } = await build({ ...settings, bundle: true, ...bundling });
      expect(warnings).toEqual([]);
      worker = new Miniflare({
        modules: [{ type: 'ESModule', path: 'worker.js', contents: outputFiles[0].text }],
        compatibilityDate: date,
        compatibilityFlags: flags,
        r2Buckets: ['BUCKET'],
        // Without these, Miniflare would fetch sample data from Cloudflare, and might report to it.
        cf: false,
        telemetry: { enabled: false },
        outboundService,
      });
      await worker.ready;
    });
    afterAll(() => worker?.dispose());

    async function call(task, options, body) {
      const url = `http://localhost/${task}?options=${encodeURIComponent(JSON.stringify(options))}`;
      const response = await worker.dispatchFetch(url, { method: 'POST', body });
      if (response.ok) return response;
      const { code, stack } = await response.json();
      throw Object.assign(new Error(stack), { code });
    }

    const written = async (...parameters) => readByDuckdb(Buffer.from(await (await call(...parameters)).arrayBuffer()));
    /** Text compares faster than 20,000 objects do. */
    const expectSame = (actual, expected) => expect(JSON.stringify(actual)).toBe(JSON.stringify(expected));

    test.each([
      ['encode', 'snappy'],
      ['encode', 'zstd'],
      ['stream', 'zstd'],
    ])('writes 20,000 rows: %s, %s', async (task, codec) => {
      expectSame(await written(task, { codec }, JSON.stringify(large.rows)), { rows: large.rows, codecs: [codec] });
    });

    test.each(['gzip', 'lz4_raw'])('writes %s, sorted', async (codec) => {
      const reversed = JSON.stringify(small.rows.toReversed());
      expect(await written('encode', { codec, sortBy: 'id' }, reversed)).toEqual({ rows: small.rows, codecs: [codec] });
    });

    test('reads zstd and gzip, in requests that overlap', async () => {
      const files = [large, small, small];
      const results = await Promise.all(files.map(async ({ bytes }) => (await call('read', {}, bytes)).json()));
      for (const [i, { rows }] of files.entries()) expectSame(results[i], rows);
    });

    test('loads BSON on demand', async () => {
      const rows = [{ note: { city: 'Oslo', tags: ['a'] } }];
      expect(await (await call('bson', {}, JSON.stringify(rows))).json()).toEqual(rows);
    });

    test('reads part of a URL', async () => {
      const response = await call('fetch', { url: 'http://localhost/large.parquet', filter: { id: { $lt: 9 } } });
      expect(await response.json()).toEqual(large.rows.slice(0, 9));
    });

    test('writes and reads a dataset in R2', async () => {
      const response = await call('dataset', { filter: { city: 'Αθήνα' } }, JSON.stringify(small.rows));
      expect(await response.json()).toEqual(small.rows.filter(({ city }) => city === 'Αθήνα'));
    });

    test.each([
      { task: 'encode', options: { codec: 'zstd', compressionLevel: 9 }, text: 'Leave out `compressionLevel`' },
      { task: 'encode', options: { codec: 'brotli' }, text: '`codecs`' },
      { task: 'fetch', options: { url: 'file.parquet' }, text: 'no file system' },
    ])('says what it lacks: $options', async ({ task, options, text }) => {
      const failure = { code: 'UNSUPPORTED', message: expect.stringContaining(text) };
      await expect(call(task, options, '[{ "id": 1 }]')).rejects.toMatchObject(failure);
    });
  },
);
