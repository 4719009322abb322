// Drives the kernels that pass over offsets and bitmaps, a block at a time.
import { copyInto } from './copy.js';
import type { Exports } from './encode-blocks.js';
import { type Encoders, plainEncoders } from './encode-plain.js';
import { BLOCK_VALUES } from './values.js';
import type { Workspace } from './workspace.js';

/** For fewer values than this, the plain loop is over before they would be copied in. */
const MIN_VALUES = 64;

type Passes = Pick<Encoders, 'neverFalls' | 'shiftOffsets' | 'narrowOffsets' | 'unpackBits' | 'listBits'>;

/** The kernels' twins of those passes. */
export function passesIn(workspace: Workspace<Exports>): Passes {
  return {
    neverFalls(integers) {
      if (integers.length < MIN_VALUES) return plainEncoders.neverFalls(integers);
      const from = workspace.begin().allocate(4 * (BLOCK_VALUES + 1));
      for (let start = 0; start < integers.length; start += BLOCK_VALUES) {
        const block = integers.subarray(start, start + BLOCK_VALUES + 1);
        copyInto(workspace.bytes, from, block);
        if (!workspace.exports.neverFalls(from, block.length)) return false;
      }
      return true;
    },

    shiftOffsets(offsets, first, output) {
      if (output.length < MIN_VALUES) return plainEncoders.shiftOffsets(offsets, first, output);
      const shift = first - offsets[0];
      const at = workspace.begin().allocate(4 * BLOCK_VALUES);
      for (let start = 0; start < output.length; start += BLOCK_VALUES) {
        const count = Math.min(BLOCK_VALUES, output.length - start);
        copyInto(workspace.bytes, at, offsets.subarray(start, start + count));
        workspace.exports.shiftOffsets(at, count, shift);
        workspace.read(at, output.subarray(start, start + count));
      }
    },

    narrowOffsets(words, output) {
      if (output.length < MIN_VALUES) return plainEncoders.narrowOffsets(words, output);
      const base = workspace.begin().put(words.subarray(0, 2));
      const from = workspace.allocate(8 * (BLOCK_VALUES + 1));
      const to = workspace.allocate(4 * (BLOCK_VALUES + 1));
      const { exports } = workspace;
      for (let start = 0; start < output.length; start += BLOCK_VALUES) {
        const block = output.subarray(start, start + BLOCK_VALUES + 1);
        copyInto(workspace.bytes, from, words.subarray(2 * start, 2 * (start + block.length)));
        if (!exports.narrowOffsets(from, block.length, base, to) || !exports.neverFalls(to, block.length)) return false;
        workspace.read(to, block);
      }
      return true;
    },

    unpackBits(bitmap, flags) {
      if (flags.length < MIN_VALUES) return plainEncoders.unpackBits(bitmap, flags);
      const from = workspace.begin().allocate(BLOCK_VALUES / 8);
      const to = workspace.allocate(BLOCK_VALUES);
      for (let start = 0; start < flags.length; start += BLOCK_VALUES) {
        const block = flags.subarray(start, start + BLOCK_VALUES);
        copyInto(workspace.bytes, from, bitmap.subarray(start / 8, Math.ceil((start + block.length) / 8)));
        workspace.exports.unpackBits(from, block.length, to);
        workspace.read(to, block);
      }
    },

    listBits(bitmap, positions) {
      if (positions.length < MIN_VALUES) return plainEncoders.listBits(bitmap, positions);
      const from = workspace.begin().allocate(BLOCK_VALUES / 8);
      const to = workspace.allocate(4 * BLOCK_VALUES);
      let found = 0;
      for (let start = 0; start < positions.length; start += BLOCK_VALUES) {
        const count = Math.min(BLOCK_VALUES, positions.length - start);
        copyInto(workspace.bytes, from, bitmap.subarray(start / 8, Math.ceil((start + count) / 8)));
        const more = workspace.exports.listBits(from, count, start, to);
        workspace.read(to, positions.subarray(found, found + more));
        found += more;
      }
      return positions.subarray(0, found);
    },
  };
}
