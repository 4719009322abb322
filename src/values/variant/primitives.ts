// Variant primitives to JavaScript values, each as a column of its type would give it.

import { viewAs } from '../../base/bytes.js';
import { corrupt } from '../../base/errors.js';
import type { LeafType } from '../../schema/types.js';
import { type Data, makeData } from '../../vector/data.js';
import { leafConverter } from '../convert-leaf.js';
import { type Representation, representChild } from '../representation.js';
import { formatUuid } from '../uuid.js';
import { LONG_TYPES, MAX_DECIMAL_DIGITS, Primitive, SHORT_STRING } from './format.js';
import { textAt } from './metadata.js';

/** Makes the value of the primitive or short string in bytes [at, end). */
export type ReadPrimitive = (bytes: Uint8Array, at: number, end: number) => unknown;

/** How a value of some type within a Variant column is represented. */
export function representPrimitive(how: Representation, type: LeafType): Representation {
  // Text that is not shredded is always a string, so the shredded must be too.
  const own = { ...how, options: { ...how.options, strings: undefined } };
  return representChild(own, { name: 'typed_value', type, nullable: true });
}

const slot = new Uint8Array(16);
const [doubles, floats] = [viewAs(Float64Array, slot), viewAs(Float32Array, slot)];
const AS_LONG = makeData(1, { values: viewAs(BigInt64Array, slot).subarray(0, 1) });
const AS_INTEGER = makeData(1, { values: viewAs(Int32Array, slot).subarray(0, 1) });
const AS_BYTES = makeData(1, { values: slot });

function fillSlot(bytes: Uint8Array, start: number, end: number): void {
  for (let at = start; at < end; at++) slot[at - start] = bytes[at];
}

export function primitiveReader(how: Representation): ReadPrimitive {
  type ConvertOne = (data: Data) => unknown;
  const converterOf = (type: LeafType): ConvertOne => {
    const { convert } = leafConverter(type, representPrimitive(how, type));
    return (data) => convert(data, 0, 1)[0];
  };
  const [toDate, toBinary] = [converterOf({ kind: 'date' }), converterOf({ kind: 'binary' })];
  const longs: ConvertOne[] = [];
  const decimals: ConvertOne[] = [];

  function toDecimal(bytes: Uint8Array, at: number, end: number): unknown {
    const [scale, precision] = [bytes[at + 1], MAX_DECIMAL_DIGITS];
    if (scale > precision) throw corrupt(`a decimal in a Variant has the scale ${scale}`);
    // A column's decimals are big-endian.
    slot.fill(bytes[end - 1] & 0x80 ? 0xff : 0);
    for (let i = 0; at + 2 + i < end; i++) slot[15 - i] = bytes[at + 2 + i];
    decimals[scale] ??= converterOf({
      kind: 'decimal',
      precision,
      scale,
      physicalType: 'FIXED_LEN_BYTE_ARRAY',
      length: 16,
    });
    return decimals[scale](AS_BYTES);
  }

  return (bytes, at, end) => {
    if ((bytes[at] & 3) === SHORT_STRING) return textAt(bytes, at + 1, end);
    const id = bytes[at] >> 2;
    switch (id) {
      case Primitive.null:
        return null;
      case Primitive.true:
      case Primitive.false:
        return id === Primitive.true;
      case Primitive.int8:
        return (bytes[at + 1] << 24) >> 24;
      case Primitive.int16:
        return ((bytes[at + 2] << 24) >> 16) | bytes[at + 1];
      case Primitive.int32:
        return bytes[at + 1] | (bytes[at + 2] << 8) | (bytes[at + 3] << 16) | (bytes[at + 4] << 24);
      case Primitive.string:
        return textAt(bytes, at + 5, end);
      case Primitive.binary:
        return toBinary(makeData(1, { values: bytes, offsets: Int32Array.of(at + 5, end) }));
      case Primitive.uuid:
        return formatUuid(bytes.subarray(at + 1, end));
      case Primitive.decimal4:
      case Primitive.decimal8:
      case Primitive.decimal16:
        return toDecimal(bytes, at, end);
    }
    fillSlot(bytes, at + 1, end);
    if (id === Primitive.float64) return doubles[0];
    if (id === Primitive.float32) return floats[0];
    if (id === Primitive.date) return toDate(AS_INTEGER);
    longs[id] ??= converterOf(LONG_TYPES.get(id) as LeafType);
    return longs[id](AS_LONG);
  };
}
