// Shortens bytes to a tail with the same CRC-32, by exclusive or alone. The CRC's polynomial divides
// x^300 + x^155 + x^117 + x^89 + 1, and so also that with x^32 for x. A word of 32 bits can therefore be cleared by
// adding it to the words that come 145, 183, 211 and 300 after it.

const TAIL: usize = 4 * 300;

/** What the words before `at` add to the four there. */
function carried(at: usize): v128 {
  const from = at - TAIL;
  const near = v128.xor(v128.load(from, 4 * 155), v128.load(from, 4 * 117));
  return v128.xor(near, v128.xor(v128.load(from, 4 * 89), v128.load(from)));
}

/**
 * Folds `size` bytes in place into their last 1,200. The size is a multiple of 16 and at least 2,400, and the
 * 1,200 bytes before the input are spare.
 */
export function foldCrc(input: usize, size: u32): void {
  memory.fill(input - TAIL, 0, TAIL);
  const tail = input + size - TAIL;
  // A CRC starts from all ones, which is to invert the first word. That moves from the input's start to the tail's.
  store<u32>(input, ~load<u32>(input));
  for (let at = input; at < tail; at += 16) v128.store(at, v128.xor(v128.load(at), inline.always(carried(at))));
  // The words of the tail stay, so they add nothing to each other.
  memory.copy(input - TAIL, tail, TAIL);
  memory.fill(tail, 0, TAIL);
  for (let i: usize = 0; i < TAIL; i += 16) {
    v128.store(input - TAIL + i, v128.xor(v128.load(input - TAIL + i), inline.always(carried(tail + i))));
  }
  memory.copy(tail, input - TAIL, TAIL);
  store<u32>(tail, ~load<u32>(tail));
}
