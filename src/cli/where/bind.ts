// From the tree of a --where condition to the filter that means the same of some columns.
import { quote } from '../../base/errors.js';
import type { Comparisons, Filter } from '../../filter/filter.js';
import { findPath, resolvePath } from '../../schema/paths.js';
import { type DataType, type Field, formatType } from '../../schema/types.js';
import { usageError } from '../arguments.js';
import { type Placed, placeLiteral } from './operands.js';
import type { Bound, Expression, Literal, Question } from './parse.js';
import { errorAt } from './tokens.js';

/** No row matches this, whatever the column's type. */
const NEVER: Comparisons = { $eq: null, $ne: null };

function boundOf(op: Bound, { value, exact }: Placed): Comparisons {
  const isAbove = op === '$gt' || op === '$gte';
  return { [exact ? op : isAbove ? '$gt' : '$lte']: value };
}

function patternOf({ kind, value, token }: Literal, type: DataType, column: string): Comparisons {
  if (!['string', 'enum', 'null'].includes(type.kind))
    throw errorAt(token, `like is for text, but the column ${column} is ${formatType(type)}. Use = or between.`);
  const [, open, text, close] = (kind === 'text' && /^(%*)([^%_]*)(%*)$/.exec(value)) || [];
  if (text === undefined || (open && text && !close)) {
    const advice = `In a pattern, _ stands for any character. To find it or % as text, use $startsWith or $includes in --filter.`;
    throw errorAt(token, `like takes only 'start%' and '%part%'.${/_|.%./.test(value) ? ` ${advice}` : ''}`);
  }
  return open ? { $includes: text } : close ? { $startsWith: text } : { $eq: text };
}

/** The fields along a question's path, or `undefined` where `partial` lets it be missing. */
function fieldsAlong({ column }: Question, fields: readonly Field[], partial: boolean): Field[] | undefined {
  const dotted = column.names.join('.');
  if (partial) return findPath(fields, dotted, false);
  if (!findPath(fields, dotted, false) && findPath(fields, dotted, true))
    throw errorAt(column.token, 'a condition cannot look inside a list.');
  const path = resolvePath(fields, dotted, false, '--where');
  if (
    path[0].name !== column.names[0] &&
    findPath(
      fields.filter(({ name }) => name === column.names[0]),
      dotted,
      false,
    )
  )
    throw errorAt(column.token, `the column ${quote(path[0].name)} hides this field. For that column, quote its name.`);
  return path;
}

/** A column may be named as an operator is, and then takes that key for itself. */
export function joinFilters(op: 'and' | 'or', terms: readonly Filter[], fields: readonly Field[]): Filter {
  const isFree = (key: string): boolean => !fields.some(({ name }) => name === key);
  const other = op === 'and' ? '$or' : '$and';
  if (terms.length === 1) return terms[0];
  if (isFree(`$${op}`)) return { [`$${op}`]: terms };
  if (isFree(other) && isFree('$not')) return { $not: { [other]: terms.map((term) => ({ $not: term })) } };
  throw usageError(
    'Conditions cannot be joined where several columns are named $and, $or or $not. Give one at a time.',
  );
}

/**
 * The filter for the rows of which a condition is true. With `partial`, a question about any other column than these
 * is taken to hold. Negations are pushed down to the questions, where one that is unknown can then count as false.
 */
export function bindWhere(whole: Expression, fields: readonly Field[], partial: boolean): Filter {
  const join = (op: 'and' | 'or', negated: boolean, terms: Filter[]): Filter =>
    joinFilters((op === 'and') !== negated ? 'and' : 'or', terms, fields);

  function ask(question: Question, negated: boolean): Filter {
    const type = fieldsAlong(question, fields, partial)?.at(-1)?.type;
    if (!type) return {};
    const { op, column, literals } = question;
    const name = column.names.join('.');
    const filterOf = (asks: Comparisons | undefined): Filter => ({
      [name]: asks ? (negated ? { $not: asks } : asks) : NEVER,
    });
    // A number with an exponent is a double, and so then are those beside it.
    const asDouble = literals.some(({ kind, value }) => kind === 'number' && /e/i.test(value));
    const place = (literal: Literal): Placed => placeLiteral(type, quote(name), literal, asDouble);
    const bound = (side: Bound, literal: Literal): Filter =>
      filterOf(literal.kind === 'null' ? undefined : boundOf(side, place(literal)));
    const known = literals.filter(({ kind }) => kind !== 'null');
    switch (op) {
      case 'null':
        return filterOf({ $eq: null });
      case 'like':
        return filterOf(known[0] && patternOf(known[0], type, quote(name)));
      case 'between':
        return join('and', negated, [bound('$gte', literals[0]), bound('$lte', literals[1])]);
      case 'in': {
        const $in = known.map(place).flatMap(({ value, exact }) => (exact ? [value] : []));
        return filterOf(known.length === 0 || (negated && known.length < literals.length) ? undefined : { $in });
      }
      default:
        return bound(op, literals[0]);
    }
  }

  function bind(expression: Expression, negated: boolean): Filter {
    if ('column' in expression) return ask(expression, negated);
    if (expression.op === 'not') return bind(expression.term, !negated);
    const terms = expression.terms.map((term) => bind(term, negated));
    return join(expression.op, negated, terms);
  }

  return bind(whole, false);
}
