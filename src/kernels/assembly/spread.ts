/** For each pattern of the valid slots in one step, the shuffle that moves packed values to them. */
const SHUFFLES = memory.data(256 * 16, 16);
let shufflesFor: u32 = 0;

function prepareShuffles(width: u32, slots: u32, repeat: bool): void {
  shufflesFor = 2 * width + (repeat as u32);
  for (let at: u32 = 0; at < 16 << slots; at++) {
    const slot = (at & 15) / width;
    const bits = at >> 4;
    const from = popcnt(bits & ((1 << slot) - 1)) * width + (at & (width - 1));
    store<u8>(at, repeat || (bits >> slot) & 1 ? from : 0x80, SHUFFLES);
  }
}

/**
 * Moves packed values of 1, 2, 4 or 8 bytes to the valid slots. The others are zeroed
 * or, with `repeat`, take the next value.
 */
export function spread(input: usize, width: u32, validity: usize, length: u32, repeat: bool, output: usize): void {
  const slots = min<u32>(8, 16 / width);
  if (shufflesFor !== 2 * width + (repeat as u32)) prepareShuffles(width, slots, repeat);
  const mask: u32 = (1 << slots) - 1;
  const step = slots * width;
  const end = output + length * width;
  do {
    let word = load<u32>(validity);
    const stop = min(output + 32 * width, end);
    do {
      const bits = word & mask;
      v128.store(output, i8x16.swizzle(v128.load(input), v128.load(bits << 4, SHUFFLES)));
      input += popcnt(bits) * width;
      word >>= slots;
      output += step;
    } while (output < stop);
    validity += 4;
  } while (output < end);
}
