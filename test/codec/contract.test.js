import { gunzipSync, gzipSync } from 'node:zlib';
import snappyjs from 'snappyjs';
import { describe, expect, test } from 'vitest';
import { gzip as webGzip } from '../../src/codec/gzip.web.js';
import { createLz4 } from '../../src/codec/lz4.js';
import { brotli, gzip } from '../../src/codec/zlib.node.js';
import { loadZstd } from '../../src/codec/zstd.js';
import { loadZstdDecoder } from '../../src/codec/zstd-decode.js';
import { loadZstdEncoder } from '../../src/codec/zstd-encode.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { Seeded } from '../support/seeded.js';
import { expectCorrupt, INPUTS, PAGES, patchwork, unlessCorrupt, withoutWebAssembly } from './pages.js';
import { loadSnappy } from './snappy.js';

const plainLz4 = (await withoutWebAssembly(createLz4)).raw;
const zlib = { compress: (input) => gzipSync(input), decompress: (input) => gunzipSync(input) };
const zstd = await loadZstd();
const reference = { compress: snappyjs.compress, decompress: (input) => snappyjs.uncompress(input) };

describe.each([
  { name: 'Snappy', codec: await loadSnappy(), peer: reference },
  { name: 'Snappy without WebAssembly', codec: await withoutWebAssembly(loadSnappy) },
  { name: 'gzip in Node', codec: gzip, peer: webGzip, hasChecksum: true },
  { name: 'gzip on the web', codec: webGzip, peer: zlib, hasChecksum: true },
  { name: 'Brotli', codec: brotli },
  { name: 'zstd by its reference library', codec: zstd },
  { name: 'zstd by the kernel', codec: { ...zstd, decompress: await loadZstdDecoder() } },
  {
    name: 'zstd without WebAssembly',
    codec: {
      compress: await withoutWebAssembly(loadZstdEncoder),
      decompress: await withoutWebAssembly(loadZstdDecoder),
    },
    peer: zstd,
  },
  { name: 'LZ4_RAW', codec: createLz4().raw, peer: plainLz4 },
  { name: 'LZ4_RAW without WebAssembly', codec: plainLz4 },
])('$name', ({ codec, peer = codec, hasChecksum }) => {
  const { compress, decompress } = codec;

  test('reads what its peer writes, and writes what its peer reads', () => {
    for (const input of INPUTS) {
      expectSameBytes(peer.decompress(compress(input).slice(), input.length), input);
      if (peer !== codec) expectSameBytes(decompress(peer.compress(input), input.length), input);
    }
  });

  test('compresses the same input to the same bytes, whatever came before', () => {
    const inputs = INPUTS.filter((_, i) => i % 7 === 0);
    const first = inputs.map((input) => compress(input).slice());
    for (let i = inputs.length - 1; i >= 0; i--) {
      compress(PAGES.messages.subarray(i, 2000 * i));
      expectSameBytes(compress(inputs[i]), first[i]);
    }
  });

  test('takes its own last result as input, and a view at an odd offset', () => {
    const input = patchwork(new Seeded(1), 5001).subarray(1);
    expectSameBytes(decompress(compress(input), input.length), input);
  });

  test('reads the densest page that it writes', () => {
    const input = new Uint8Array(5 << 20);
    expectSameBytes(decompress(compress(input), input.length), input);
  });

  test.each([-1, 0, 999, 1001, 100000])('refuses a header that promises %i bytes for 1000', (size) => {
    expectCorrupt(() => decompress(compress(PAGES.messages.subarray(0, 1000)).slice(), size));
  });

  test('refuses every truncation', () => {
    const compressed = compress(PAGES.messages.subarray(0, 500)).slice();
    for (let end = 0; end < compressed.length; end++) {
      decompress(compressed, 500);
      expectCorrupt(() => decompress(compressed.subarray(0, end), 500));
    }
  });

  test('refuses damage, or gives bytes that owe nothing to earlier calls', () => {
    const random = new Seeded(2);
    const earlier = [0x11, 0xee].map((byte) => compress(new Uint8Array(4000).fill(byte)).slice());
    for (let i = 0; i < 500; i++) {
      const input = patchwork(random, 1 + random.below(2000));
      const damaged = random.damage(compress(input));
      const [first, second] = earlier.map((page) => {
        decompress(page, 4000);
        return unlessCorrupt(() => decompress(damaged, input.length).slice());
      });
      expect(second?.length).toBe(first && input.length);
      if (first) expectSameBytes(second, hasChecksum ? input : first);
    }
  });
});
