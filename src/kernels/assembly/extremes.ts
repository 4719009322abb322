/** The address of the least and then the greatest value found, 8 bytes each. */
const FOUND = memory.data(16, 16);

/** A NaN among `values` leaves its lane as it was. */
function lesser<T>(best: v128, values: v128): v128 {
  if (isFloat<T>()) return v128.pmin<T>(best, values);
  if (sizeof<T>() === 4) return v128.min<T>(best, values);
  return v128.bitselect(values, best, i64x2.gt_s(best, values));
}

function greater<T>(best: v128, values: v128): v128 {
  if (isFloat<T>()) return v128.pmax<T>(best, values);
  if (sizeof<T>() === 4) return v128.max<T>(best, values);
  return v128.bitselect(values, best, i64x2.gt_s(values, best));
}

/** Vectors of 64-bit integers compare only as signed. Flipping the top bit maps the unsigned order to that and back. */
function ordered<T>(values: v128): v128 {
  return sizeof<T>() === 8 && !isFloat<T>() && !isSigned<T>() ? v128.xor(values, i64x2.splat(i64.MIN_VALUE)) : values;
}

/** The lanes of the two vectors that `scan` ends with. */
const LANES = memory.data(32, 16);

function scan<T>(input: usize, count: u32, first: bool, least: T, greatest: T): u32 {
  let low = first ? greatest : load<T>(FOUND);
  let high = first ? least : load<T>(FOUND, 8);
  const end = input + count * sizeof<T>();
  let lows = inline.always(ordered<T>(v128.splat<T>(low)));
  let highs = inline.always(ordered<T>(v128.splat<T>(high)));
  let otherLows = lows;
  let otherHighs = highs;
  let nanLanes = i32x4.splat(0);
  for (; input + 32 <= end; input += 32) {
    const a = inline.always(ordered<T>(v128.load(input)));
    const b = inline.always(ordered<T>(v128.load(input, 16)));
    lows = inline.always(lesser<T>(lows, a));
    highs = inline.always(greater<T>(highs, a));
    otherLows = inline.always(lesser<T>(otherLows, b));
    otherHighs = inline.always(greater<T>(otherHighs, b));
    if (isFloat<T>()) nanLanes = i32x4.sub(nanLanes, i32x4.add(v128.ne<T>(a, a), v128.ne<T>(b, b)));
  }
  v128.store(LANES, nanLanes);
  let nans: u32 = 0;
  for (let at: usize = 0; at < 16; at += sizeof<T>()) nans += load<u32>(LANES + at);
  v128.store(LANES, ordered<T>(lesser<T>(lows, otherLows)));
  v128.store(LANES, ordered<T>(greater<T>(highs, otherHighs)), 16);
  for (let at: usize = 0; at < 16; at += sizeof<T>()) {
    if (load<T>(LANES + at) < low) low = load<T>(LANES + at);
    if (load<T>(LANES + at, 16) > high) high = load<T>(LANES + at, 16);
  }
  for (; input < end; input += sizeof<T>()) {
    const value = load<T>(input);
    if (value < low) low = value;
    if (value > high) high = value;
    // biome-ignore lint/suspicious/noSelfCompare: only NaN differs from itself.
    if (isFloat<T>()) nans += (value !== value) as u32;
  }
  store<T>(FOUND, low);
  store<T>(FOUND, high, 8);
  return nans;
}

export function extremesAddress(): usize {
  return FOUND;
}

/** Adds numbers to those seen since the `first`, and returns how many are NaN. `kind` counts as NUMBER_KINDS does. */
export function findExtremes(input: usize, count: u32, kind: u32, first: bool): u32 {
  if (kind === 0) return scan<i32>(input, count, first, i32.MIN_VALUE, i32.MAX_VALUE);
  if (kind === 1) return scan<u32>(input, count, first, 0, u32.MAX_VALUE);
  if (kind === 2) return scan<i64>(input, count, first, i64.MIN_VALUE, i64.MAX_VALUE);
  if (kind === 3) return scan<u64>(input, count, first, 0, u64.MAX_VALUE);
  if (kind === 4) return scan<f32>(input, count, first, -Infinity, Infinity);
  return scan<f64>(input, count, first, -Infinity, Infinity);
}

/** How the byte arrays whose offsets are at two addresses compare, as unsigned bytes. */
function compare(bytes: usize, a: usize, b: usize): i32 {
  const aLength = load<u32>(a, 4) - load<u32>(a);
  const bLength = load<u32>(b, 4) - load<u32>(b);
  const shared = min(aLength, bLength);
  const aStart = bytes + load<u32>(a);
  const bStart = bytes + load<u32>(b);
  let at: u32 = 0;
  for (let differences: u32 = 0; !differences && at < shared; at += min<u32>(ctz(differences), 16)) {
    differences = i8x16.bitmask(i8x16.ne(v128.load(aStart + at), v128.load(bStart + at)));
  }
  return at < shared ? (load<u8>(aStart + at) as i32) - load<u8>(bStart + at) : ((aLength - bLength) as i32);
}

/** Finds the indexes of the first least and the first greatest of some byte arrays. `bytes` is the address of offset 0. */
export function findExtremeArrays(offsets: usize, bytes: usize, count: u32): void {
  let low = offsets;
  let high = offsets;
  for (let at = offsets + 4; at < offsets + (count << 2); at += 4) {
    if (inline.always(compare(bytes, at, high)) > 0) high = at;
    else if (inline.always(compare(bytes, at, low)) < 0) low = at;
  }
  store<u32>(FOUND, (low - offsets) >> 2);
  store<u32>(FOUND, (high - offsets) >> 2, 8);
}

/** Lists the numbers below `size` that occur among some indexes, and returns how many. `seen` is `size` spare bytes. */
export function findUsed(indexes: usize, count: u32, size: u32, seen: usize, output: usize): u32 {
  memory.fill(seen, 0, size);
  const end = indexes + (count << 2);
  for (; indexes + 16 <= end; indexes += 16) {
    store<u8>(seen + load<u32>(indexes), 1);
    store<u8>(seen + load<u32>(indexes, 4), 1);
    store<u8>(seen + load<u32>(indexes, 8), 1);
    store<u8>(seen + load<u32>(indexes, 12), 1);
  }
  for (; indexes < end; indexes += 4) store<u8>(seen + load<u32>(indexes), 1);
  let used: u32 = 0;
  for (let index: u32 = 0; index < size; index++) {
    store<u32>(output + (used << 2), index);
    used += load<u8>(seen + index);
  }
  return used;
}
