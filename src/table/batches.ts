// Vectors whose chunks end at different rows, cut at the same ones.
import type { Weighing } from '../values/weigh.js';
import type { Batch } from '../vector/data.js';
import { blockEnd, type Vector } from './vector.js';

/** Ranges of rows that lie in one chunk of each vector. With `weighing`, they are blocks whose values take little memory. */
export function* rangesOf(
  vectors: readonly Vector[],
  length: number,
  maxRows: number,
  weighing?: Weighing,
): Generator<[number, number]> {
  for (let start = 0, end = 0; start < length; start = end) {
    end = Math.min(length, start + maxRows);
    for (const vector of vectors) end = Math.min(end, vector.chunkEnd(start));
    if (weighing) end = blockEnd(vectors, start, end, weighing);
    yield [start, end];
  }
}

/** Vectors of one length as batches in which each is one chunk. */
export function* batchesOf(vectors: readonly Vector[], length: number): Generator<Batch> {
  for (const [start, end] of rangesOf(vectors, length, Infinity)) {
    yield { length: end - start, columns: vectors.map((vector) => vector.data(start, end)) };
  }
}
