// Finds the sequences of a Zstandard block, greedily, by one table of the last places of 8 bytes and one of 5.
import { copy16 } from './compression-copy';

export const MAX_BLOCK_BYTES: u32 = 128 << 10;
/** A sequence is three words: its literals' length, its match's length, and its offset as the format states it. */
export const SEQUENCE_BYTES: u32 = 12;

const LONG_BITS: u32 = 17;
const SHORT_BITS: u32 = 16;

// The scratch memory is the workspace's first region. Constant addresses leave the registers to the search.
const LONG: usize = 65536;
const SHORT: usize = LONG + (4 << LONG_BITS);
export const LITERALS: usize = SHORT + (4 << SHORT_BITS);
export const SEQUENCES: usize = LITERALS + MAX_BLOCK_BYTES + 64;
export const SCRATCH_BYTES: usize = SEQUENCES + (MAX_BLOCK_BYTES >> 2) * SEQUENCE_BYTES - LONG;

/** The search takes longer steps for each this many bits' worth of bytes that it has found no match in. */
const PATIENCE_BITS = 6;

/** Where the last search's literals and sequences end. */
export let literalsEnd: usize = 0;
export let sequencesEnd: usize = 0;

/** The last two offsets. */
export const RECENT = memory.data(8, 8);

let windowStart: usize = 0;
/** Keeps a short input to as much of the tables as it can fill. */
let slotMask: u32 = 0;

function longSlot(word: u64, mask: u32): usize {
  return (((word * 0x9e3779b97f4a7c15) >> ((62 - LONG_BITS) as u64)) as u32) & mask;
}

function shortSlot(word: u64, mask: u32): usize {
  return (((word * 0x3779b97f4b000000) >> ((62 - SHORT_BITS) as u64)) as u32) & mask;
}

function fillTable(table: usize, bytes: u32, place: usize): void {
  if (ASC_FEATURE_SIMD) for (let at: usize = 0; at < bytes; at += 16) v128.store(table + at, i32x4.splat(place as i32));
  else for (let at: usize = 0; at < bytes; at += 4) store<u32>(table + at, place as u32);
}

/** Starts a window, within which all later matches lie. */
export function startWindow(start: usize, size: u32): void {
  const bytes = (4 as u32) << min<u32>(32 - clz((size >> 2) | 255), LONG_BITS);
  fillTable(LONG, bytes, start);
  fillTable(SHORT, min<u32>(bytes, 4 << SHORT_BITS), start);
  windowStart = start;
  slotMask = bytes - 4;
}

/** The first address from `at` on, up to `end`, whose byte differs from the one `offset` before it. */
export function matchEnd(at: usize, offset: usize, end: usize): usize {
  if (!ASC_FEATURE_SIMD) {
    while (at < end && load<u8>(at) === load<u8>(at - offset)) at++;
    return min(at, end);
  }
  let same: u32;
  do {
    same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(at - offset))));
    at += same;
  } while (same === 16 && at < end);
  return min(at, end);
}

/** Finds the literals and sequences of bytes [start, end). */
export function findSequences(start: usize, end: usize): void {
  const limit = end - 12;
  const mask = slotMask;
  let literal = LITERALS;
  let sequence = SEQUENCES;
  let anchor = start;
  let at = max(start, windowStart + 1);
  let recent = load<u32>(RECENT) as usize;
  while (at < limit) {
    const word = load<u64>(at);
    const longAt = inline.always(longSlot(word, mask));
    const shortAt = inline.always(shortSlot(word, mask));
    let from = load<u32>(longAt, LONG) as usize;
    const near = load<u32>(shortAt, SHORT) as usize;
    store<u32>(longAt, at, LONG);
    store<u32>(shortAt, at, SHORT);
    const seen = at;
    let stated: usize = 1;
    if (load<u32>(at - recent, 1) === ((word >> 8) as u32)) {
      at++;
    } else {
      if (load<u64>(from) !== word) {
        if (load<u32>(near) !== (word as u32)) {
          at += ((at - anchor) >> PATIENCE_BITS) + 1;
          continue;
        }
        // A long match one byte on is better than a short one here.
        const next = load<u64>(at, 1);
        const nextAt = inline.always(longSlot(next, mask));
        from = load<u32>(nextAt, LONG);
        store<u32>(nextAt, at + 1, LONG);
        const isLong = load<u64>(from) === next;
        from = select<usize>(from, near, isLong);
        at += isLong as usize;
      }
      store<u32>(RECENT, recent, 4);
      recent = at - from;
      stated = recent + 3;
    }
    let stop = inline.always(matchEnd(at + 4, recent, end));
    if (stated > 1) {
      for (; at > anchor && from > windowStart && load<u8>(at - 1) === load<u8>(from - 1); from--) at--;
    }
    const length = at - anchor;
    copy16(literal, anchor);
    for (let i: usize = 16; i < length; i += 16) copy16(literal + i, anchor + i);
    literal += length;
    store<u32>(sequence, length);
    store<u32>(sequence, stop - at, 4);
    store<u32>(sequence, stated, 8);
    sequence += SEQUENCE_BYTES;
    if (stop < limit) {
      const inner = load<u64>(seen, 2);
      store<u32>(inline.always(longSlot(inner, mask)), seen + 2, LONG);
      store<u32>(inline.always(shortSlot(inner, mask)), seen + 2, SHORT);
      store<u32>(inline.always(longSlot(load<u64>(stop - 2), mask)), stop - 2, LONG);
      store<u32>(inline.always(shortSlot(load<u64>(stop - 1), mask)), stop - 1, SHORT);
      // Without literals, the offset 1 stands for the one before the last, and the two change places.
      for (
        let earlier = load<u32>(RECENT, 4) as usize;
        stop < limit && load<u32>(stop) === load<u32>(stop - earlier);
      ) {
        at = stop;
        stop = inline.always(matchEnd(at + 4, earlier, end));
        store<u32>(sequence, 0);
        store<u32>(sequence, stop - at, 4);
        store<u32>(sequence, 1, 8);
        sequence += SEQUENCE_BYTES;
        store<u32>(RECENT, recent, 4);
        recent = earlier;
        earlier = load<u32>(RECENT, 4);
      }
    }
    at = anchor = stop;
  }
  memory.copy(literal, anchor, end - anchor);
  store<u32>(RECENT, recent);
  literalsEnd = literal + (end - anchor);
  sequencesEnd = sequence;
}
