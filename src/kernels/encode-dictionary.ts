// Drives the kernels that build a dictionary.
import { blocksOf, type Exports, sizeOf } from './encode-blocks.js';
import { type DictionaryLimits, plainEncoders } from './encode-plain.js';
import { BLOCK_VALUES, type Values } from './values.js';
import { Workspace } from './workspace.js';

/** Below this limit, a dictionary that passes it costs too little to be worth foreseeing. */
const MIN_FORESEEN_ENTRIES = 4096;

/** The size of a table that is at most half full. */
const tableBitsFor = (entries: number): number => Math.max(10, Math.ceil(Math.log2(entries + 1)) + 1);

/**
 * Whether more than `limit` words are sure to be distinct, because so many of their hashes are. Counting those takes
 * a tenth of the time that making entries would, and stops at the first block that is mostly repeats.
 */
function hasMoreThan(workspace: Workspace<Exports>, parts: readonly Values[], limit: number): boolean {
  const bits = tableBitsFor(limit - 1) + 3;
  const bitmap = workspace.begin().allocate(2 ** bits / 8);
  workspace.view(bitmap, 2 ** bits / 8).fill(0);
  let distinct = 0;
  for (const { origin, count } of blocksOf(workspace, parts, false)) {
    const fresh = workspace.exports.markWords(origin, count, parts[0].width, bitmap, bits);
    distinct += fresh;
    if (distinct > limit || fresh < count / 2) break;
  }
  return distinct > limit;
}

function ofWords(
  workspace: Workspace<Exports>,
  parts: readonly Values[],
  maxEntries: number,
  indexes: Int32Array,
): Values | undefined {
  const [{ width }] = parts;
  const mayPass = maxEntries >= MIN_FORESEEN_ENTRIES && maxEntries < indexes.length;
  if (mayPass && hasMoreThan(workspace, parts, maxEntries)) return undefined;
  const bits = tableBitsFor(maxEntries);
  const table = workspace.begin().allocate(4 << bits);
  const entries = workspace.allocate((maxEntries + BLOCK_VALUES) * width);
  const to = workspace.allocate(BLOCK_VALUES * 4);
  workspace.exports.startWords(table, bits, entries, maxEntries);
  let [count, done] = [0, 0];
  for (const block of blocksOf(workspace, parts, false)) {
    count = workspace.exports.addWords(block.origin, block.count, width, to);
    if (count < 0) return undefined;
    workspace.read(to, indexes.subarray(done, done + block.count));
    done += block.count;
  }
  return { count, width, bytes: workspace.view(entries, count * width).slice(), offsets: null };
}

function ofByteArrays(
  workspace: Workspace<Exports>,
  parts: readonly Values[],
  { maxEntries, maxBytes }: DictionaryLimits,
  indexes: Int32Array,
): Values | undefined {
  const bits = tableBitsFor(maxEntries);
  const table = workspace.begin().allocate(4 << bits);
  const keys = workspace.allocate(16 * maxEntries + 16);
  const offsets = workspace.allocate(4 * maxEntries + 4);
  const bytes = workspace.allocate(maxBytes);
  const to = workspace.allocate(BLOCK_VALUES * 4);
  workspace.exports.startByteArrays(table, bits, keys, offsets, bytes, maxEntries, maxBytes);
  let [count, done] = [0, 0];
  for (const block of blocksOf(workspace, parts, true)) {
    count = workspace.exports.addByteArrays(block.offsets, block.origin, block.count, to);
    if (count < 0) return undefined;
    workspace.read(to, indexes.subarray(done, done + block.count));
    done += block.count;
  }
  const [{ width }] = parts;
  const ends = parts[0].offsets && new Int32Array(count + 1);
  if (ends) workspace.read(offsets, ends);
  return { count, width, bytes: workspace.view(bytes, ends ? ends[count] : count * width).slice(), offsets: ends };
}

/** The kernels' twin of `plainEncoders.buildDictionary`. */
export function buildDictionary(
  workspace: Workspace<Exports>,
  parts: readonly Values[],
  limits: DictionaryLimits,
  indexes: Int32Array,
): Values | undefined {
  const [{ width }] = parts;
  const count = parts.reduce((sum, part) => sum + part.count, 0);
  const size = parts.reduce((sum, part) => sum + sizeOf(part), 0);
  const maxBytes = Math.min(limits.maxBytes, size);
  const maxEntries = Math.min(limits.maxEntries, count, width > 0 ? Math.floor(maxBytes / width) : count);
  if (!Workspace.fits(4 * 2 ** tableBitsFor(maxEntries) + 20 * maxEntries + maxBytes + size)) {
    return plainEncoders.buildDictionary(parts, limits, indexes);
  }
  if (width === 4 || width === 8) return ofWords(workspace, parts, maxEntries, indexes);
  return ofByteArrays(workspace, parts, { maxEntries, maxBytes }, indexes);
}
