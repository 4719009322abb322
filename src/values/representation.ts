import type { TypedArrayClass } from '../base/bytes.js';
import { DEFAULT_LIMITS, type Limits } from '../base/limits.js';
import { type Check, isBoolean, isOneOf } from '../base/options.js';
import { type ColumnOption, choose, eachColumn, subjectOf } from '../schema/column-option.js';
import { type Field, integerTraits, isFloat } from '../schema/types.js';
import { layoutOf } from '../vector/data.js';

/** Which JavaScript values stand for the stored ones. */
export interface RepresentationOptions {
  /** 64-bit integers. `'number'` is an error where it would not be exact. Default: `'bigint'`. */
  int64?: ColumnOption<'bigint' | 'number'>;
  /** `'bigint'` counts the column's unit and `'string'` is ISO 8601; both keep every digit. Default: `'date'`. */
  timestamps?: ColumnOption<'date' | 'bigint' | 'string'>;
  /** `'string'` is `YYYY-MM-DD`, and `'number'` counts days from 1970. Default: `'date'`. */
  dates?: ColumnOption<'date' | 'string' | 'number'>;
  /**
   * `'number'` is the nearest double, and `'bigint'` is unscaled. Default: `'string'`. In JSON, a fraction with more
   * digits than a double holds is text too, unless this is `'number'`.
   */
  decimals?: ColumnOption<'string' | 'number' | 'bigint'>;
  /** `'string'` reads binary columns as UTF-8. Default: `'bytes'`. */
  binary?: ColumnOption<'bytes' | 'string'>;
  /** `'binary'` gives text and enums as their bytes, whether or not those are UTF-8. Default: `'string'`. */
  strings?: ColumnOption<'string' | 'binary'>;
  /** `'string'` gives JSON as its text, without parsing it. Default: `'value'`. */
  json?: ColumnOption<'value' | 'string'>;
  /**
   * `'typed'` gives a list of integers or floats as a typed array, which may be a view of the table's memory. A null
   * element is then an error. Default: `'array'`.
   */
  lists?: ColumnOption<'array' | 'typed'>;
  /** Makes strings that keep no larger string alive, which is slower. Default: `false`. */
  copyStrings?: ColumnOption<boolean>;
}

export const REPRESENTATION_CHECKS: Record<keyof RepresentationOptions, Check> = {
  int64: eachColumn(isOneOf('bigint', 'number')),
  timestamps: eachColumn(isOneOf('date', 'bigint', 'string')),
  dates: eachColumn(isOneOf('date', 'string', 'number')),
  decimals: eachColumn(isOneOf('string', 'number', 'bigint')),
  binary: eachColumn(isOneOf('bytes', 'string')),
  strings: eachColumn(isOneOf('string', 'binary')),
  json: eachColumn(isOneOf('value', 'string')),
  lists: eachColumn(isOneOf('array', 'typed')),
  copyStrings: eachColumn(isBoolean),
};

/** How one column's values are made. */
export interface Representation {
  readonly options: RepresentationOptions;
  readonly limits: Limits;
  /** The column, and the fields down to the one being converted. */
  readonly fields: readonly Field[];
  /** The dotted paths that name those fields, the longest first. */
  readonly names: readonly string[];
  /** Names the programs that wrote the values, for errors. */
  readonly writer?: () => string;
}

/** Values that came from no file have no option by which to raise a limit on their size. */
const OWN_LIMITS: Limits = { ...DEFAULT_LIMITS, maxRowBytes: Infinity };

export function representationOf(
  field: Field,
  options: RepresentationOptions = {},
  limits = OWN_LIMITS,
): Representation {
  return { options, limits, fields: [field], names: subjectOf(field).names };
}

/** The representation of a child. Only a struct's fields add to the path. */
export function representChild(parent: Representation, child: Field): Representation {
  const named = parent.fields.at(-1)?.type.kind === 'struct';
  const names = named ? [`${parent.names[0]}.${child.name}`, ...parent.names] : parent.names;
  return { ...parent, fields: [...parent.fields, child], names };
}

type Choice<Name extends keyof RepresentationOptions> = Extract<RepresentationOptions[Name], string | boolean>;

/** What an option chooses for the field being converted, or `undefined` for its default. */
export function chosen<Name extends keyof RepresentationOptions>(
  { options, fields, names }: Representation,
  name: Name,
): Choice<Name> | undefined {
  const types = fields.map((field) => field.type).reverse();
  return choose<unknown>(options[name], { names, types }).value as Choice<Name> | undefined;
}

/** The class of the lists whose element is the last field of a representation, or `undefined` if they are arrays. */
export function typedListClass(element: Representation): TypedArrayClass | undefined {
  const { type } = element.fields[element.fields.length - 1];
  const integer = integerTraits(type);
  if (!(integer || isFloat(type)) || chosen(element, 'lists') !== 'typed') return undefined;
  if (type.kind === 'float16') return Float32Array;
  return integer?.bits === 64 && chosen(element, 'int64') === 'number' ? Float64Array : layoutOf(type).array;
}

/** The representations that keep every digit, and that every unit and scale can read. */
export const EXACT_TEXT: RepresentationOptions = { timestamps: 'string', dates: 'string' };
