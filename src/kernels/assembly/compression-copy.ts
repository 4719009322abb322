// The copies that the Snappy and LZ4 decoders share. Each is called from one place in a module, so it is inlined.
// The zstd modules are also built without SIMD, to be translated to JavaScript.

/** For each offset below 16, the 32 indexes `i % offset`: two shuffles that start and continue a repeating pattern. */
const PATTERNS = memory.data(16 * 32, 16);
for (let offset = 1; offset < 16; offset++) {
  for (let i = 0; i < 32; i++) store<u8>(PATTERNS + offset * 32 + i, i % offset);
}

/** Copies 16 bytes. */
export function copy16(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) v128.store(to, v128.load(from));
  else copyBytes(to, from, 16);
}

/** Repeats the bytes that start `offset` before `to`, for `length` bytes. Writes up to 15 bytes more. */
export function copyMatch(to: usize, offset: usize, length: usize): void {
  if (!ASC_FEATURE_SIMD) {
    copyBytes(to, to - offset, length);
    return;
  }
  const end = to + length;
  if (offset >= 16) {
    do {
      v128.store(to, v128.load(to - offset));
      to += 16;
    } while (to < end);
    return;
  }
  const shuffles = PATTERNS + (offset << 5);
  const next = v128.load(shuffles, 16);
  let pattern = i8x16.swizzle(v128.load(to - offset), v128.load(shuffles));
  do {
    v128.store(to, pattern);
    pattern = i8x16.swizzle(pattern, next);
    to += 16;
  } while (to < end);
}

/** Copies exactly `length` bytes, one at a time, so that the ranges may overlap as a match does. */
export function copyBytes(to: usize, from: usize, length: usize): void {
  for (let i: usize = 0; i < length; i++) store<u8>(to + i, load<u8>(from + i));
}
