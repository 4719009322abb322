import { after, readLeb128 } from './leb128';

let max: u32 = 0;

/** The largest value that the last `decodeHybrid` wrote. */
export function hybridMax(): u32 {
  return max;
}

/** Stores eight 32-bit lanes as values of type T. */
function storeEight<T>(output: usize, low: v128, high: v128): void {
  if (sizeof<T>() === 4) {
    v128.store(output, low);
    v128.store(output, high, 16);
  } else {
    const narrow = i16x8.narrow_i32x4_u(low, high);
    if (sizeof<T>() === 2) v128.store(output, narrow);
    else v128.store64_lane(output, i8x16.narrow_i16x8_u(narrow, narrow), 0);
  }
}

/** The shuffle that brings the bytes of four values, the first at bit `first`, into a lane each. */
function laneBytes(first: u32, width: u32): v128 {
  const starts = i32x4.shr_u(i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(width), i32x4(0, 1, 2, 3))), 3);
  return i32x4.add(i32x4.mul(starts, i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** The factors that move each lane's value to its top bits. SIMD has no shift by a count for each lane. */
function laneFactors(first: u32, width: u32): v128 {
  const top = 32 - width;
  return i32x4(
    1 << (top - (first & 7)),
    1 << (top - ((first + width) & 7)),
    1 << (top - ((first + 2 * width) & 7)),
    1 << (top - ((first + 3 * width) & 7)),
  );
}

function decode<T>(input: usize, end: usize, width: u32, output: usize, count: u32): bool {
  const mask = (((1 as u64) << (width as u64)) - 1) as u32;
  const vectorized = width > 0 && width <= 25;
  const highByte = ((4 * width) >> 3) as usize;
  const lowBytes = laneBytes(0, width);
  const highBytes = laneBytes((4 * width) & 7, width);
  const lowFactors = laneFactors(0, width);
  const highFactors = laneFactors((4 * width) & 7, width);
  let maxLanes = i32x4.splat(0);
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

    if (header & 1) {
      const length = min<u64>((header >> 1) << 3, count) as u32;
      // Some writers leave out the padding of the last run, so only the values in use must be present.
      if (((length as u64) * width + 7) >> 3 > ((end - input) as u64)) return false;
      let left = length;
      if (vectorized) {
        for (; left >= 8; left -= 8) {
          const low = i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(input), lowBytes), lowFactors), 32 - width);
          const highLanes = i8x16.swizzle(v128.load(input + highByte), highBytes);
          const high = i32x4.shr_u(i32x4.mul(highLanes, highFactors), 32 - width);
          maxLanes = i32x4.max_u(maxLanes, i32x4.max_u(low, high));
          storeEight<T>(output, low, high);
          input += width;
          output += 8 * sizeof<T>();
        }
      }
      let bit: u64 = 0;
      for (; left > 0; left--) {
        const value = ((load<u64>(input + ((bit >> 3) as usize)) >> (bit & 7)) as u32) & mask;
        largest = value > largest ? value : largest;
        store<T>(output, value as T);
        output += sizeof<T>();
        bit += width;
      }
      input += (bit >> 3) as usize;
      count -= length;
    } else {
      const size = (width + 7) >> 3;
      if (size > ((end - input) as u32)) return false;
      const value = load<u32>(input) & ((((1 as u64) << ((size * 8) as u64)) - 1) as u32);
      input += size;
      const length = min<u32>((header >> 1) as u32, count);
      if (length > 0 && value > largest) largest = value;
      let lanes = i32x4.splat(value);
      if (sizeof<T>() === 2) lanes = i16x8.splat(value as i16);
      if (sizeof<T>() === 1) lanes = i8x16.splat(value as i8);
      const stop = output + length * sizeof<T>();
      for (; output < stop; output += 16) v128.store(output, lanes);
      output = stop;
      count -= length;
    }
  }

  maxLanes = i32x4.max_u(maxLanes, i32x4.splat(largest));
  maxLanes = i32x4.max_u(maxLanes, i32x4.shuffle(maxLanes, maxLanes, 2, 3, 0, 1));
  max = i32x4.extract_lane(i32x4.max_u(maxLanes, i32x4.shuffle(maxLanes, maxLanes, 1, 0, 3, 2)), 0);
  return true;
}

/** Decodes `count` values of `valueBytes` bytes each. It returns false if the input ends early. */
export function decodeHybrid(input: usize, size: u32, width: u32, output: usize, count: u32, valueBytes: u32): bool {
  if (valueBytes === 1) return decode<u8>(input, input + size, width, output, count);
  if (valueBytes === 2) return decode<u16>(input, input + size, width, output, count);
  return decode<u32>(input, input + size, width, output, count);
}
