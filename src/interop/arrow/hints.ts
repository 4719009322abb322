// Which parts of an embedded Arrow schema speak of which stored fields.
import type { DataType, Field } from '../../schema/types.js';
import { type ArrowField, type ArrowType, DateUnit, SECOND, TypeId } from './shapes.js';

const LISTS: readonly number[] = [TypeId.List, TypeId.LargeList, TypeId.FixedSizeList];

/** Whether a hint is a list, a map or a struct, as a nested type is. */
export function nestsAlike({ kind }: DataType, { typeId }: ArrowType): boolean {
  return kind === 'list' ? LISTS.includes(typeId) : typeId === (kind === 'map' ? TypeId.Map : TypeId.Struct);
}

/** arrow-rs stores the types that Parquet has no annotation for as bare integers. */
export function isBareInteger({ kind }: DataType, { typeId, unit }: ArrowType): boolean {
  if (typeId === TypeId.Date) return kind === 'int64' && unit === DateUnit.Millisecond;
  return (
    unit === SECOND && (typeId === TypeId.Time ? kind === 'int32' : typeId === TypeId.Timestamp && kind === 'int64')
  );
}

/** The hint of each field's name. Fields that share a name take such hints in order. */
export function hintsByName(fields: readonly Field[], hints: readonly ArrowField[]): (ArrowField | undefined)[] {
  const byName = new Map<string | null, ArrowField[]>();
  for (const hint of hints) byName.get(hint.name)?.push(hint) ?? byName.set(hint.name, [hint]);
  return fields.map((field) => byName.get(field.name)?.shift());
}
