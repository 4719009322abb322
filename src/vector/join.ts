// Joins chunks into one, and their dictionaries into one where that pays.
import { bytesOf, compareRanges } from '../base/bytes.js';
import { indexArrayFor } from '../encoding/dictionary.js';
import { decoders } from '../kernels/decode.js';
import type { Indexes, Values } from '../kernels/values.js';
import type { DataType } from '../schema/types.js';
import { type Data, layoutOf, makeData, nullData, plainSize, slotsOf } from './data.js';
import { concatData, concatValidity, takeData } from './take.js';

/** With fewer uses of each entry than this, a dictionary costs more to carry along than it saves. */
export const MIN_ENTRY_USES = 4;
/** Dictionaries of text up to this size in all are kept whatever their use, as they may be a data frame's categories. */
const SMALL_DICTIONARY_BYTES = 1 << 20;

/**
 * Numbers values by their bytes, in order of appearance. `firsts` has the position at which each number first appears.
 * The writer's `buildDictionary` does the same, but would bring its kernels into every bundle that has a `Table`.
 */
function numberValues({ count, width, bytes, offsets }: Values): { numbers: Int32Array; firsts: Int32Array } {
  const start = (i: number): number => (offsets ? offsets[i] : i * width);
  const shift = Math.clz32(count) - 1;
  // Each slot holds one more than a position.
  const slots = new Int32Array(2 ** (32 - shift));
  const [numbers, firsts] = [new Int32Array(count), new Int32Array(count)];
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const from = start(i);
    const to = start(i + 1);
    let hash = to - from;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[at], 0x9e3779b1);
    let slot = hash >>> shift;
    while (slots[slot] && compareRanges(bytes, from, to, bytes, start(slots[slot] - 1), start(slots[slot])) !== 0)
      slot = (slot + 1) & (slots.length - 1);
    if (slots[slot]) {
      numbers[i] = numbers[slots[slot] - 1];
    } else {
      slots[slot] = i + 1;
      firsts[distinct] = i;
      numbers[i] = distinct++;
    }
  }
  return { numbers, firsts: firsts.subarray(0, distinct) };
}

/** Joins parts that all have small dictionaries, into data with one. */
function joinIndexed(type: DataType, parts: readonly Data[], length: number): Data | undefined {
  const { form, width } = layoutOf(type);
  if (form === 'bits' || !parts.every((part) => part.dictionary || part.nullCount === part.length)) return undefined;
  const starts = new Map<Data, number>();
  let [entries, size] = [0, 0];
  for (const { dictionary } of parts) {
    if (!dictionary || starts.has(dictionary)) continue;
    starts.set(dictionary, entries);
    entries += dictionary.length;
    size += plainSize(dictionary);
  }
  const pays = entries * MIN_ENTRY_USES <= length || (form === 'variable' && size <= SMALL_DICTIONARY_BYTES);
  if (entries === 0 || !pays) return undefined;
  const all = concatData(type, [...starts.keys()]);
  const { numbers, firsts } = numberValues(slotsOf(all, width));
  const values = new (indexArrayFor(firsts.length))(length);
  const moves = new (indexArrayFor(firsts.length))(numbers);
  let at = 0;
  for (const part of parts) {
    if (part.dictionary?.length) {
      const start = starts.get(part.dictionary) as number;
      const own = bytesOf(moves.subarray(start, start + part.dictionary.length));
      const output = bytesOf(values.subarray(at, at + part.length));
      decoders().gather(own, values.BYTES_PER_ELEMENT, part.values as Indexes, output);
    }
    at += part.length;
  }
  return makeData(length, { validity: concatValidity(parts, length), values, dictionary: takeData(type, all, firsts) });
}

/** Parts as one, which shares no memory with them. */
export function joinData(type: DataType, parts: readonly Data[]): Data {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return joinIndexed(type, parts, length) ?? concatData(type, [...parts, nullData(type, 0)]);
}
