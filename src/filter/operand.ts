// Operands as stored keys, without any rounding that would change an answer.
import { describeValue, ParquetError } from '../base/errors.js';
import { type Field, formatType, isFloat, isNested } from '../schema/types.js';
import { toBytes, toUuid } from '../values/build/fixed.js';
import { acceptedBy, toUnits } from '../values/units.js';
import { isComparable, type Key } from '../vector/keys.js';

/** Where an operand lies among a type's keys: at `key`, or if not `exact`, between it and the next. */
export interface Position {
  readonly key: Key;
  readonly exact: boolean;
}

/** The greatest double that is not above an integer. */
function doubleBelow(value: bigint): Position {
  const nearest = Number(value);
  if (nearest <= value) return { key: nearest, exact: nearest >= value };
  const double = Float64Array.of(nearest);
  new BigInt64Array(double.buffer)[0] += nearest > 0 ? -1n : 1n;
  return { key: double[0], exact: false };
}

function positionOf({ type }: Field, value: unknown): Position | undefined {
  const at = (key: Key | undefined): Position | undefined => (key === undefined ? undefined : { key, exact: true });
  if (isFloat(type))
    return typeof value === 'bigint' ? doubleBelow(value) : at(typeof value === 'number' ? value : undefined);
  switch (type.kind) {
    case 'boolean':
      return at(typeof value === 'boolean' ? Number(value) : undefined);
    case 'uuid':
      return at(toUuid(value));
    case 'string':
    case 'enum':
    case 'binary':
    case 'fixed':
      return at(toBytes(value)?.slice());
    default: {
      if (typeof value === 'number' && !Number.isFinite(value)) return at(value);
      const units = toUnits(type, value);
      return units && { key: units.floor, exact: units.exact };
    }
  }
}

/** Places an operand. `column` is for errors. */
export function placeOperand(field: Field, column: string, value: unknown): Position {
  const { type } = field;
  if (!isComparable(type)) {
    const reason = `a filter can only ask whether ${formatType(type)} values are null.`;
    const advice = type.kind === 'struct' ? ` Name one of its fields, as in "${column}.${type.fields[0].name}".` : '';
    const ofList =
      type.kind === 'list' && !isNested(type.element.type) ? ' To look for an element, use $includes.' : '';
    throw new ParquetError('ARGUMENT', reason + advice + ofList, { column });
  }
  const position = positionOf(field, value);
  if (position) return position;
  const reason = `the filter compares ${formatType(type)} with ${describeValue(value)}. Give ${acceptedBy(type)}.`;
  throw new ParquetError('ARGUMENT', reason, { column });
}

/** The bytes that `$startsWith` or `$includes` looks for. */
export function patternOperand({ type }: Field, column: string, operator: string, value: unknown): Uint8Array {
  if (!['string', 'enum', 'binary', 'fixed'].includes(type.kind)) {
    const takes = operator === '$includes' ? 'text, bytes and lists' : 'text and bytes';
    const advice = isComparable(type) ? 'Give a range with $gte and $lt.' : 'Filter those rows in your code.';
    throw new ParquetError('ARGUMENT', `${operator} is for ${takes}, but this is ${formatType(type)}. ${advice}`, {
      column,
    });
  }
  const bytes = toBytes(value);
  if (bytes) return bytes.slice();
  const reason = `${operator} was given ${describeValue(value)}. Give well-formed text, or a Uint8Array.`;
  throw new ParquetError('ARGUMENT', reason, { column });
}
