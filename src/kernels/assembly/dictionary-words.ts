// The dictionary of values of 4 or 8 bytes. It starts with the cheapest way to find an entry, and moves on to the next
// at the first value that breaks the assumption. The loops make no calls, so that all stays in registers.
import { bitsFor, capacityOf, MULTIPLIER, place, slotOf } from './dictionary-table';

/** The values never fall, so each is the last entry or a new one. */
const RISING = 0;
/** The values lie in a narrow range, and each has a slot of its own. */
const NARROW = 1;
const HASHED = 2;
const MAX_NARROW_BITS: u32 = 18;

let mode = RISING;
/** The entries' numbers, counting from 1. */
let table: usize = 0;
let tableBits: u32 = 0;
let maxTableBits: u32 = 0;
/** The value of the first slot of a narrow range. */
let lowest: i64 = 0;
let entries: usize = 0;
let size: u32 = 0;
let maxSize: u32 = 0;

/** The entries need room for `limit` and one block more. */
export function startWords(tableAddress: usize, bits: u32, entriesAddress: usize, limit: u32): void {
  mode = RISING;
  table = tableAddress;
  maxTableBits = bits;
  entries = entriesAddress;
  size = 0;
  maxSize = limit;
}

/** Each of the three writes indexes from `to` for as long as it can, and returns where it stopped. */
function addRising<T>(input: usize, to: usize, end: usize): usize {
  const known = entries;
  if (size === 0) store<T>(known, load<T>(input));
  let index = max<u32>(size, 1) - 1;
  let last = load<T>(known + index * sizeof<T>());
  for (; to < end; to += 4, input += sizeof<T>()) {
    const value = load<T>(input);
    if (value < last) break;
    index += (value !== last) as u32;
    store<T>(known + index * sizeof<T>(), value);
    store<u32>(to, index);
    last = value;
  }
  size = index + 1;
  return to;
}

function addNarrow<T>(input: usize, to: usize, end: usize): usize {
  const slots = table;
  const first = lowest;
  const range = (1 as u64) << (tableBits as u64);
  for (; to < end; to += 4, input += sizeof<T>()) {
    const value = load<T>(input);
    const distance = ((value as i64) - first) as u64;
    if (distance >= range) break;
    const slot = slots + ((distance as usize) << 2);
    let entry = load<u32>(slot);
    if (!entry) {
      store<T>(entries + size * sizeof<T>(), value);
      entry = ++size;
      store<u32>(slot, entry);
    }
    store<u32>(to, entry - 1);
  }
  return to;
}

function addHashed<T>(input: usize, to: usize, end: usize, stopSize: u32): usize {
  const slots = table;
  const known = entries - sizeof<T>();
  const bits = tableBits;
  for (; to < end; to += 4, input += sizeof<T>()) {
    const value = load<T>(input);
    let slot = inline.always(slotOf((value as u64) * MULTIPLIER, bits));
    let entry = load<u32>(slots + (slot << 2));
    if (!entry || load<T>(known + entry * sizeof<T>()) !== value) {
      while (entry && load<T>(known + entry * sizeof<T>()) !== value) {
        slot = (slot + 1) & (((1 as u32) << bits) - 1);
        entry = load<u32>(slots + (slot << 2));
      }
      if (!entry) {
        entry = ++size;
        store<T>(known + entry * sizeof<T>(), value);
        store<u32>(slots + (slot << 2), entry);
        if (entry >= stopSize) end = to;
      }
    }
    store<u32>(to, entry - 1);
  }
  return to;
}

/** Moves on from rising entries to a range around them, unless that misses one of them or the next value. */
function startNarrow<T>(next: T): bool {
  const bits = min(maxTableBits, MAX_NARROW_BITS);
  const range = (1 as u64) << (bits as u64);
  const least = min<T>(load<T>(entries), next) as i64;
  const spread = ((load<T>(entries + (size - 1) * sizeof<T>()) as i64) - least) as u64;
  if (spread >= range) return false;
  mode = NARROW;
  tableBits = bits;
  lowest = least - (((range - 1 - spread) >> 1) as i64);
  memory.fill(table, 0, 4 << bits);
  for (let i: u32 = 0; i < size; i++) {
    store<u32>(table + ((((load<T>(entries + i * sizeof<T>()) as i64) - lowest) as usize) << 2), i + 1);
  }
  return true;
}

function rehash<T>(): void {
  mode = HASHED;
  tableBits = bitsFor(size, maxTableBits);
  memory.fill(table, 0, 4 << tableBits);
  for (let i: u32 = 0; i < size; i++) {
    inline.always(place(table, tableBits, (load<T>(entries + i * sizeof<T>()) as u64) * MULTIPLIER, i + 1));
  }
}

function addWith<T>(input: usize, count: u32, indexes: usize): i32 {
  const end = indexes + (count << 2);
  for (let to = indexes; to < end; ) {
    const from = input + ((to - indexes) >> 2) * sizeof<T>();
    const capacity = capacityOf(tableBits, maxTableBits);
    if (mode === RISING) to = addRising<T>(from, to, end);
    else if (mode === NARROW) to = addNarrow<T>(from, to, end);
    else to = addHashed<T>(from, to, end, min(capacity, maxSize + 1));
    if (size > maxSize) return -1;
    if (mode === HASHED ? size < capacity : to === end) continue;
    if (mode !== RISING || !startNarrow<T>(load<T>(input + ((to - indexes) >> 2) * sizeof<T>()))) rehash<T>();
  }
  return size;
}

/** Writes the index of each value. It returns the number of entries so far, or -1 once that is past the limit. */
export function addWords(input: usize, count: u32, width: u32, indexes: usize): i32 {
  return width === 4 ? addWith<i32>(input, count, indexes) : addWith<i64>(input, count, indexes);
}

function markWith<T>(input: usize, count: u32, bitmap: usize, bits: u32): u32 {
  let seen: u32 = 0;
  for (const end = input + count * sizeof<T>(); input < end; input += sizeof<T>()) {
    const slot = inline.always(slotOf((load<T>(input) as u64) * MULTIPLIER, bits));
    const at = bitmap + ((slot >> 5) << 2);
    const word = load<u32>(at);
    seen += (word >> slot) & 1;
    store<u32>(at, word | ((1 as u32) << slot));
  }
  return count - seen;
}

/** Sets a bit for each value's hash, and returns how many were not set yet. So many values at least are new. */
export function markWords(input: usize, count: u32, width: u32, bitmap: usize, bits: u32): u32 {
  return width === 4 ? markWith<u32>(input, count, bitmap, bits) : markWith<u64>(input, count, bitmap, bits);
}
