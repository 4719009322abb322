// The literals of a Zstandard block: raw, repeated or Huffman-coded (RFC 8878, sections 3.1.1.3.1 and 4.2).
import { accuracy, bitsAt, buildStates, readShares, SHARES, streamEnd, symbolCount } from './zstd-entropy';

export const MAX_BLOCK_BYTES: u32 = 128 << 10;
const MAX_CODE_BITS: u32 = 11;

/** For each 11 bits, the length of the code that they start with, and its symbol. */
const LENGTHS = memory.data(1 << MAX_CODE_BITS, 16);
const SYMBOLS = memory.data(1 << MAX_CODE_BITS, 16);
const WEIGHTS = memory.data(272, 16);
const WEIGHT_STATES = memory.data(8 << 6, 16);
const STARTS = memory.data(4 * 16, 16);
let hasCodes = false;

/** Where the last block's literals lie. */
export let literals: usize = 0;
export let literalCount: u32 = 0;

export function forgetCodes(): void {
  hasCodes = false;
}

/** Decodes weights from two interleaved states, and returns how many there are or -1. */
function readCodedWeights(input: usize, size: u32): i32 {
  const used = readShares(input, size, MAX_CODE_BITS + 1, 6);
  if (used < 0) return -1;
  buildStates(WEIGHT_STATES, SHARES, symbolCount, accuracy);
  input += used;
  let position = streamEnd(input, 0, size - used) - 2 * (accuracy as i32);
  if (position < 0) return -1;
  let state = WEIGHT_STATES + ((bitsAt(input, position + accuracy, accuracy) as usize) << 3);
  let other = WEIGHT_STATES + ((bitsAt(input, position, accuracy) as usize) << 3);
  for (let count = 0; count < 254; ) {
    store<u8>(WEIGHTS + count++, load<u8>(state));
    position -= load<u8>(state, 6);
    if (position < 0) {
      store<u8>(WEIGHTS + count, load<u8>(other));
      return count + 1;
    }
    const next = (load<u16>(state, 4) as usize) + (bitsAt(input, position, load<u8>(state, 6)) as usize);
    state = other;
    other = WEIGHT_STATES + (next << 3);
  }
  return -1;
}

/** Fills `LENGTHS` and `SYMBOLS` from some weights and the last one, which they imply. */
function buildCodes(count: u32): bool {
  let total: u32 = 0;
  for (let i: u32 = 0; i < count; i++) total += ((1 as u32) << load<u8>(WEIGHTS + i)) >> 1;
  const bits: u32 = 32 - clz(total);
  const rest = ((1 as u32) << bits) - total;
  if (total === 0 || bits > MAX_CODE_BITS || popcnt(rest) !== 1) return false;
  store<u8>(WEIGHTS + count, 32 - clz(rest));
  const scale = MAX_CODE_BITS - bits;
  memory.fill(STARTS, 0, 4 * 16);
  for (let i: u32 = 0; i <= count; i++) {
    const weight = load<u8>(WEIGHTS + i) as u32;
    const after = STARTS + ((weight + 1) << 2);
    store<u32>(after, load<u32>(after) + ((((1 as u32) << weight) >> 1) << scale));
  }
  // The longest codes come in pairs.
  if (load<u32>(STARTS, 8) === 0) return false;
  for (let at = STARTS; at < STARTS + 4 * 15; at += 4) store<u32>(at, load<u32>(at) + load<u32>(at, 4), 4);
  for (let symbol: u32 = 0; symbol <= count; symbol++) {
    const weight = load<u8>(WEIGHTS + symbol) as u32;
    const start = load<u32>(STARTS + (weight << 2));
    const end = start + ((((1 as u32) << weight) >> 1) << scale);
    for (let i = start; i < end; i++) {
      store<u8>(i, bits + 1 - weight, LENGTHS);
      store<u8>(i, symbol, SYMBOLS);
    }
    store<u32>(STARTS + (weight << 2), end);
  }
  return true;
}

/** Reads the description of the codes, and returns its size or -1. */
function readCodes(input: usize, size: u32): i32 {
  const header = load<u8>(input) as i32;
  let count = header - 127;
  const length = header < 128 ? header : (count + 1) >> 1;
  if ((length as u32) >= size) return -1;
  if (header < 128) count = readCodedWeights(input + 1, length);
  else for (let i = 0; i < count; i++) store<u8>(WEIGHTS + i, (load<u8>(input + 1 + (i >> 1)) >> (i & 1 ? 0 : 4)) & 15);
  hasCodes = count > 0 && buildCodes(count);
  return hasCodes ? length + 1 : -1;
}

/** The 57 bits or more below a position, at the top of a word whose lowest bit marks how far it has been shifted. */
function window(base: usize, position: i32): u64 {
  return (load<u64>(base + (((position + 7) >> 3) as usize) - 8) << ((-position & 7) as u64)) | 1;
}

/** Writes the symbol at the top of a word, and returns the rest of the word. */
function decodeSymbol(word: u64, output: usize): u64 {
  const code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS));
  return word << (load<u8>(code, LENGTHS) as u64);
}

/** Writes five symbols, and returns the position after them. Stores at fixed offsets are a tenth faster than calls. */
function decodeFive(base: usize, position: i32, output: usize): i32 {
  let word = inline.always(window(base, position));
  let code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS), 0);
  word <<= load<u8>(code, LENGTHS) as u64;
  code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS), 1);
  word <<= load<u8>(code, LENGTHS) as u64;
  code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS), 2);
  word <<= load<u8>(code, LENGTHS) as u64;
  code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS), 3);
  word <<= load<u8>(code, LENGTHS) as u64;
  code = (word >> 53) as usize;
  store<u8>(output, load<u8>(code, SYMBOLS), 4);
  return position - (ctz(word << (load<u8>(code, LENGTHS) as u64)) as i32);
}

/** Decodes the rest of a stream, and tells whether it ends just at its first byte. */
function finishStream(base: usize, position: i32, start: u32, output: usize, end: usize): bool {
  for (; output < end && position >= 0; output++) position -= ctz(decodeSymbol(window(base, position), output)) as i32;
  return output === end && position === ((start << 3) as i32);
}

/** The four streams advance together, which lets the processor overlap their lookups. */
function decodeFourStreams(base: usize, size: u32, output: usize, count: u32): bool {
  const start2: u32 = 6 + (load<u16>(base) as u32);
  const start3 = start2 + load<u16>(base, 2);
  const start4 = start3 + load<u16>(base, 4);
  const part = (count + 3) >> 2;
  if (start4 >= size || part * 3 > count) return false;
  let position1 = streamEnd(base, 6, start2);
  let position2 = streamEnd(base, start2, start3);
  let position3 = streamEnd(base, start3, start4);
  let position4 = streamEnd(base, start4, size);
  let at = output;
  const last = output + count - 3 * part - 5;
  for (; at <= last && (position1 | position2 | position3 | position4) >= 0; at += 5) {
    position1 = inline.always(decodeFive(base, position1, at));
    position2 = inline.always(decodeFive(base, position2, at + part));
    position3 = inline.always(decodeFive(base, position3, at + 2 * part));
    position4 = inline.always(decodeFive(base, position4, at + 3 * part));
  }
  return (
    finishStream(base, position1, 6, at, output + part) &&
    finishStream(base, position2, start2, at + part, output + 2 * part) &&
    finishStream(base, position3, start3, at + 2 * part, output + 3 * part) &&
    finishStream(base, position4, start4, at + 3 * part, output + count)
  );
}

/** Reads a block's literals, into `buffer` unless they are raw. Returns the size of their section or -1. */
export function readLiterals(input: usize, size: u32, buffer: usize): i32 {
  const header = load<u64>(input);
  const kind = (header & 3) as u32;
  const format = ((header >> 2) & 3) as u32;
  literals = buffer;
  if (kind < 2) {
    const length: u32 = format === 3 ? 3 : format === 1 ? 2 : 1;
    literalCount = (length === 1 ? bitsAt(input, 3, 5) : bitsAt(input, 4, 8 * length - 4)) as u32;
    const end = length + (kind === 0 ? literalCount : 1);
    if (end > size || literalCount > MAX_BLOCK_BYTES) return -1;
    if (kind === 0) literals = input + length;
    else memory.fill(buffer, load<u8>(input + length), literalCount);
    return end;
  }
  const length = max<u32>(format, 1) + 2;
  const width = 4 * length - 2;
  literalCount = bitsAt(input, 4, width) as u32;
  const stored = bitsAt(input, 4 + width, width) as u32;
  if (length + stored > size || literalCount > MAX_BLOCK_BYTES) return -1;
  const used = kind === 2 ? readCodes(input + length, stored) : 0;
  if (used < 0 || !hasCodes) return -1;
  const streams = input + length + used;
  const decoded =
    format === 0
      ? finishStream(streams, streamEnd(streams, 0, stored - used), 0, buffer, buffer + literalCount)
      : decodeFourStreams(streams, stored - used, buffer, literalCount);
  return decoded ? length + stored : -1;
}
