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
  readonly count: number;
  readonly offsets: number;
  /** The address that offset 0 stands for. */
  readonly origin: number;
}

/** Copies values [start, end) into new regions. With `withOffsets`, those of a fixed width get offsets too. */
export function putBlock(
  workspace: Workspace<Exports>,
  values: Values,
  start: number,
  end: number,
  withOffsets: boolean,
): Block {
  const offsets = workspace.allocate(withOffsets ? 4 * (end - start + 1) : 0);
  return copyBlock(
    workspace,
    values,
    start,
    end,
    withOffsets ? offsets : 0,
    workspace.allocate(startOf(values, end) - startOf(values, start)),
  );
}

function copyBlock(
  workspace: Workspace<Exports>,
  values: Values,
  start: number,
  end: number,
  offsets: number,
  input: number,
): Block {
  const count = end - start;
  copyInto(workspace.bytes, input, bytesBetween(values, start, end));
  if (values.offsets) {
    copyInto(workspace.bytes, offsets, values.offsets.subarray(start, end + 1));
  } else if (offsets > 0) {
    const even = new Int32Array(workspace.bytes.buffer, offsets, count + 1);
    for (let i = 0; i <= count; i++) even[i] = i * values.width;
  }
  return { count, offsets, origin: values.offsets ? input - values.offsets[start] : input };
}

/**
 * Copies values in a block at a time, while the regions before stay. It takes the workspace's last regions, so allocate
 * all others first. V8 takes long to compile a generator, so this is for whole chunks and not for each page.
 */
export function* blocksOf(
  workspace: Workspace<Exports>,
  parts: readonly Values[],
  withOffsets: boolean,
): Generator<Block> {
  const offsets = withOffsets ? workspace.allocate(BLOCK_VALUES * 4 + 4) : 0;
  const input = workspace.allocate(0);
  let room = 0;
  for (let part = 0; part < parts.length; part++) {
    const values = parts[part];
    for (let start = 0, end = 0; start < values.count; start = end) {
      end = blockEnd(values, start);
      const size = startOf(values, end) - startOf(values, start);
      if (size > room) workspace.allocate(size - room);
      room = Math.max(room, size);
      yield copyBlock(workspace, values, start, end, offsets, input);
    }
  }
}

/** The bytes that some values take. */
export const sizeOf = (values: Values): number => startOf(values, values.count) - startOf(values, 0);
