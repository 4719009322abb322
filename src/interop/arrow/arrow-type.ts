// The Arrow type of each Parquet type, refined by what an embedded Arrow schema says of the field.
import { childrenOf, type DataType, type Field, integerTraits, isNested, sameLayout } from '../../schema/types.js';
import { EXTENSION_METADATA, EXTENSION_NAME, extendedType, extensionOf } from './extension-types.js';
import { hintsByName, isBareInteger, nestsAlike } from './hints.js';
import {
  type ArrowField,
  type ArrowType,
  arrowChildrenOf,
  DateUnit,
  FIELD_ID_KEY,
  FLOAT_KINDS,
  IntervalUnit,
  SECOND,
  TIME_UNITS,
  TypeId,
  valueTypeOf,
} from './shapes.js';
import { storedLeafType } from './stored-type.js';

/** The digits that a decimal of each width holds. */
export const DECIMAL_DIGITS: Readonly<Record<number, number>> = { 32: 9, 64: 18, 128: 38, 256: 76 };

function leafType(type: DataType): ArrowType {
  switch (type.kind) {
    case 'null':
      return { typeId: TypeId.Null };
    case 'boolean':
      return { typeId: TypeId.Bool };
    case 'float16':
    case 'float32':
    case 'float64':
      return { typeId: TypeId.Float, precision: FLOAT_KINDS.indexOf(type.kind) };
    case 'string':
    case 'enum':
    case 'json':
      return { typeId: TypeId.Utf8 };
    case 'uuid':
      return { typeId: TypeId.FixedSizeBinary, byteWidth: 16 };
    case 'fixed':
      return { typeId: TypeId.FixedSizeBinary, byteWidth: type.length };
    case 'decimal': {
      const { precision, scale } = type;
      return { typeId: TypeId.Decimal, precision, scale, bitWidth: precision > DECIMAL_DIGITS[128] ? 256 : 128 };
    }
    case 'date':
      return { typeId: TypeId.Date, unit: DateUnit.Day };
    case 'time':
      return { typeId: TypeId.Time, unit: TIME_UNITS.indexOf(type.unit), bitWidth: type.unit === 'ms' ? 32 : 64 };
    case 'timestamp':
      return { typeId: TypeId.Timestamp, unit: TIME_UNITS.indexOf(type.unit), timezone: type.utc ? 'UTC' : null };
    case 'int96':
      return { typeId: TypeId.Timestamp, unit: TIME_UNITS.indexOf('us'), timezone: null };
    case 'interval':
      return { typeId: TypeId.Interval, unit: IntervalUnit.MonthDayNano };
    default: {
      const traits = integerTraits(type);
      return traits
        ? { typeId: TypeId.Int, bitWidth: traits.bits, isSigned: traits.signed }
        : { typeId: TypeId.Binary };
    }
  }
}

/** A leaf's type as a hint has it, or `undefined` if the hint is of some other type. */
function hintedLeafType(type: DataType, hint: ArrowType): ArrowType | undefined {
  if (isBareInteger(type, hint)) return hint;
  const plain = leafType(type);
  if (plain.typeId === TypeId.Timestamp && hint.typeId === TypeId.Timestamp) {
    // Writers change the unit, as pyarrow does for older readers, and the zone outlives that.
    const unit = hint.unit === SECOND && type.kind === 'timestamp' && type.unit === 'ms' ? SECOND : plain.unit;
    const zoned = type.kind === 'int96' || plain.timezone;
    return { ...plain, unit, timezone: (zoned && hint.timezone) || plain.timezone };
  }
  const [ours, theirs] = [storedLeafType(plain), storedLeafType(hint)];
  if (!ours || !theirs || !sameLayout(ours, theirs)) return undefined;
  if (type.kind === 'decimal') {
    const fits = type.precision <= DECIMAL_DIGITS[hint.bitWidth as number];
    return fits ? { ...plain, bitWidth: hint.bitWidth } : plain;
  }
  return type.kind === 'time' ? { ...plain, unit: hint.unit } : hint;
}

function nestedType(type: DataType, hint: ArrowType | undefined): ArrowType {
  const fields = childrenOf(type);
  const hints = hint ? arrowChildrenOf(hint) : [];
  if (type.kind === 'list') {
    const element = { ...arrowField(fields[0], hints[0]), name: hints[0]?.name ?? fields[0].name };
    return { typeId: hint?.typeId ?? TypeId.List, listSize: hint?.listSize, children: [element] };
  }
  if (type.kind !== 'map') return { typeId: TypeId.Struct, children: arrowFields(fields, hints) };
  const key = { ...arrowField(fields[0], hints[0]), name: 'key', nullable: false };
  const pair = { typeId: TypeId.Struct, children: [key, { ...arrowField(fields[1], hints[1]), name: 'value' }] };
  const entries = { name: 'entries', type: pair, nullable: false, metadata: new Map() };
  return { typeId: TypeId.Map, keysSorted: hint?.keysSorted ?? false, children: [entries] };
}

function hintedType(type: DataType, hint: ArrowType): ArrowType | undefined {
  const values = valueTypeOf(hint);
  if (isNested(type)) return nestsAlike(type, values) ? nestedType(type, values) : undefined;
  const leaf = hintedLeafType(type, values);
  if (!leaf || values === hint || type.kind === 'null' || type.kind === 'boolean') return leaf;
  return { typeId: TypeId.Dictionary, dictionary: leaf, indices: hint.indices, isOrdered: hint.isOrdered };
}

function metadataOf({ type, fieldId }: Field, hint: ArrowField | undefined, fits: boolean): Map<string, string> {
  const metadata = new Map(hint?.metadata);
  const extension = extensionOf(type);
  const storage = type.kind === 'variant' ? { ...type, kind: 'struct' as const } : storedLeafType(leafType(type));
  if (!fits || (extension && !sameLayout(extendedType(storage as DataType, metadata), type))) {
    metadata.delete(EXTENSION_NAME);
    metadata.delete(EXTENSION_METADATA);
    if (extension) metadata.set(EXTENSION_NAME, extension[0]).set(EXTENSION_METADATA, extension[1]);
  }
  if (fieldId === undefined) metadata.delete(FIELD_ID_KEY);
  else metadata.set(FIELD_ID_KEY, String(fieldId));
  return metadata;
}

/** A field in Arrow's terms. Of the hint it takes what fits the field's real type. */
function arrowField(field: Field, hint?: ArrowField): ArrowField {
  const hinted = hint && hintedType(field.type, hint.type);
  const type = hinted ?? (isNested(field.type) ? nestedType(field.type, undefined) : leafType(field.type));
  return { name: field.name, type, nullable: field.nullable, metadata: metadataOf(field, hint, hinted !== undefined) };
}

/** Fields in Arrow's terms, each with the hint of its name. */
export function arrowFields(fields: readonly Field[], hints: readonly ArrowField[]): ArrowField[] {
  return hintsByName(fields, hints).map((hint, i) => arrowField(fields[i], hint));
}
