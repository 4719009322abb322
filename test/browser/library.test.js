import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { duckdbFile, readByDuckdb, sampleQuery } from '../storage/files.js';
import { noise, serve } from '../storage/support.js';
import { createApplication } from '../support/application.js';
import { answerRange, send } from '../support/http-server.js';
import { CHROMIUM, launch, openPage, startSite } from './chromium.js';

// A debugger's call may use eval whatever the policy, so `ready` first waits for a task of the page's own.
const SCRIPT = `
  import * as herringbone from 'herringbone';
  const allows = (attempt) => { try { attempt(); return true; } catch { return false; } };
  globalThis.allowed = {
    eval: allows(() => new Function('')),
    wasm: allows(() => new WebAssembly.Module(Uint8Array.of(0, 97, 115, 109, 1, 0, 0, 0))),
  };
  globalThis.ready = () => new Promise((resolve) => setTimeout(resolve, 0, herringbone));
  globalThis.onmessage = ({ data }) =>
    herringbone.readParquet(data, { limit: 3 }).then((table) => table.toRows(), String).then((result) => postMessage(result));`;

const POLICIES = [
  { name: 'no policy', policy: '', allowed: { eval: true, wasm: true }, codecs: ['snappy', 'gzip', 'zstd'] },
  {
    name: 'eval barred',
    policy: "script-src 'self' 'wasm-unsafe-eval'",
    allowed: { eval: false, wasm: true },
    codecs: ['snappy', 'gzip', 'zstd'],
  },
  {
    name: 'WebAssembly barred too',
    policy: "script-src 'self'",
    allowed: { eval: false, wasm: false },
    codecs: ['snappy', 'gzip', 'zstd'],
  },
];

describe.skipIf(!CHROMIUM)('in Chromium', () => {
  let browser;
  let site;
  let small;
  let large;

  beforeAll(async () => {
    const application = createApplication();
    const { files } = await application.bundle(SCRIPT, { format: 'esm', splitting: true }).finally(application.remove);
    files.set(
      'index.html',
      Buffer.from('<!doctype html><link rel="icon" href="data:,"><script type="module" src="main.js"></script>'),
    );
    for (const codec of ['snappy', 'gzip', 'zstd', 'brotli']) {
      small = await duckdbFile(sampleQuery(200), `COMPRESSION ${codec}`);
      files.set(codec, small.bytes);
    }
    large = await duckdbFile(sampleQuery(20_480), 'ROW_GROUP_SIZE 4096');
    files.set('large', large.bytes);
    [browser, site] = await Promise.all([launch(), startSite(files)]);
  });
  afterAll(() => Promise.all([browser?.close(), site?.close()]));

  const open = (policy = '') => openPage(browser, `${site.url}/index.html?${new URLSearchParams({ policy })}`);

  /** The first three rows, or the error. */
  const readInPage = (page, url, options = {}) =>
    page.evaluate(
      async ([url, options]) =>
        (await ready()).readParquet(url, { ...options, limit: 3 }).then(
          (table) => table.toRows(),
          ({ code, message }) => ({ code, message }),
        ),
      [url, options],
    );

  test.each(POLICIES)('with $name, files are read and written', async ({ policy, allowed, codecs }) => {
    const page = await open(policy);
    expect(await page.evaluate('allowed')).toEqual(allowed);
    for (const codec of codecs) {
      const result = await page.evaluate(async (codec) => {
        const { readParquet, encodeParquet, writeParquet } = await ready();
        const file = new File([await (await fetch(codec)).blob()], 'file.parquet');
        const [rows, table] = [(await readParquet(file)).toRows(), await readParquet(codec)];
        const { readable, writable } = new TransformStream();
        const [streamed] = await Promise.all([
          new Response(readable).arrayBuffer(),
          writeParquet(writable, table, { codec }),
        ]);
        return { rows, written: [await encodeParquet(rows, { codec }), new Uint8Array(streamed)] };
      }, codec);
      expect(result.rows).toEqual(small.rows);
      for (const bytes of result.written)
        expect(await readByDuckdb(bytes)).toEqual({ rows: small.rows, codecs: [codec] });
    }
  });

  test('Brotli is UNSUPPORTED, as it is not built in', async () => {
    expect(await readInPage(await open(), 'brotli')).toEqual({
      code: 'UNSUPPORTED',
      message: expect.stringContaining('codecs'),
    });
  });

  test('a web worker reads a URL', async () => {
    const page = await open();
    const rows = await page.evaluate(() => {
      const worker = new Worker('main.js', { type: 'module' });
      worker.postMessage('large');
      return new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)));
    });
    expect(rows).toEqual(large.rows.slice(0, 3));
  });

  test("a footer from the page's origin takes one request", async () => {
    const page = await open();
    site.requests.length = 0;
    expect(await page.evaluate(async () => (await (await ready()).openDataset('large')).numRows)).toBe(20_480);
    expect(site.requests.filter(({ url }) => url === '/large')).toHaveLength(1);
  });

  describe('another origin', () => {
    /** It allows the origin and nothing else, unless `extra` headers say so. */
    const serveAcross = (answer, extra = {}) =>
      serve((request, response) => {
        const { headers, ...rest } = request.method === 'OPTIONS' ? { status: 204 } : answer(request);
        send(response, { ...rest, headers: { ...headers, 'access-control-allow-origin': '*', ...extra } });
      });
    const ranges = (request) => answerRange(request, large.bytes);

    test.each([
      { name: 'exposes no header', answer: ranges },
      { name: 'exposes every header', answer: ranges, extra: { 'access-control-expose-headers': '*' } },
      { name: 'ignores ranges', answer: () => ({ body: large.bytes }) },
    ])('that $name is read without a preflight', async ({ answer, extra }) => {
      const other = await serveAcross(answer, extra);
      expect(await readInPage(await open(), other.url)).toEqual(large.rows.slice(0, 3));
      expect(new Set(other.requests.map(({ method }) => method))).toEqual(new Set(['GET']));
    });

    test.each([
      { name: 'allows no preflight', extra: {}, headers: undefined },
      {
        name: 'would take any header',
        extra: { 'access-control-allow-headers': 'authorization, *' },
        headers: { authorization: 'SECRET', 'x-key': 'SECRET' },
      },
    ])('that $name is read through a redirect, and sees no credentials', async ({ extra, headers }) => {
      const other = await serveAcross(ranges, extra);
      expect(await readInPage(await open(), `moved?to=${other.url}`, { headers })).toEqual(large.rows.slice(0, 3));
      expect(JSON.stringify(other.requests)).not.toContain('SECRET');
    });

    test('that replaces the file gives an IO error, though its ETag is hidden', async () => {
      const replacement = noise(large.bytes.length);
      const other = await serveAcross((request) => {
        const isOld = other.requests.length <= 2;
        const answer = answerRange(request, isOld ? large.bytes : replacement);
        return { ...answer, headers: { ...answer.headers, 'last-modified': new Date(isOld ? 0 : 1e6).toUTCString() } };
      });
      expect(await readInPage(await open(), other.url)).toEqual({
        code: 'IO',
        message: expect.stringContaining('changed'),
      });
    });

    test('that does not allow the page gives an error that names CORS', async () => {
      const other = await serve((request, response) => send(response, ranges(request)));
      expect(await readInPage(await open(), other.url, { retries: 0 })).toEqual({
        code: 'IO',
        message: expect.stringContaining('CORS'),
      });
    });
  });
});
