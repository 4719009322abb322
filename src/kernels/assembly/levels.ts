// Levels, compared 64 at a time.

/** A bit for each of the first `count` of 64 levels, set where it reaches `least`. */
function reaching(levels: usize, least: u32, count: i32): u64 {
  const bound = i8x16.splat(least as i8);
  let bits: u64 = 0;
  let i = 0;
  do {
    bits |= (i8x16.bitmask(i8x16.ge_u(v128.load(levels + i), bound)) as u64) << (i as u64);
    i += 16;
  } while (i < 64);
  return least > 255 ? 0 : count < 64 ? bits & (((1 as u64) << (count as u64)) - 1) : bits;
}

/** Writes a bitmap of the levels that reach `least`, and returns how many do. */
export function markLevels(levels: usize, count: i32, least: u32, bitmap: usize): u32 {
  let found: u64 = 0;
  for (; count > 0; count -= 64, levels += 64, bitmap += 8) {
    const bits = reaching(levels, least, count);
    store<u64>(bitmap, bits);
    found += popcnt(bits);
  }
  return found as u32;
}

/** As `findLists` in decode-plain.ts. `offsets` has room for `most` lists and their end. */
export function findLists(
  repetition: usize,
  definition: usize,
  count: i32,
  outerRepetition: u32,
  outerSlot: u32,
  innerRepetition: u32,
  innerSlot: u32,
  offsets: usize,
  most: u32,
): i32 {
  let lists: u32 = 0;
  let elements: u32 = 0;
  let wasFilled: u64 = 0;
  for (; count > 0; count -= 64, repetition += 64, definition += 64) {
    const starts = ~reaching(repetition, outerRepetition + 1, count);
    const belongs = ~reaching(repetition, innerRepetition + 1, count);
    const filled = reaching(definition, innerSlot, count);
    if ((belongs ^ starts) & ~(filled & ((filled << 1) | wasFilled))) return -1;
    wasFilled = filled >> 63;
    const added = belongs & filled;
    for (let bits = starts & reaching(definition, outerSlot, count); bits; bits &= bits - 1) {
      store<u32>(offsets + (min(lists++, most) << 2), elements + (popcnt(added & ~bits & (bits - 1)) as u32));
    }
    elements += popcnt(added) as u32;
  }
  store<u32>(offsets + (min(lists, most) << 2), elements);
  return lists;
}
