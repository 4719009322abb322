// What the dictionaries of words and of byte arrays share: the size of their table, and how a key finds its slot.

export const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The slot of a key that has been multiplied once. A second round keeps evenly spaced keys from bunching. */
export function slotOf(product: u64, bits: u32): u32 {
  return (((product ^ (product >> 32)) * MULTIPLIER) >> ((64 - bits) as u64)) as u32;
}

/**
 * How many entries a table takes before it grows. A sparse one saves mispredicted probes, so it is kept under a
 * sixteenth full while that stays in cache, and then under a quarter. At `maxBits` it has room for them all.
 */
export function capacityOf(bits: u32, maxBits: u32): u32 {
  if (bits >= maxBits) return u32.MAX_VALUE;
  return (1 as u32) << (bits - (bits < 17 ? 4 : 2));
}

/** The size of the table that takes more than `size` entries. */
export function bitsFor(size: u32, maxBits: u32): u32 {
  let bits: u32 = 13;
  while (size >= capacityOf(bits, maxBits)) bits += 2;
  return min(bits, maxBits);
}

/** Puts an entry's number, counting from 1, in the first free slot from that of its key. */
export function place(table: usize, bits: u32, product: u64, entry: u32): void {
  let slot = inline.always(slotOf(product, bits));
  while (load<u32>(table + (slot << 2))) slot = (slot + 1) & (((1 as u32) << bits) - 1);
  store<u32>(table + (slot << 2), entry);
}
