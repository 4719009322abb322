import { describe, expect, test } from 'vitest';
import { concatBytes } from '../../src/base/bytes.js';
import { loadZstd } from '../../src/codec/zstd.js';
import { loadZstdDecoder } from '../../src/codec/zstd-decode.js';
import { loadZstdEncoder } from '../../src/codec/zstd-encode.js';
import { expectSameBytes } from '../support/same-bytes.js';
import { Seeded } from '../support/seeded.js';
import { INPUTS, PAGES, patchwork, unlessCorrupt, withoutWebAssembly } from './pages.js';

const reference = await loadZstd();
const decompress = await loadZstdDecoder();
const compress = await loadZstdEncoder();

/** Bytes whose frequencies fall off steeply, which gives codes of every length. */
const skewed = (random, length, spread) =>
  Uint8Array.from({ length }, () => Math.clz32(random.word()) * spread + random.below(spread));

describe('the kernel that decodes zstd', () => {
  test.each([-5, 1, 3, 7, 13, 19])('reads what the reference library writes at level %i', (level) => {
    const random = new Seeded(level);
    const long = concatBytes([PAGES.messages, PAGES.zeros, skewed(random, 200000, 1), PAGES.hashes, PAGES.messages]);
    const short = Array.from({ length: 120 }, (_, i) => skewed(random, i * i, 1 + (i % 8)));
    for (const input of [...INPUTS, ...short, long]) {
      expectSameBytes(decompress(reference.compress(input, level), input.length), input);
    }
  });

  test('reads a block of more than 32,511 sequences, whose count takes three bytes', () => {
    const random = new Seeded(2);
    const words = Array.from({ length: 300 }, () => random.bytes(3));
    const input = concatBytes(Array.from({ length: 100000 }, () => random.pick(words)));
    expectSameBytes(decompress(reference.compress(input, 19), input.length), input);
  });

  test('accepts damaged input only where the reference library does, and with the same result', () => {
    const random = new Seeded(3);
    let accepted = 0;
    for (let round = 0; round < 300; round++) {
      const length = 1 + random.below(3000);
      const input = random.pick([
        patchwork(random, length),
        skewed(random, length, 3),
        PAGES.messages.slice(0, length),
      ]);
      const frame = reference.compress(input, random.pick([1, 19])).slice();
      for (let i = 0; i < 60; i++) {
        const damaged = random.damage(frame);
        const ours = unlessCorrupt(() => decompress(damaged, length));
        if (ours) expectSameBytes(ours, reference.decompress(damaged, length));
        accepted += +!!ours;
      }
    }
    expect(accepted).toBeGreaterThan(500);
  });
});

describe('the kernel that encodes zstd', () => {
  const expectReadBack = (input) => expectSameBytes(reference.decompress(compress(input).slice(), input.length), input);

  test('writes what the reference library reads, for inputs of every kind and length', () => {
    const random = new Seeded(4);
    for (const input of INPUTS) expectReadBack(input);
    for (let length = 0; length < 1100; length++) {
      expectReadBack(patchwork(random, length));
      expectReadBack(skewed(random, length, 1 + (length % 8)));
      expectReadBack(random.bytes(length, 1 + random.below(256)));
    }
    for (const length of [16383, 16384, 65791, 65792, 131071, 131072, 131073, 262144]) {
      expectReadBack(skewed(random, length, 7));
      expectReadBack(patchwork(random, length));
    }
  });

  test.each([
    {
      name: 'codes that must be cut to 11 bits',
      make: (random) =>
        Uint8Array.from({ length: 131072 }, (_, i) => (i % 3 ? Math.clz32(random.word()) : 32 + random.below(224))),
    },
    {
      name: 'more than 128 codes of one length',
      make: (random) => random.bytes(100000, 128).map((byte, i) => (i % 2 ? byte : 200)),
    },
    {
      name: 'a raw block between two with repeated offsets',
      make: (random) => concatBytes([PAGES.messages, random.bytes(300000), PAGES.messages]),
    },
    {
      name: 'the longest literals and matches',
      make: (random) =>
        concatBytes([random.bytes(70000), new Uint8Array(400000), random.bytes(131000), new Uint8Array(900)]),
    },
    { name: 'several windows', make: (random) => concatBytes(Array(9).fill(patchwork(random, 600000))) },
    {
      name: 'a sequence for every four bytes',
      make: (random) => {
        const words = Array.from({ length: 2 }, () => random.bytes(4));
        return concatBytes(Array.from({ length: 100000 }, (_, i) => (i % 2 ? words[0] : random.pick(words))));
      },
    },
  ])('writes $name', ({ make }) => expectReadBack(make(new Seeded(5))));

  test.each(Object.keys(PAGES))('makes %s at most 5% larger than the reference library does', (name) => {
    const size = reference.compress(PAGES[name], 3).length;
    expect(compress(PAGES[name]).length).toBeLessThanOrEqual(1.05 * size + 8);
  });

  test('gives bytes that do not depend on what it encoded before', () => {
    const first = compress(PAGES.messages).slice();
    compress(concatBytes([PAGES.hashes, PAGES.messages]));
    expectSameBytes(compress(PAGES.messages), first);
  });
});

describe('the kernels as JavaScript, where WebAssembly is barred', () => {
  test('write the same bytes, and read what the reference library writes at any level', async () => {
    const [encode, decode] = [await withoutWebAssembly(loadZstdEncoder), await withoutWebAssembly(loadZstdDecoder)];
    const random = new Seeded(6);
    const windows = concatBytes(Array(4).fill(patchwork(random, 600000)));
    for (const input of [...Object.values(PAGES), skewed(random, 200000, 1), windows]) {
      expectSameBytes(encode(input), compress(input));
      expectSameBytes(decode(reference.compress(input, random.pick([-5, 1, 7, 13])), input.length), input);
    }
  });
});
