// The dictionary of byte arrays. Each has a key of two words. Up to 15 bytes and their length are their own key, so
// equal keys need no comparison of bytes. The key of a longer array is its hash and its length.
import { bitsFor, capacityOf, MULTIPLIER, place, slotOf } from './dictionary-table';
import { copyLoosely } from './gather';

const SECOND_MULTIPLIER: u64 = 0xc2b2ae3d27d4eb4f;
/** In the second word, where a short key has its length. */
const LONG: u64 = (16 as u64) << 56;
const NO_KEY: u64 = (17 as u64) << 56;
/** 16 bytes of ones, and then 16 of zeros. */
const MASKS = memory.data<i64>([-1, -1, 0, 0]);

/** The entries' numbers, counting from 1. */
let table: usize = 0;
let tableBits: u32 = 0;
let maxTableBits: u32 = 0;
/** By an entry's number. That of a free slot, 0, has a key which matches none. */
let keys: usize = 0;
let offsets: usize = 0;
let bytes: usize = 0;
let size: u32 = 0;
let maxSize: u32 = 0;
let maxBytes: u32 = 0;

/** The rotation keeps differences in the high bytes of both words from cancelling. */
function productOf(first: u64, second: u64): u64 {
  return rotl<u64>(first * MULTIPLIER, 32) + second * SECOND_MULTIPLIER;
}

function rehash(): void {
  tableBits = bitsFor(size, maxTableBits);
  memory.fill(table, 0, 4 << tableBits);
  for (let entry: u32 = 1; entry <= size; entry++) {
    const key = keys + (entry << 4);
    inline.always(place(table, tableBits, inline.always(productOf(load<u64>(key), load<u64>(key, 8))), entry));
  }
}

export function startByteArrays(
  tableAddress: usize,
  bits: u32,
  keysAddress: usize,
  offsetsAddress: usize,
  bytesAddress: usize,
  entryLimit: u32,
  byteLimit: u32,
): void {
  table = tableAddress;
  maxTableBits = bits;
  keys = keysAddress;
  offsets = offsetsAddress;
  bytes = bytesAddress;
  maxSize = entryLimit;
  maxBytes = byteLimit;
  size = 0;
  store<u64>(keys, NO_KEY, 8);
  store<u32>(offsets, 0);
  rehash();
}

/** The bytes among a short array's eight from `start`, with zeros after its end. */
function wordOf(at: usize, length: u32, start: u32): u64 {
  return load<u64>(at + start) & load<u64>(MASKS + 16 + start - length);
}

function hashOf(at: usize, length: u32): u64 {
  let hash: u64 = 0;
  const last = at + length - 8;
  for (; at < last; at += 8) hash = rotl<u64>((hash ^ load<u64>(at)) * MULTIPLIER, 29);
  return hash ^ load<u64>(last);
}

/** Whether an entry has the bytes of a long array of its own length. */
function matches(entry: u32, at: usize, length: u32): bool {
  const known = bytes + load<u32>(offsets + ((entry - 1) << 2));
  let differences = v128.xor(v128.load(known + length - 16), v128.load(at + length - 16));
  for (let i: u32 = 0; i < length - 16; i += 16) {
    differences = v128.or(differences, v128.xor(v128.load(known + i), v128.load(at + i)));
  }
  return !v128.any_true(differences);
}

/** Writes the indexes of short arrays that are found at the first probe, and returns where it stopped. */
function findShort(inputOffsets: usize, input: usize, to: usize, end: usize): usize {
  const slots = table;
  const known = keys;
  const bits = tableBits;
  for (; to < end; to += 4, inputOffsets += 4) {
    const start = load<u32>(inputOffsets);
    const length = load<u32>(inputOffsets, 4) - start;
    if (length >= 16) break;
    const first = inline.always(wordOf(input + start, length, 0));
    const second = inline.always(wordOf(input + start, length, 8)) | ((length as u64) << 56);
    const entry = load<u32>(slots + (inline.always(slotOf(inline.always(productOf(first, second)), bits)) << 2));
    const key = known + (entry << 4);
    if (((load<u64>(key) ^ first) | (load<u64>(key, 8) ^ second)) !== 0) break;
    store<u32>(to, entry - 1);
  }
  return to;
}

/** The number of an array's entry, which is added if it is new; or 0 if that would pass a limit. */
function entryOf(at: usize, length: u32): u32 {
  const isLong = length >= 16;
  const first = isLong ? inline.always(hashOf(at, length)) : inline.always(wordOf(at, length, 0));
  const second = isLong ? LONG | (length as u64) : inline.always(wordOf(at, length, 8)) | ((length as u64) << 56);
  let slot = inline.always(slotOf(inline.always(productOf(first, second)), tableBits));
  for (let entry = load<u32>(table + (slot << 2)); entry; entry = load<u32>(table + (slot << 2))) {
    const key = keys + (entry << 4);
    const sameKey = load<u64>(key) === first && load<u64>(key, 8) === second;
    if (sameKey && (!isLong || inline.always(matches(entry, at, length)))) return entry;
    slot = (slot + 1) & (((1 as u32) << tableBits) - 1);
  }
  const used = load<u32>(offsets + (size << 2));
  if (size >= maxSize || length > maxBytes - used) return 0;
  inline.always(copyLoosely(bytes + used, at, length));
  store<u32>(table + (slot << 2), ++size);
  store<u32>(offsets + (size << 2), used + length);
  store<u64>(keys + (size << 4), first);
  store<u64>(keys + (size << 4), second, 8);
  if (size >= inline.always(capacityOf(tableBits, maxTableBits))) rehash();
  return size;
}

/** As `addWords`, for byte arrays. `input` is the address of offset 0. */
export function addByteArrays(inputOffsets: usize, input: usize, count: u32, indexes: usize): i32 {
  const end = indexes + (count << 2);
  const toOffsets = inputOffsets - indexes;
  for (let to = indexes; to < end; to += 4) {
    if (load<u32>(to + toOffsets, 4) - load<u32>(to + toOffsets) < 16) to = findShort(to + toOffsets, input, to, end);
    if (to === end) break;
    const start = load<u32>(to + toOffsets);
    const entry = entryOf(input + start, load<u32>(to + toOffsets, 4) - start);
    if (!entry) return -1;
    store<u32>(to, entry - 1);
  }
  return size;
}
