// Brings values to the kernels of writing, in blocks that stay in cache.
import { copyInto } from './copy.js';
import type { Encoders } from './encode-plain.js';
import { BLOCK_VALUES, blockEnd, bytesBetween, startOf, type Values } from './values.js';
import type { Workspace } from './workspace.js';

/** What the module of writing exports. */
export type Exports = Record<
  | Exclude<keyof Encoders, 'buildDictionary'>
  | 'startWords'
  | 'addWords'
  | 'markWords'
  | 'startByteArrays'
  | 'addByteArrays'
  | 'extremesAddress',
  (...parameters: number[]) => number
>;

/** Where a block of values lies in the workspace. */
interface Block {
  /** The number of values before it, in all the parts. */
  start: number;
  count: number;
  size: number;
  offsets: number;
  /** The address that offset 0 stands for. */
  origin: number;
}

/** Copies values in a block at a time. It takes the workspace's last regions, so allocate all others first. */
export function* blocksOf(
  workspace: Workspace<Exports>,
  parts: readonly Values[],
  withOffsets: boolean,
): Generator<Block> {
  const offsets = withOffsets ? workspace.allocate(BLOCK_VALUES * 4 + 4) : 0;
  const input = workspace.allocate(0);
  let before = 0;
  let room = 0;
  for (const values of parts) {
    for (let start = 0, end = 0; start < values.count; start = end) {
      end = blockEnd(values, start);
      const bytes = bytesBetween(values, start, end);
      if (bytes.length > room) workspace.allocate(bytes.length - room);
      room = Math.max(room, bytes.length);
      copyInto(workspace.bytes, input, bytes);
      const count = end - start;
      if (values.offsets) {
        copyInto(workspace.bytes, offsets, values.offsets.subarray(start, end + 1));
      } else if (withOffsets) {
        const even = new Int32Array(workspace.bytes.buffer, offsets, count + 1);
        for (let i = 0; i <= count; i++) even[i] = i * values.width;
      }
      const origin = values.offsets ? input - values.offsets[start] : input;
      yield { start: before + start, count, size: bytes.length, offsets, origin };
    }
    before += values.count;
  }
}

/** The bytes that some values take. */
export const sizeOf = (values: Values): number => startOf(values, values.count) - startOf(values, 0);
