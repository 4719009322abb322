// Hot loops here test at their end. V8 moves what does not change out of a loop only from blocks that run before every
// exit, so with a test at the top it would work the shuffles and factors out again at each turn.
import { after, readLeb128 } from './leb128';

let max: u32 = 0;

/** The largest value that the last `decodeHybrid` wrote. */
export function hybridMax(): u32 {
  return max;
}

/**
 * Five vectors for the current width. Eight values take a lane each: two vectors shuffle their bytes there, two hold the
 * factors that move them to bit 7, as SIMD has no shift by a count for each lane, and the last is their mask.
 */
const LANES = memory.data(80, 16);
const FACTORS = 32;
const MASK = 64;
let lanesWidth: u32 = u32.MAX_VALUE;

/** The widest values that a lane of 16 bits, and one of 32, holds from any bit of a byte on. */
const NARROW: u32 = 8;
const WIDE: u32 = 25;

function prepareLanes(width: u32): void {
  lanesWidth = width;
  const size: u32 = width <= NARROW ? 2 : 4;
  let i: u32 = 0;
  do {
    // The second four of wide values are loaded from the byte in which they start.
    const bit = i * width - (size === 4 && i >= 4 ? (4 * width) & ~7 : 0);
    store<u32>(LANES + i * size, (bit >> 3) * 0x01010101 + 0x03020100);
    store<u32>(LANES + i * size, 128 >> (bit & 7), FACTORS);
  } while (++i < 8);
  v128.store(LANES, i32x4.splat(((1 << width) - 1) * (size === 2 ? 0x10001 : 1)), MASK);
}

/** Stores eight 16-bit lanes as values of `size` bytes. */
function storeNarrow(output: usize, lanes: v128, size: u32): void {
  if (size === 1) {
    v128.store64_lane(output, i8x16.narrow_i16x8_u(lanes, lanes), 0);
  } else if (size === 2) {
    v128.store(output, lanes);
  } else {
    v128.store(output, i32x4.extend_low_i16x8_u(lanes));
    v128.store(output, i32x4.extend_high_i16x8_u(lanes), 16);
  }
}

function foldLanes(lanes: v128): u32 {
  lanes = i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return i32x4.extract_lane(i32x4.max_u(lanes, i32x4.shuffle(lanes, lanes, 1, 0, 3, 2)), 0);
}

/** Decodes `count` values of `size` bytes each. It returns false if the input ends early. */
export function decodeHybrid(input: usize, inputSize: u32, width: u32, output: usize, count: u32, size: u32): bool {
  const end = input + inputSize;
  if (width !== lanesWidth && width <= WIDE) prepareLanes(width);
  let narrowMax = i32x4.splat(0);
  let wideMax = i32x4.splat(0);
  let largest: u32 = 0;

  while (count > 0) {
    let header = load<u8>(input) as u64;
    if (header < 0x80) {
      input++;
    } else {
      header = readLeb128(input, end);
      input = after;
    }
    if (input > end || header > 0xffffffff) return false;

    const length = min<u64>((header >> 1) << (header & 1 ? 3 : 0), count) as u32;
    const stop = output + length * size;
    count -= length;
    if (!(header & 1)) {
      const bytes = (width + 7) >> 3;
      if (bytes > ((end - input) as u32)) return false;
      const value = load<u32>(input) & ((((1 as u64) << ((bytes * 8) as u64)) - 1) as u32);
      input += bytes;
      if (length > 0 && value > largest) largest = value;
      const lanes = i32x4.splat(value * (size === 1 ? 0x01010101 : size === 2 ? 0x10001 : 1));
      do {
        v128.store(output, lanes);
        v128.store(output, lanes, 16);
        output += 32;
      } while (output < stop);
      output = stop;
      continue;
    }

    // Some writers leave out the padding of the last run, so only the values in use must be present.
    if (((length as u64) * width + 7) >> 3 > ((end - input) as u64)) return false;
    if (length >= 8 && width <= WIDE) {
      const step = 8 * size;
      const last = stop - step;
      const shuffle = v128.load(LANES);
      const factors = v128.load(LANES, FACTORS);
      const mask = v128.load(LANES, MASK);
      if (width <= NARROW) {
        do {
          const lanes = v128.and(i16x8.shr_u(i16x8.mul(i8x16.swizzle(v128.load(input), shuffle), factors), 7), mask);
          narrowMax = i16x8.max_u(narrowMax, lanes);
          inline.always(storeNarrow(output, lanes, size));
          input += width;
          output += step;
        } while (output <= last);
      } else {
        const highShuffle = v128.load(LANES, 16);
        const highFactors = v128.load(LANES, FACTORS + 16);
        do {
          const low = v128.and(i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(input), shuffle), factors), 7), mask);
          const highBytes = i8x16.swizzle(v128.load(input + (width >> 1)), highShuffle);
          const high = v128.and(i32x4.shr_u(i32x4.mul(highBytes, highFactors), 7), mask);
          wideMax = i32x4.max_u(wideMax, i32x4.max_u(low, high));
          if (size === 4) {
            v128.store(output, low);
            v128.store(output, high, 16);
          } else {
            inline.always(storeNarrow(output, i16x8.narrow_i32x4_u(low, high), size));
          }
          input += width;
          output += step;
        } while (output <= last);
      }
    }
    let bit: u64 = 0;
    for (; output < stop; output += size, bit += width) {
      const word = load<u64>(input + ((bit >> 3) as usize)) >> (bit & 7);
      const value = (word & (((1 as u64) << (width as u64)) - 1)) as u32;
      largest = value > largest ? value : largest;
      store<u32>(output, value);
    }
    input += (bit >> 3) as usize;
  }

  wideMax = i32x4.max_u(wideMax, i32x4.splat(largest));
  wideMax = i32x4.max_u(wideMax, i32x4.extend_low_i16x8_u(narrowMax));
  max = foldLanes(i32x4.max_u(wideMax, i32x4.extend_high_i16x8_u(narrowMax)));
  return true;
}
