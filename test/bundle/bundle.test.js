import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { duckdbFile, readByDuckdb, sampleQuery } from '../storage/files.js';
import { serve } from '../storage/support.js';
import { createApplication } from '../support/application.js';
import { serveFile } from '../support/http-server.js';

let application;
const samples = [];
beforeAll(async () => {
  for (const codec of ['snappy', 'gzip', 'zstd'])
    samples.push(await duckdbFile(sampleQuery(100), `COMPRESSION ${codec}`));
  application = createApplication();
});
afterAll(() => application.remove());

/** Runs the first of some files with Node, in a directory that holds nothing else, and parses what it prints. */
async function runAlone(files, ...parameters) {
  const directory = mkdtempSync(join(tmpdir(), 'herringbone-bundle-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  for (const [name, bytes] of files) writeFileSync(join(directory, name), bytes);
  const options = { cwd: directory, env: {} };
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [files[0][0], ...parameters], options);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe('a script that is bundled into one file, and run without node_modules', () => {
  const SCRIPT = `
    import { encodeParquet, readParquet } from 'herringbone';
    async function copy(source) {
      const table = await readParquet(source, { threads: 2 });
      const written = await encodeParquet(table, { codec: 'zstd', threads: 2 });
      return { rows: table.toRows(), written: Buffer.from(written).toString('base64') };
    }
    Promise.all(process.argv.slice(2).map(copy)).then((results) => console.log(JSON.stringify(results)));`;

  test.each([
    { platform: 'node', format: 'esm', name: 'main.mjs', minify: false },
    { platform: 'node', format: 'cjs', name: 'main.cjs', minify: false },
    { platform: 'node', format: 'cjs', name: 'main.cjs', minify: true },
    { platform: 'browser', format: 'iife', name: 'main.cjs', minify: false },
  ])(
    'reads Snappy, gzip and zstd, and writes, as $format for $platform, minified: $minify',
    async ({ name, ...options }) => {
      const { files, warnings } = await application.bundle(SCRIPT, options);
      expect([[...files.keys()], warnings]).toEqual([['main.js'], []]);
      const [snappy, gzip, zstd] = samples;
      const urls = await Promise.all(
        [snappy, gzip, zstd].map(async ({ bytes }) => (await serve(serveFile(bytes))).url),
      );
      const sources = options.platform === 'node' ? [...urls, 'local.parquet', '*.parquet'] : urls;
      const results = await runAlone(
        [
          [name, files.get('main.js')],
          ['local.parquet', zstd.bytes],
        ],
        ...sources,
      );
      expect(results.map(({ rows }) => rows)).toEqual(sources.map(() => snappy.rows));
      expect(await readByDuckdb(Buffer.from(results[0].written, 'base64'))).toEqual({
        rows: snappy.rows,
        codecs: ['zstd'],
      });
    },
  );
});

describe('a CommonJS script that is bundled for Node', () => {
  test.each([
    { format: 'esm', name: 'main.mjs' },
    { format: 'cjs', name: 'main.cjs' },
  ])('makes BSON in a synchronous call, as $format', async ({ format, name }) => {
    const script = `
      const { Table, t } = require('herringbone');
      console.log(JSON.stringify(Table.fromRows([{ note: { id: 1 } }], { types: { note: t.bson() } }).toRows()));`;
    const { files, warnings } = await application.bundle(script, { platform: 'node', format });
    expect(warnings).toEqual([]);
    expect(await runAlone([[name, files.get('main.js')]])).toEqual([{ note: { id: 1 } }]);
  });
});

describe('a browser bundle', () => {
  const OPTIONS = { platform: 'browser', format: 'esm', splitting: true, minify: true };

  test('of everything imports nothing from outside itself', async () => {
    const { files, warnings } = await application.bundle("export * from 'herringbone';", OPTIONS);
    expect(warnings).toEqual([]);
    for (const bytes of files.values()) expect(Buffer.from(bytes).toString()).not.toMatch(/["'`]node:/);
  });

  test('of the calls for footers takes nothing of the reader', async () => {
    const { files } = await application.bundle("export { parseFooter } from 'herringbone/format';", OPTIONS);
    const own = [...files].filter(([name]) => !name.startsWith('bson'));
    expect(own.reduce((sum, [, bytes]) => sum + gzipSync(bytes).length, 0)).toBeLessThan(10_000);
  });

  test.each(['readParquet', 'openDataset'])(
    'with %s filters a Snappy file from at most 125 KB gzipped',
    async (call) => {
      const script = `
      import { ${call} } from 'herringbone';
      const opened = await ${call}(await (await fetch(process.argv[2])).blob());
      const filter = { $or: [{ id: null }, { id: { $gte: 0 } }] };
      console.log(JSON.stringify((opened.read ? await opened.read({ filter }) : opened).toRows()));`;
      const { files } = await application.bundle(script, { ...OPTIONS, outExtension: { '.js': '.mjs' } });
      const loaded = new Map([['main.mjs', files.get('main.mjs')]]);
      for (const bytes of loaded.values()) {
        const imports = Buffer.from(bytes)
          .toString()
          .matchAll(/(?:from|import)"\.\/(.+?)"/g);
        for (const [, name] of imports) loaded.set(name, files.get(name));
      }
      expect([...loaded.values()].reduce((sum, bytes) => sum + gzipSync(bytes).length, 0)).toBeLessThanOrEqual(125_000);
      // The chunks that load on demand are left out, so that the size is that of all which the read needs.
      const [{ bytes, rows }] = samples;
      expect(await runAlone([...loaded], (await serve(serveFile(bytes))).url)).toEqual(rows);
    },
  );
});
