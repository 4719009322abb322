// Literals as the operands of a column's type. One that DuckDB would round or reinterpret to fit the column is refused.
import type { Operand } from '../../filter/filter.js';
import { type DataType, formatType, isFloat, isNumeric } from '../../schema/types.js';
import { toUuid } from '../../values/build/fixed.js';
import { parseDecimal } from '../../values/decimal.js';
import { toUnits } from '../../values/units.js';
import type { Literal } from './parse.js';
import { errorAt, spellText } from './tokens.js';

/** A value that is not `exact` is the type's greatest one below the literal. */
export interface Placed {
  readonly value: Operand;
  readonly exact: boolean;
}

const exactly = (value: Operand | undefined): Placed | undefined =>
  value === undefined ? undefined : { value, exact: true };

function placeFloat(type: DataType, { kind, value }: Literal, asDouble: boolean): Placed | undefined {
  if (/^[+-]?inf(?:inity)?$/i.test(value)) return exactly(value[0] === '-' ? -Infinity : Infinity);
  if (kind === 'instant' || !parseDecimal(value, 0)) return undefined;
  return exactly(type.kind === 'float64' || asDouble ? Number(value) : Math.fround(Number(value)));
}

/** A `bigint` stands for a decimal unscaled. */
function placeExact(type: DataType, { kind, value }: Literal): Placed | undefined {
  const units = parseDecimal(value, type.kind === 'decimal' ? type.scale : 0);
  return units && (units.exact || kind === 'number') ? { value: units.floor, exact: units.exact } : undefined;
}

function placeTemporal(type: DataType, { kind, value }: Literal): Placed | undefined {
  const units = kind === 'text' || kind === 'instant' ? toUnits(type, value) : undefined;
  if (!units) return undefined;
  const isTooFine = /\.\d{6}0*[1-9]/.test(value) && !('unit' in type && type.unit === 'ns') && type.kind !== 'int96';
  const hasOffset = /:.*[+-]0*[1-9:][\d:]*$/.test(value) && !/[+-][0:]+$/.test(value);
  if (isTooFine || (hasOffset && !(type.kind === 'timestamp' && type.utc))) return undefined;
  if (type.kind === 'date' && kind === 'text' && !units.exact) return undefined;
  return { value: units.floor, exact: units.exact };
}

/** Text with `\xFF` for any byte. */
function bytesOf(text: string): Uint8Array {
  const parts = text.split(/\\x([\da-f]{2})/i).map((part, i) => Buffer.from(part, i % 2 ? 'hex' : 'utf8'));
  return Buffer.concat(parts);
}

function place(type: DataType, literal: Literal, asDouble: boolean): Placed | undefined {
  const { kind, value } = literal;
  if (isNumeric(type)) return isFloat(type) ? placeFloat(type, literal, asDouble) : placeExact(type, literal);
  const text = kind === 'text' ? value : undefined;
  switch (type.kind) {
    case 'date':
    case 'time':
    case 'timestamp':
    case 'int96':
      return placeTemporal(type, literal);
    case 'boolean':
      return exactly(/^(?:true|false|0|1)$/i.test(value) ? /^[t1]/i.test(value) : undefined);
    case 'string':
    case 'enum':
      // The filter takes a boolean for a partition key that has only those words.
      return exactly(kind === 'boolean' ? value === 'true' : text);
    case 'uuid':
      return exactly(toUuid(text) && text);
    case 'binary':
    case 'fixed':
      return exactly(text && bytesOf(text));
    default:
      // Such a column is null throughout, or the filter says that its values cannot be compared.
      return exactly(value);
  }
}

function adviceFor(type: DataType, { value }: Literal): string {
  if (isFloat(type) && /^nan$/i.test(value))
    return "not (x <= 'inf') to find NaN in a column x, since NaN equals nothing";
  if (isNumeric(type)) return 'a number without quotes';
  switch (type.kind) {
    case 'date':
      return "a date such as '2026-01-31'";
    case 'time':
      return "a time such as '12:30:00', no finer than the column";
    case 'timestamp':
    case 'int96':
      return `a time such as '2026-01-31 12:30:00', no finer than the column${'utc' in type && type.utc ? '' : ' and without an offset'}`;
    case 'boolean':
      return 'true or false';
    case 'uuid':
      return 'its 32 hexadecimal digits in single quotes, grouped 8-4-4-4-12';
    default:
      return `text in single quotes, as in ${spellText(value)}`;
  }
}

/** `asDouble` keeps a number from being rounded to a narrower float. `column` is for errors. */
export function placeLiteral(type: DataType, column: string, literal: Literal, asDouble: boolean): Placed {
  const placed = place(type, literal, asDouble);
  if (placed) return placed;
  throw errorAt(literal.token, `the column ${column} is ${formatType(type)}. Write ${adviceFor(type, literal)}.`);
}
