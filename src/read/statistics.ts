// What of a file's statistics can be trusted.
import { ParquetError } from '../errors.js';
import type { Leaf } from '../schema/binding.js';
import { integerTraits } from '../schema/types.js';
import type { ColumnMetaData } from '../thrift/footer-structs.js';
import type { StoredStatistics } from '../thrift/page-structs.js';
import type { Data } from '../vector/data.js';
import { compareKeys, isFloat, isOrdered, type Key, keysOf } from '../vector/keys.js';
import type { Summary } from '../vector/summary.js';
import type { Footer } from './footer.js';
import { toLeafData } from './values.js';

/** Whether a leaf's order is that of signed numbers, which is all that legacy bounds were computed by. */
function hasSignedOrder({ physicalType, type }: Leaf): boolean {
  return (
    ['BOOLEAN', 'INT32', 'INT64', 'FLOAT', 'DOUBLE'].includes(physicalType) && integerTraits(type)?.signed !== false
  );
}

/** Whether `min_value`, `max_value` and the column index follow the order of the leaf's type. */
export function hasKnownOrder({ stored }: Footer, leaf: Leaf): boolean {
  const order = stored.columnOrders?.[leaf.index];
  if (leaf.physicalType === 'INT96') return leaf.type.kind === 'int96' && order?.INT96_TIMESTAMP_ORDER !== undefined;
  if (!stored.columnOrders) return hasSignedOrder(leaf);
  return order?.TYPE_ORDER !== undefined || (order?.IEEE_754_TOTAL_ORDER !== undefined && isFloat(leaf.type));
}

/** An annotation that is unknown here, or that does not fit, may bring an order of its own. */
export function hasKnownType({ schema }: Footer, { index, type }: Leaf): boolean {
  const { logicalType, convertedType } = schema.leaves[index].element;
  const bare = ['boolean', 'float32', 'float64', 'binary', 'fixed'].includes(type.kind);
  if (bare) return !logicalType && !convertedType;
  return isOrdered(type) && (!logicalType || convertedType !== undefined || Object.keys(logicalType).length > 0);
}

function toBound(leaf: Leaf, bytes: Uint8Array | undefined): { data: Data; key: Key } | undefined {
  if (!bytes || (leaf.width > 0 && bytes.length !== leaf.width)) return undefined;
  if (leaf.type.kind === 'decimal' && bytes.length === 0) return undefined;
  const offsets = leaf.width === 0 ? Int32Array.of(0, bytes.length) : null;
  try {
    const data = toLeafData(leaf, { count: 1, width: leaf.width, bytes: bytes.slice(), offsets }, null);
    return { data, key: keysOf(leaf.type, data)(0) };
  } catch (error) {
    if (error instanceof ParquetError) return undefined;
    throw error;
  }
}

export function boundsOf(
  leaf: Leaf,
  low: Uint8Array | undefined,
  high: Uint8Array | undefined,
): Pick<Summary, 'min' | 'max'> {
  const [min, max] = [toBound(leaf, low), toBound(leaf, high)];
  // Writers that let a NaN into one bound compared with it, so the other may be wrong too.
  if (Number.isNaN(min?.key) || Number.isNaN(max?.key)) return {};
  return min && max && compareKeys(min.key, max.key) > 0 ? {} : { min: min?.data, max: max?.data };
}

export function countWithin(count: number | undefined, most: number): number | undefined {
  return count !== undefined && count >= 0 && count <= most ? count : undefined;
}

/** What the footer says of a column chunk, as far as it can be trusted. */
export function summarizeChunk(footer: Footer, leaf: Leaf, { statistics, numValues }: ColumnMetaData): Summary {
  const stated: StoredStatistics = statistics ?? {};
  const current = stated.minValue !== undefined || stated.maxValue !== undefined;
  let bounds: Pick<Summary, 'min' | 'max'> = {};
  if (hasKnownType(footer, leaf)) {
    if (current && hasKnownOrder(footer, leaf)) bounds = boundsOf(leaf, stated.minValue, stated.maxValue);
    else if (hasSignedOrder(leaf)) bounds = boundsOf(leaf, stated.min, stated.max);
  }
  const isExact = (bound: Data | undefined, flag: boolean | undefined): boolean => {
    // A bound of zero stands for either zero.
    if (!bound || (isFloat(leaf.type) && keysOf(leaf.type, bound)(0) === 0)) return false;
    return flag ?? !leaf.physicalType.endsWith('BYTE_ARRAY');
  };
  return {
    ...bounds,
    minExact: isExact(bounds.min, stated.isMinValueExact),
    maxExact: isExact(bounds.max, stated.isMaxValueExact),
    nullCount: countWithin(stated.nullCount, numValues),
    nanCount: countWithin(stated.nanCount, numValues),
    distinctCount: countWithin(stated.distinctCount, numValues),
  };
}
