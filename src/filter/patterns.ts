// Looks for bytes within values. UTF-8 never has one character's bytes inside another's, so that serves for text too.

import type { DataType } from '../schema/types.js';
import { type Data, layoutOf } from '../vector/data.js';
import type { Pattern } from './predicate.js';

function hasAt(bytes: Uint8Array, start: number, key: Uint8Array): boolean {
  let at = key.length - 1;
  while (at >= 0 && bytes[start + at] === key[at]) at--;
  return at < 0;
}

/** Horspool's search, in which the last byte under the key tells how far the key can move on. */
function flagParts(bytes: Uint8Array, offsets: Int32Array, key: Uint8Array, flags: Uint8Array): void {
  const last = key.length - 1;
  const steps = new Int32Array(256).fill(key.length);
  for (let i = 0; i < last; i++) steps[key[i]] = last - i;
  for (let i = 0; i < flags.length; i++) {
    for (let at = offsets[i] + last, end = offsets[i + 1]; at < end; at += steps[bytes[at]]) {
      if (bytes[at] !== key[last] || !hasAt(bytes, at - last, key)) continue;
      flags[i] = 1;
      break;
    }
  }
}

/** Flags the byte arrays that equal a key. Most differ from it in length or, as those with a common prefix do, near their end. */
export function flagEqual(bytes: Uint8Array, offsets: Int32Array, key: Uint8Array, flags: Uint8Array): void {
  for (let i = 0; i < flags.length; i++)
    flags[i] = +(offsets[i + 1] - offsets[i] === key.length && hasAt(bytes, offsets[i], key));
}

function flagPrefixed(bytes: Uint8Array, offsets: Int32Array, key: Uint8Array, flags: Uint8Array): void {
  for (let i = 0; i < flags.length; i++)
    flags[i] = +(offsets[i + 1] - offsets[i] >= key.length && hasAt(bytes, offsets[i], key));
}

/** Flags the values that match a pattern, in data that has no dictionary. */
export function flagPattern(type: DataType, data: Data, { kind, key }: Pattern, flags: Uint8Array): void {
  const bytes = data.values as Uint8Array;
  const { width } = layoutOf(type);
  const offsets = data.offsets ?? new Int32Array(data.length + 1).map((_, i) => i * width);
  (kind === 'part' && key.length > 0 ? flagParts : flagPrefixed)(bytes, offsets, key, flags);
}
