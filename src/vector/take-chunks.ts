// Picks values from a column that has several chunks.
import { ParquetError } from '../base/errors.js';
import type { DataType } from '../schema/types.js';
import { type Data, plainSize } from './data.js';
import { joinData } from './join.js';
import { takeData } from './take.js';

/** The size up to which chunks are joined or made. It leaves room below the 2 GiB that a buffer holds. */
const CHUNK_BYTES = 1 << 30;
/** Joining chunks is faster than visiting each, where at least one value in so many is taken. */
const DENSE_SHARE = 8;

/** The position of the last of some ascending `starts` that is not above an index. */
export function placeAmong(starts: ArrayLike<number>, index: number): number {
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (starts[middle] <= index) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Takes from each chunk the values that it has, and then puts all those in order. */
function takeFromEach(type: DataType, chunks: readonly Data[], starts: readonly number[], indexes: Int32Array): Data {
  const owners = indexes.map((index) => placeAmong(starts, index));
  const next = new Int32Array(starts.length);
  for (const owner of owners) next[owner + 1]++;
  for (let i = 1; i < next.length; i++) next[i] += next[i - 1];
  const grouped = new Int32Array(indexes.length);
  const owns = chunks.map((_, i) => grouped.subarray(next[i], next[i + 1]));
  const order = owners.map((owner, i) => {
    grouped[next[owner]] = indexes[i] - starts[owner];
    return next[owner]++;
  });
  const parts = chunks.flatMap((chunk, i) => (owns[i].length > 0 ? [takeData(type, chunk, owns[i])] : []));
  return takeData(type, joinData(type, parts), order);
}

/** The values at some indexes of a column, in that order. They come in several chunks if one could not hold them. */
export function takeChunks(type: DataType, chunks: readonly Data[], indexes: Int32Array): Data[] {
  if (indexes.length === 0) return [];
  const starts = [0];
  for (const [i, chunk] of chunks.entries()) starts.push(starts[i] + chunk.length);
  const length = starts[chunks.length];
  const size = chunks.reduce((sum, chunk) => sum + plainSize(chunk), 0);
  const isJoined = size <= CHUNK_BYTES && indexes.length * DENSE_SHARE >= length;
  const whole = chunks.length === 1 ? chunks[0] : isJoined ? joinData(type, chunks) : undefined;
  const take = (part: Int32Array): Data[] => {
    try {
      if (part.length === 1 || (part.length / length) * size <= CHUNK_BYTES)
        return [whole ? takeData(type, whole, part) : takeFromEach(type, chunks, starts, part)];
    } catch (error) {
      // These values are far longer than the column's average.
      if (part.length === 1 || !(error instanceof ParquetError && error.code === 'LIMIT')) throw error;
    }
    const half = part.length >>> 1;
    return [...take(part.subarray(0, half)), ...take(part.subarray(half))];
  };
  return take(indexes);
}
