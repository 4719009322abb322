import { quote } from '../base/errors.js';
import { type Check, checkOptions, isOneOf, isPlainObject, isRecord, unknownColumn } from '../base/options.js';
import type { TypeTag } from './shapes.js';
import { type DataType, type Field, TYPE_KINDS, type TypeKind } from './types.js';

/** The values of an option by column name and by type. A name beats a type, and a type the default. */
export interface ColumnChoices<Value> {
  byName?: Readonly<Record<string, Value>>;
  byType?: { readonly [Kind in TypeKind]?: Value };
  default?: Value;
}

/** What {@link perColumn} returns. */
export class PerColumn<Value, Name = string> {
  /** @internal */
  constructor(readonly choices: ColumnChoices<Value>) {}
  /** Never set: it carries the values' type and the columns' names. */
  declare readonly perColumn: { readonly value?: Value; readonly names?: TypeTag<Name> };
}

/** An option's value for all columns, a record of values by column name, or {@link perColumn}. */
export type ColumnOption<Value> = Value | Readonly<Record<string, Value>> | PerColumn<Value>;

/**
 * Chooses an option's value by column name and by type.
 *
 * @example
 * perColumn({ byType: { string: 'zstd' }, default: 'snappy' });
 */
export function perColumn<const Value, const ByName = unknown>(
  choices: ColumnChoices<Value> & { byName?: ByName },
): PerColumn<Value, keyof ByName> {
  checkOptions(choices, { byName: isRecord, byType: isRecord, default: () => {} });
  for (const kind of Object.keys(choices.byType ?? {})) isOneOf(...TYPE_KINDS)(kind, 'A key of byType');
  return new PerColumn(choices);
}

function choicesOf<Value>(option: ColumnOption<Value> | undefined): ColumnChoices<Value> {
  if (option instanceof PerColumn) return option.choices;
  return isPlainObject(option) ? { byName: option as Record<string, Value> } : { default: option as Value };
}

/** A check of each value of a {@link ColumnOption}. */
export function eachColumn(check: Check): Check {
  return (option, name) => {
    const { byName, byType, default: fallback } = choicesOf(option);
    for (const [key, value] of [...Object.entries(byName ?? {}), ...Object.entries(byType ?? {})]) {
      if (value !== undefined) check(value, `${name} for ${quote(key)}`);
    }
    if (fallback !== undefined) check(fallback, name);
  };
}

/** The column names that an option mentions. */
export function namesIn(option: unknown): string[] {
  return Object.keys(choicesOf(option).byName ?? {});
}

/** Refuses a name in any of the options that is not among the known ones. */
export function checkColumnNames(
  options: object,
  optionNames: readonly string[],
  known: () => readonly string[],
): void {
  let names: Set<string> | undefined;
  for (const optionName of optionNames) {
    for (const name of namesIn((options as Record<string, unknown>)[optionName])) {
      names ??= new Set(known());
      if (!names.has(name)) throw unknownColumn(name, [...names], optionName);
    }
  }
}

/** A column as options see it: the names and types that may stand for it, the most specific first. */
export interface Subject {
  readonly names: readonly string[];
  readonly types: readonly DataType[];
}

export function subjectOf({ name, type }: Field): Subject {
  return { names: [name], types: [type] };
}

/** The value that an option gives a column, and whether it singled the column out by name or type. */
export function choose<Value>(
  option: ColumnOption<Value> | undefined,
  { names, types }: Subject,
): { value: Value | undefined; specific: boolean } {
  const { byName = {}, byType = {}, default: fallback } = choicesOf(option);
  for (const name of names) {
    if (Object.hasOwn(byName, name) && byName[name] !== undefined) return { value: byName[name], specific: true };
  }
  for (const { kind } of types) {
    const value = byType[kind] ?? (kind === 'int96' ? byType.timestamp : undefined);
    if (value !== undefined) return { value, specific: true };
  }
  return { value: fallback, specific: false };
}
