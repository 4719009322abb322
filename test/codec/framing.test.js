import { crc32, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { gzip as webGzip } from '../../src/codec/gzip.web.js';
import { createLz4 } from '../../src/codec/lz4.js';
import { loadDecompressor } from '../../src/codec/registry.js';
import { gzip } from '../../src/codec/zlib.node.js';
import { loadZstd } from '../../src/codec/zstd.js';
import { loadZstdDecoder } from '../../src/codec/zstd-decode.js';
import { fileMetaData } from '../../src/thrift/footer-structs.js';
import { pageHeader } from '../../src/thrift/page-structs.js';
import { ThriftReader } from '../../src/thrift/reader.js';
import { corpusBytes, describeCorpus, footerOf } from '../support/corpus-files.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { Seeded } from '../support/seeded.js';
import { expectCorrupt, INPUTS, PAGES, patchwork, unlessCorrupt, withoutWebAssembly } from './pages.js';

const hex = (...parts) => Buffer.from(parts.join(''), 'hex');
const text = (count) => Buffer.from('herringbone '.repeat(count));
const SKIPPABLE = '502a4d1802000000abcd';

describe.each([
  { name: 'in Node', codec: gzip },
  { name: 'on the web', codec: webGzip },
])('gzip $name', ({ codec }) => {
  test.each([{ sizes: [10, 20] }, { sizes: [0, 5, 0] }, { sizes: [40000, 1, 30000] }, { sizes: Array(300).fill(100) }])(
    'reads several members (%#)',
    ({ sizes }) => {
      const parts = sizes.map((size, i) => PAGES.indexes.subarray(i, i + size));
      const whole = Buffer.concat(parts);
      expectSameBytes(codec.decompress(Buffer.concat(parts.map((part) => gzipSync(part))), whole.length), whole);
    },
  );

  test('reads a second member wherever the first ends', () => {
    for (let size = 16330; size < 16390; size++) {
      const parts = [PAGES.indexes.subarray(0, size), text(3)];
      expectSameBytes(
        codec.decompress(Buffer.concat(parts.map((part) => gzipSync(part))), size + 36),
        Buffer.concat(parts),
      );
    }
  });

  test('writes the checksum of the page', () => {
    const member = Buffer.from(codec.compress(PAGES.ids));
    expect(member.readUInt32LE(member.length - 8)).toBe(crc32(PAGES.ids));
  });
});

describe.each([
  { by: 'its reference library', decompress: (await loadZstd()).decompress },
  { by: 'the kernel', decompress: await loadZstdDecoder() },
  { by: 'the kernel as JavaScript', decompress: await withoutWebAssembly(loadZstdDecoder) },
])('zstd by $by', ({ decompress }) => {
  // Written by the zstd command: from a file, and from a pipe, which leaves the size out.
  const SIZED = '28b52ffd24f09d00006068657272696e67626f6e65200100e15325099c141487';
  const UNSIZED = '28b52ffd00589d00006068657272696e67626f6e65200100e1532509';

  test.each([
    { name: 'a frame with its size and checksum', frames: [SIZED], count: 20 },
    { name: 'a frame without its size', frames: [UNSIZED], count: 20 },
    { name: 'several frames, one skippable', frames: [UNSIZED, SKIPPABLE, SIZED], count: 40 },
  ])('reads $name', ({ frames, count }) => {
    expectSameBytes(decompress(hex(...frames), count * 12), text(count));
    expectCorrupt(() => decompress(hex(...frames), count * 12 - 1));
    expectCorrupt(() => decompress(hex(...frames), count * 12 + 1));
  });

  test('reads a frame of 3 MiB without its size', () => {
    // Each block repeats the byte 7 for 128 KiB.
    const frame = hex('28b52ffd0058', '02001007'.repeat(23), '03001007');
    expectSameBytes(decompress(frame, 3 << 20), new Uint8Array(3 << 20).fill(7));
  });

  test('refuses a frame that claims 2 GB', () => {
    expectCorrupt(() => decompress(hex('28b52ffda0ffffff7f', '53000007'), 10));
  });

  test('refuses a wrong checksum', () => {
    expectCorrupt(() => decompress(hex(SIZED.slice(0, -8), '00000000'), 240));
  });
});

const lz4 = createLz4();
const plainLz4 = await withoutWebAssembly(createLz4);
// Written by the lz4 command: by default, with -BX --content-size, for 'abc', and with -BD -B4.
const FRAME = '04224d186440a716000000cf68657272696e67626f6e65200c00cc50626f6e65200000000087239dc1';
const CHECKED_FRAME =
  '04224d187c40f0000000000000001c16000000cf68657272696e67626f6e65200c00cc50626f6e6520ee95fdd80000000087239dc1';
const STORED_FRAME = '04224d186440a70300008061626300000000ff53d132';
const LINKED_FRAME = [
  '04224d1844405e16010000cf68657272696e67626f6e65200c00',
  'ff'.repeat(256),
  'dc502068657272230000000ffc',
  'ff'.repeat(26),
  '4150626f6e652000000000dda883ae',
].join('');
const BLOCK = FRAME.slice(22, -16);
const word = (value) => value.toString(16).padStart(8, '0');
const SIZED_BLOCK = word(BLOCK.length / 2) + BLOCK;
const LEGACY = [
  { name: 'a bare block', parts: [BLOCK], bytes: text(20) },
  { name: 'Hadoop frames', parts: [word(240), SIZED_BLOCK, word(240), SIZED_BLOCK], bytes: text(40) },
  { name: 'a Hadoop frame of two blocks', parts: [word(480), SIZED_BLOCK, SIZED_BLOCK], bytes: text(40) },
  { name: 'an empty Hadoop frame', parts: [word(0)], bytes: text(0) },
  { name: 'LZ4 frames, one skippable', parts: [FRAME, SKIPPABLE, CHECKED_FRAME], bytes: text(40) },
  { name: 'a stored block', parts: [STORED_FRAME], bytes: Buffer.from('abc') },
  { name: 'linked blocks', parts: [LINKED_FRAME], bytes: text(6000) },
];

describe('LZ4', () => {
  test.each(LEGACY)('reads $name under the legacy codec', ({ parts, bytes }) => {
    for (const { legacy } of [lz4, plainLz4]) {
      expectSameBytes(legacy.decompress(hex(...parts), bytes.length), bytes);
      expectCorrupt(() => legacy.decompress(hex(...parts), bytes.length + 1));
    }
  });

  test('refuses a frame with a wrong checksum', () => {
    expectCorrupt(() => lz4.legacy.decompress(hex(FRAME.slice(0, -8), word(0)), 240));
  });

  test('writes the same bytes as its twin', () => {
    for (const input of INPUTS) expectSameBytes(lz4.raw.compress(input), plainLz4.raw.compress(input));
  });

  test('treats damaged input as its twin does', () => {
    const random = new Seeded(1);
    for (let i = 0; i < 3000; i++) {
      const { parts, bytes } = i % 2 ? random.pick(LEGACY) : { bytes: patchwork(random, 600) };
      const damaged = random.damage(parts ? hex(...parts) : lz4.raw.compress(bytes));
      const [actual, expected] = [lz4, plainLz4].map(({ legacy }) =>
        unlessCorrupt(() => legacy.decompress(damaged, bytes.length)),
      );
      expect(actual?.length).toBe(expected?.length);
      if (expected) expectSameBytes(actual, expected);
    }
  });
});

describeCorpus('pages of other writers', () => {
  /** The decompressed pages of a file's first column chunk. */
  async function pagesOf(name) {
    const file = corpusBytes(`${name}.parquet`);
    const chunk = new ThriftReader(footerOf(file)).read(fileMetaData).rowGroups[0].columns[0].metaData;
    const decompress = await loadDecompressor(chunk.codec.toLowerCase());
    const start = chunk.dictionaryPageOffset || chunk.dataPageOffset;
    const reader = new ThriftReader(file.subarray(start, start + chunk.totalCompressedSize));
    const pages = [];
    while (reader.remaining > 0) {
      const header = reader.read(pageHeader);
      const levels = header.dataPageHeaderV2?.definitionLevelsByteLength ?? 0;
      pages.push(
        decompress(
          reader.take(header.compressedPageSize).subarray(levels),
          header.uncompressedPageSize - levels,
        ).slice(),
      );
    }
    return Buffer.concat(pages);
  }

  test.each(['hadoop_lz4_compressed', 'non_hadoop_lz4_compressed', 'lz4_raw_compressed'])(
    '%s holds its first value',
    async (name) => {
      expect((await pagesOf(name)).includes(Buffer.from(BigInt64Array.of(1593604800n).buffer))).toBe(true);
    },
  );

  test.each(['hadoop_lz4_compressed_larger', 'lz4_raw_compressed_larger'])('%s holds 10,000 UUIDs', async (name) => {
    expect((await pagesOf(name)).toString('latin1').match(/\w{8}(-\w{4}){3}-\w{12}/g)).toHaveLength(10000);
  });

  test('concatenated_gzip_members holds 1 to 513', async () => {
    expectSameBytes(
      await pagesOf('concatenated_gzip_members'),
      BigInt64Array.from({ length: 513 }, (_, i) => BigInt(i + 1)),
    );
  });
});
