import zlib from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LEVELS } from '../../src/codec/contract.js';
import { crc32 } from '../../src/codec/crc32.js';
import { tableCrc32 } from '../../src/codec/crc32-table.js';
import * as web from '../../src/codec/platform.web.js';
import { checkCodecs, checkLevel, loadCompressor, loadDecompressor } from '../../src/codec/registry.js';
import { loadZstd } from '../../src/codec/zstd.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { INPUTS, PAGES, withoutWebAssembly } from './pages.js';

const failure = (code) => expect.objectContaining({ name: 'ParquetError', code });
const page = PAGES.messages.subarray(0, 20000);

describe('built-in codecs', () => {
  test.each(['uncompressed', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4_raw'])('%s loads both ways', async (name) => {
    const [compress, decompress] = [await loadCompressor({ codec: name }), await loadDecompressor(name)];
    expectSameBytes(decompress(compress(page), page.length), page);
    expect(() => decompress(compress(page), page.length + 1)).toThrow(failure('CORRUPT'));
  });

  test.each(Object.entries(LEVELS))('%s honours its levels and refuses others', async (name, { min, max }) => {
    const [compress, decompress] = [await loadCompressor({ codec: name, level: max }), await loadDecompressor(name)];
    expect(compress(page, max).length).toBeLessThan(compress(page, min).length);
    for (const level of [min, max]) {
      checkLevel(name, level);
      expectSameBytes(decompress(compress(page, level), page.length), page);
    }
    for (const level of [min - 1, max + 1, 1.5, '1'])
      expect(() => checkLevel(name, level)).toThrow(failure('ARGUMENT'));
  });

  test('Snappy refuses any level', () => expect(() => checkLevel('snappy', 1)).toThrow(failure('ARGUMENT')));

  test.each([
    { name: 'reading LZO', load: () => loadDecompressor('lzo') },
    { name: 'writing LZO', load: () => loadCompressor({ codec: 'lzo' }) },
    { name: 'writing legacy LZ4', load: () => loadCompressor({ codec: 'lz4' }) },
    { name: 'an unknown codec', load: () => loadDecompressor('unknown_9') },
    { name: 'Brotli on the web', load: web.loadBrotli },
    { name: 'a level of zstd without WebAssembly', load: () => withoutWebAssembly(loadZstd) },
  ])('$name is unsupported', ({ load }) => expect(load()).rejects.toEqual(failure('UNSUPPORTED')));
});

describe('custom codecs', () => {
  const reverse = (input) => Buffer.from(input).reverse();
  const fail = () => {
    throw new Error('no');
  };

  test.each([
    { name: 'lzo', codecs: { lzo: reverse } },
    { name: 'lzo', codecs: { LZO: { decompress: reverse } } },
    { name: 'snappy', codecs: { snappy: reverse } },
  ])('add to or replace the built-in ones: $codecs', async ({ name, codecs }) => {
    expect((await loadDecompressor(name, checkCodecs(codecs)))(Uint8Array.of(1, 2), 2)).toStrictEqual(
      Uint8Array.of(2, 1),
    );
  });

  test('are given the level', async () => {
    const compress = await loadCompressor({ codec: 'lzo' }, { lzo: { compress: (_, level) => Uint8Array.of(level) } });
    expect([...compress(page, 42)]).toEqual([42]);
  });

  test.each([
    { fault: 'throws', lzo: fail, code: 'CORRUPT' },
    { fault: 'returns another size', lzo: () => new Uint8Array(3), code: 'CORRUPT' },
    { fault: 'is asynchronous', lzo: async (input) => input, code: 'ARGUMENT' },
  ])('fail with $code if the decompressor $fault', async ({ lzo, code }) => {
    const decompress = await loadDecompressor('lzo', { lzo });
    expect(() => decompress(new Uint8Array(2), 2)).toThrow(failure(code));
  });

  test.each([
    null,
    'zstd',
    new Map(),
    { zip: reverse },
    { lzo: {} },
    { uncompressed: reverse },
    { lzo: reverse, LZO: reverse },
  ])('are refused as %o', (codecs) => expect(() => checkCodecs(codecs)).toThrow(failure('ARGUMENT')));
});

describe.each([crc32, tableCrc32])('CRC-32 by %o', (checksum) => {
  test('gives the standard check value', () => expect(checksum(Buffer.from('123456789'))).toBe(0xcbf43926));

  test('agrees with zlib at every length and alignment', () => {
    for (const input of INPUTS) expect(checksum(input.subarray(1))).toBe(zlib.crc32(input.subarray(1)));
  });
});
