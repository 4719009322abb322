import { MAX_SCHEMA_DEPTH, typeTooDeep } from '../base/limits.js';
import { badOption, type Check, hasMethods, is, isInteger, isRecord } from '../base/options.js';
import type { Shape } from './shapes.js';
import { childrenOf, type DataType, type Field, printable } from './types.js';

/** A type as {@link t} makes it, ready to be a column or a child of one. */
export class ColumnType<S extends Shape = Shape> {
  /** Never set: it carries the values' type for {@link Infer}. */
  declare readonly shape?: S;
  readonly type: DataType;
  readonly nullable: boolean;
  readonly fieldId: number | undefined;

  /** @internal */
  constructor(type: DataType, nullable = false, fieldId?: number) {
    this.type = printable(type);
    this.nullable = nullable;
    this.fieldId = fieldId;
  }

  /** The same type, which may also be null. */
  optional(): ColumnType<{ optional: S }> {
    return new ColumnType(this.type, true, this.fieldId);
  }

  /** The same type with a field id, by which Iceberg and Delta Lake know a column. */
  id(fieldId: number): ColumnType<S> {
    isInteger(-(2 ** 31), 2 ** 31 - 1)(fieldId, 'A field id');
    return new ColumnType(this.type, this.nullable, fieldId);
  }
}

/** Types by name. */
export type ColumnTypes = Readonly<Record<string, ColumnType>>;

/** What the compiler knows of some types, by name. The `{}` keeps this alias out of users' declaration files. */
export type ShapesOf<Types extends ColumnTypes> = { [Name in keyof Types]: NonNullable<Types[Name]['shape']> } & {};

/** Refuses a type that no file could hold, before anything recurses into it. */
function checkDepth(type: DataType, depth: number): void {
  if (depth > MAX_SCHEMA_DEPTH) throw typeTooDeep();
  for (const child of childrenOf(type)) checkDepth(child.type, depth + 1);
}

/** A named field of a type that {@link t} made. */
export function toField(name: string, column: unknown, what = `The type of ${JSON.stringify(name)}`): Field {
  if (!(column instanceof ColumnType)) throw badOption(what, 'a type such as t.string()', column);
  if (!name.isWellFormed()) throw badOption('A name', 'text without lone surrogates', name);
  const { type, nullable, fieldId } = column;
  checkDepth(type, 1);
  return fieldId === undefined ? { name, type, nullable } : { name, type, nullable, fieldId };
}

/** The fields of a record of types. */
export function toFields(types: unknown, what: string): Field[] {
  isRecord(types, what);
  return Object.entries(types as object).map(([name, column]) => toField(name, column));
}

/** A check for a record of types. */
export const isColumnTypes: Check = (value, name) => void toFields(value, name);

/** `Schema` imports this file, so it is known here by its methods. */
export const isSchema: Check = is('a Schema, as schema({ … }) makes it', (value) =>
  hasMethods(value, 'field', 'extend'),
);
