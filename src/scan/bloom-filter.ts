// Reads as much of a column chunk's bloom filter as some keys need.
import { readUint32 } from '../base/bytes.js';
import { ParquetError } from '../base/errors.js';
import { LENGTH_BYTES } from '../crypto/cipher.js';
import { checkBloomHeader, knownMember } from '../decode/consistency/bloom-filter.js';
import { TRAILER_BYTES } from '../decode/footer.js';
import type { ChunkDecryptor } from '../decode/pages.js';
import { mayHoldAny, storedForms } from '../filter/bloom.js';
import { BLOOM_BLOCK_BYTES } from '../kernels/bloom-hash.js';
import type { Key } from '../vector/keys.js';
import type { StoredChunk } from './stored-chunk.js';

const WHAT = 'the bloom filter';
/** A header takes at most 19 bytes. */
const HEADER_BYTES = 32;
/** An encrypted module's length, nonce and tag. */
const OVERHEAD_BYTES = 32;
/** Ample for an encrypted header, where the footer does not give the length of the whole. */
const MAX_HEADER_BYTES = 4096;

/** The bits of a bloom filter. */
export interface BloomFilter {
  readonly size: number;
  /** The block at an offset within them. Where all were read at once, the rest follow it. */
  block(offset: number): Uint8Array | Promise<Uint8Array>;
}

/** Reads the first bytes of the filter, and makes what reads any part of it. */
async function partsOf(
  chunk: StoredChunk,
  offset: number,
  firstBytes: number,
): Promise<(start: number, length: number) => Uint8Array | Promise<Uint8Array>> {
  const first = await chunk.readIndexBytes(offset, firstBytes, WHAT);
  return (start, length) =>
    start + length <= first.length
      ? first.subarray(start, start + length)
      : chunk.readIndexBytes(offset + start, length, WHAT);
}

/** All the bits are read, as they are authenticated together. */
async function openEncrypted(
  chunk: StoredChunk,
  decryptor: ChunkDecryptor,
  offset: number,
): Promise<BloomFilter | string | undefined> {
  const { bloomFilterLength } = chunk.entry.metaData;
  const read = await partsOf(chunk, offset, bloomFilterLength || LENGTH_BYTES);
  const headerLength = LENGTH_BYTES + readUint32(await read(0, LENGTH_BYTES), 0);
  if (headerLength > (bloomFilterLength || MAX_HEADER_BYTES)) {
    const reason = `${WHAT} does not start with an encrypted header. The file has been changed; get a fresh copy.`;
    throw new ParquetError('ENCRYPTED', reason);
  }
  const bits = checkBloomHeader(decryptor.readModule('bloom filter header', await read(0, headerLength)));
  if (typeof bits !== 'object') return bits;
  const bitset = decryptor.readModule('bloom filter bitset', await read(headerLength, bits.size + OVERHEAD_BYTES));
  return { size: bitset.length, block: (at) => bitset.subarray(at) };
}

async function openPlain(
  chunk: StoredChunk,
  offset: number,
  whole: boolean,
): Promise<BloomFilter | string | undefined> {
  const { bloomFilterLength: length } = chunk.entry.metaData;
  const { remote, size } = await chunk.source();
  const atOnce = length && (whole || remote || length <= HEADER_BYTES + 2 * BLOOM_BLOCK_BYTES);
  const headBytes = Math.max(Math.min(length || Infinity, HEADER_BYTES, size - TRAILER_BYTES - offset), 0);
  const read = await partsOf(chunk, offset, atOnce ? length : headBytes);
  const bits = checkBloomHeader(await read(0, headBytes), length);
  if (typeof bits !== 'object') return bits;
  chunk.group.file.footer.within(offset + bits.start, bits.size, WHAT);
  const all = whole ? await read(bits.start, bits.size) : undefined;
  return { size: bits.size, block: (at) => all?.subarray(at) ?? read(bits.start + at, BLOOM_BLOCK_BYTES) };
}

/** A column chunk's bloom filter, if it has one with a sound header. With `whole`, all its bits are read at once. */
export async function openBloomFilter(chunk: StoredChunk, whole = false): Promise<BloomFilter | undefined> {
  const { decryptor, metaData } = chunk.entry;
  const offset = metaData.bloomFilterOffset;
  if (!offset) return undefined;
  return chunk.checked('bloom filter', () =>
    decryptor ? openEncrypted(chunk, decryptor, offset) : openPlain(chunk, offset, whole),
  );
}

/** Whether a column chunk's bloom filter may hold any of some stored values. */
export function mayHold({ leaf }: StoredChunk, filter: BloomFilter, keys: readonly Key[]): Promise<boolean> {
  return mayHoldAny(
    keys.flatMap((key) => storedForms(leaf, key)),
    filter.size,
    filter.block,
  );
}

/** Whether a bloom filter has a value that its column chunk is known to hold. One that lacks it is passed over. */
export async function holdsKnownMember(chunk: StoredChunk, filter: BloomFilter): Promise<boolean> {
  const member = knownMember(chunk.leaf, chunk.summary, chunk.entry.metaData.statistics);
  if (member === undefined || (await mayHold(chunk, filter, [member]))) return true;
  chunk.passOver('bloom filter', 'it lacks a bound of the column chunk');
  return false;
}
