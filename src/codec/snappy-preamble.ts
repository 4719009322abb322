import { checkExpansion, malformed, wrongSize } from './contract.js';

/** The most bytes that the uncompressed length at the start of Snappy data takes. */
export const MAX_PREAMBLE = 5;
/** The densest element is a copy of 64 bytes, written in 3. */
const MAX_RATIO = 22;

/** Checks that Snappy data declares `size` bytes and could hold them, and returns where its elements start. */
export function readPreamble(input: Uint8Array, size: number): number {
  let declared = 0;
  for (let i = 0, scale = 1; i < MAX_PREAMBLE && i < input.length; i++, scale *= 128) {
    declared += (input[i] & 0x7f) * scale;
    if (input[i] >= 0x80) continue;
    if (declared !== size) throw wrongSize('Snappy', declared, size);
    checkExpansion('Snappy', input, size, MAX_RATIO);
    return i + 1;
  }
  throw malformed('Snappy', size);
}

/** Writes the uncompressed length at `at`, and returns where the elements start. */
export function writePreamble(output: Uint8Array, at: number, length: number): number {
  for (; length >= 0x80; length >>>= 7) output[at++] = (length & 0x7f) | 0x80;
  output[at] = length;
  return at + 1;
}
