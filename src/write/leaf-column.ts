// A column chunk's levels and values.
import { NO_BYTES, Scratch, viewAs } from '../bytes.js';
import { appendIndexed } from '../encoding/dictionary.js';
import { ValueSink } from '../encoding/sink.js';
import { copyInto } from '../kernels/copy.js';
import { encoders } from '../kernels/encode.js';
import { bytesBetween, type Indexes, sliceValues, type Values } from '../kernels/values.js';
import { MAX_BUFFER_BYTES } from '../limits.js';
import type { Leaf } from '../schema/binding.js';
import { type Data, layoutOf, plainSize, slotsOf } from '../vector/data.js';
import { checkBufferSize } from '../vector/take.js';
import { ChunkValues } from './chunk-values.js';
import { leafOf, maxLevels, shred } from './shred.js';

/** All that a column chunk stores. It lies in scratch memory, or in the data that it was made from. */
export interface LeafColumn {
  readonly rows: number;
  /** The number of levels. */
  readonly count: number;
  readonly repetition: Uint8Array;
  /** `null` where every level is the greatest. */
  readonly definition: Uint8Array | null;
  readonly values: ChunkValues;
}

const scratch = {
  repetition: new Scratch(),
  definition: new Scratch(),
  bytes: new Scratch(),
  offsets: new Scratch(),
  indexes: new Scratch(),
  physical: new Scratch(),
};

/** Whether a leaf's values lie in memory as they are stored. */
export function isPhysical(leaf: Leaf): boolean {
  const { form, width } = layoutOf(leaf.type);
  return form !== 'bits' && width === leaf.width;
}

/** The slots of data without a dictionary in their physical form, in which booleans are bytes and integers 32 bits. */
function physicalSlots(leaf: Leaf, data: Data): Values {
  if (isPhysical(leaf)) return slotsOf(data, leaf.width);
  const { length } = data;
  const bytes = scratch.physical.take(Uint8Array, length * leaf.width);
  if (leaf.physicalType === 'BOOLEAN') encoders().unpackBits(data.values as Uint8Array, bytes);
  else viewAs(Int32Array, bytes).set(data.values as Int8Array);
  return { count: length, width: leaf.width, bytes, offsets: null };
}

function appendAll(values: Values, sink: ValueSink): void {
  const bytes = bytesBetween(values, 0, values.count);
  const { offsets } = values;
  if (!offsets) {
    copyInto(sink.claim(values.count), 0, bytes);
    return;
  }
  const places = sink.claimOffsets(values.count);
  copyInto(sink.reserveBytes(places[0], places[0] + bytes.length), places[0], bytes);
  encoders().shiftOffsets(offsets, places[0], places);
}

function appendSlots(leaf: Leaf, data: Data, slots: Int32Array | null, sink: ValueSink): void {
  if ((slots ?? data).length === 0) return;
  const source = physicalSlots(leaf, data.dictionary ?? data);
  let indexes: Indexes | null = slots;
  if (data.dictionary) {
    const entries = data.values as Indexes;
    indexes = slots ? scratch.indexes.take(Int32Array, slots.length) : entries;
    for (let i = 0; slots && i < slots.length; i++) indexes[i] = entries[slots[i]];
  }
  if (indexes) appendIndexed(source, indexes, null, sink);
  else appendAll(source, sink);
}

function sinkFor(leaf: Leaf, leaves: readonly Data[]): ValueSink {
  const sink = new ValueSink(leaf.width, checkBufferSize);
  const count = leaves.reduce(
    (sum, { length, nullCount }) => sum + (leaf.maxDefinitionLevel > 0 ? length - nullCount : length),
    0,
  );
  const size = leaf.width > 0 ? count * leaf.width : leaves.reduce((sum, data) => sum + plainSize(data), 0);
  sink.bytes = scratch.bytes.take(Uint8Array, size <= MAX_BUFFER_BYTES ? size : 0);
  if (sink.offsets) sink.offsets = scratch.offsets.take(Int32Array, count + 1).fill(0, 0, 1);
  return sink;
}

/** Shreds a leaf's strands. Values that can be stored as they lie are left there, and all others are gathered. */
export function toLeafColumn(leaf: Leaf, strands: readonly Data[]): LeafColumn {
  const leaves = strands.map(leafOf);
  const physical = isPhysical(leaf);
  const capacity = strands.reduce((sum, strand) => sum + maxLevels(strand), 0);
  checkBufferSize(capacity);
  const repetition = leaf.maxRepetitionLevel > 0 ? scratch.repetition.take(Uint8Array, capacity) : NO_BYTES;
  let definition: Uint8Array | null = null;
  const parts: Values[] = [];
  /** The parts that lie in the sink, which may move as it grows. */
  const gathered: { part: number; start: number; end: number }[] = [];
  let sink: ValueSink | undefined;
  let count = 0;
  for (const [i, strand] of strands.entries()) {
    const part = shred(leaf, strand);
    if (leaf.maxRepetitionLevel > 0) repetition.set(part.repetition, count);
    if (part.definition) {
      definition ??= scratch.definition.take(Uint8Array, capacity).fill(leaf.maxDefinitionLevel);
      definition.set(part.definition, count);
    }
    count += part.count;
    if (physical && !part.slots && !leaves[i].dictionary && leaves[i].length > 0) {
      parts[i] = slotsOf(leaves[i], leaf.width);
    } else {
      sink ??= sinkFor(leaf, leaves);
      const start = sink.count;
      appendSlots(leaf, leaves[i], part.slots, sink);
      gathered.push({ part: i, start, end: sink.count });
    }
  }
  for (const { part, start, end } of gathered) parts[part] = sliceValues(sink as ValueSink, start, end);
  const values = new ChunkValues(
    gathered.length === strands.length ? [sliceValues(sink as ValueSink, 0, (sink as ValueSink).count)] : parts,
  );
  const rows = strands.reduce((sum, strand) => sum + strand.length, 0);
  return { rows, count, repetition, definition: values.count === count ? null : definition, values };
}
