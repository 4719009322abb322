/** A repeatable source of random numbers and bytes. */
export class Seeded {
  #state;

  constructor(seed) {
    this.#state = seed | 0;
  }

  /** 32 random bits, unsigned: a counter through MurmurHash3's finalizer. */
  word() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  /** A whole number below `limit`, which is at most 2^32. */
  below(limit) {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /** Bytes below `limit`. */
  bytes(length, limit = 256) {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length; i++) bytes[i] = this.below(limit);
    return bytes;
  }

  /** A copy that is cut short, made longer, or has a few bytes changed. */
  damage(bytes) {
    const kind = this.below(8);
    if (kind === 0) return Uint8Array.from(bytes.subarray(0, this.below(bytes.length)));
    if (kind === 1) return Uint8Array.from([...bytes, ...this.bytes(1 + this.below(8))]);
    const copy = Uint8Array.from(bytes);
    for (let left = 1 + this.below(3); left > 0; left--) {
      const at = this.below(copy.length);
      copy[at] = this.pick([0, 0xff, this.below(256), copy[at] ^ (1 << this.below(8))]);
    }
    return copy;
  }
}

/** How many random cases a slow test draws: all of them with the engine tests, and a third in `npm test`. */
export const draws = (count) => (process.env.HERRINGBONE_TEST_LONG ? count : Math.ceil(count / 3));
