import { writeLeb128 } from './leb128';

/** Packs eight values of 1 to 16 bits, by joining neighbours three times over. It writes 16 bytes. */
function packGroup<T>(at: usize, width: u32, output: usize): void {
  const ones = sizeof<T>() === 1 ? v128.load8x8_u(at) : i16x8.narrow_i32x4_u(v128.load(at), v128.load(at, 16));
  const twos = v128.or(i32x4.shr_u(i32x4.shl(ones, 16), 16), i32x4.shl(i32x4.shr_u(ones, 16), width));
  const fours = v128.or(i64x2.shr_u(i64x2.shl(twos, 32), 32), i64x2.shl(i64x2.shr_u(twos, 32), 2 * width));
  const second = i64x2.extract_lane(fours, 1) as u64;
  const half = (4 * width) as u64;
  // A shift by 64 would be one by 0.
  store<u64>(output, (i64x2.extract_lane(fours, 0) as u64) | ((second << (half - 1)) << 1));
  store<u64>(output, second >> (64 - half), 8);
}

/** Writes values [start, end) as one bit-packed run, padded with zeros. */
function pack<T>(input: usize, start: u32, end: u32, width: u32, output: usize): usize {
  if (end === start) return output;
  const groups = (end - start + 7) >> 3;
  output = writeLeb128(output, ((groups as u64) << 1) | 1);
  const stop = output + groups * width;
  let pending: u64 = 0;
  let bits: u64 = 0;
  let at = input + start * sizeof<T>();
  const last = input + end * sizeof<T>();
  const step = width as u64;
  if (width > 0 && width <= 16) {
    for (; at + 8 * sizeof<T>() <= last; at += 8 * sizeof<T>(), output += width) {
      inline.always(packGroup<T>(at, width, output));
    }
  }
  for (; at < last; at += sizeof<T>()) {
    pending |= (load<T>(at) as u64) << bits;
    bits += step;
    store<u64>(output, pending);
    output += (bits >> 3) as usize;
    pending >>= bits & 56;
    bits &= 7;
  }
  for (; output < stop; output += 8) {
    store<u64>(output, pending);
    pending = 0;
  }
  return stop;
}

function eightEqual<T>(at: usize): bool {
  if (sizeof<T>() === 1) return load<u64>(at) === (load<u8>(at) as u64) * 0x0101010101010101;
  const first = v128.load32_splat(at);
  return !v128.any_true(v128.or(v128.xor(v128.load(at), first), v128.xor(v128.load(at, 16), first)));
}

function encode<T>(input: usize, count: u32, width: u32, minRun: u32, output: usize): usize {
  let packedFrom: u32 = 0;
  let i: u32 = 0;
  while (i + 8 <= count) {
    if (!eightEqual<T>(input + i * sizeof<T>())) {
      i += 8;
      continue;
    }
    const value = load<T>(input + i * sizeof<T>());
    let end = i + 8;
    while (end + 7 <= count && eightEqual<T>(input + (end - 1) * sizeof<T>())) end += 7;
    while (end < count && load<T>(input + end * sizeof<T>()) === value) end++;
    if (end - i < minRun) {
      i += (end - i) & ~7;
      continue;
    }
    output = pack<T>(input, packedFrom, i, width, output);
    output = writeLeb128(output, ((end - i) as u64) << 1);
    store<u32>(output, value);
    output += (width + 7) >> 3;
    packedFrom = i = end;
  }
  return pack<T>(input, packedFrom, count, width, output);
}

/** Encodes values of 1 or 4 bytes, and returns the size of the output. */
export function encodeHybrid(input: usize, count: u32, valueBytes: u32, width: u32, minRun: u32, output: usize): u32 {
  if (valueBytes === 1) return (encode<u8>(input, count, width, minRun, output) - output) as u32;
  return (encode<u32>(input, count, width, minRun, output) - output) as u32;
}
