// Filters compiled against a schema, with every negation pushed down to a test.
import { ParquetError } from '../base/errors.js';
import { badOption, isOneOf, isPlainObject } from '../base/options.js';
import { findPath, resolvePath } from '../schema/paths.js';
import { type Field, isNested } from '../schema/types.js';
import { compareKeys, type Key } from '../vector/keys.js';
import { patternOperand, placeOperand } from './operand.js';

/** What is asked of a value that is not null: to be among sorted keys, or above (`side` 1) or below (-1) a key. */
export type Comparison =
  | { readonly kind: 'set'; readonly keys: readonly Key[] }
  | { readonly kind: 'bound'; readonly key: Key; readonly side: 1 | -1; readonly open: boolean };

/** What is asked of bytes: to start with a key, or to have it anywhere. */
export interface Pattern {
  readonly kind: 'prefix' | 'part';
  readonly key: Uint8Array;
}

/** What a test asks. Of a list it may ask whether any element has the answer yes to another question. */
export type Question =
  Comparison | Pattern | { readonly kind: 'null' } | { readonly kind: 'element'; readonly asks: Question };

/** A question about one column. A null fails every comparison, negated or not. */
export interface Test {
  readonly op: 'test';
  /** The dotted path that the filter gave. */
  readonly column: string;
  /** From the top-level field down to the one that is tested. */
  readonly path: readonly Field[];
  readonly asks: Question;
  readonly negated: boolean;
}

/** A compiled filter. `true` and `false` hold for every row and for none. */
export type Predicate = boolean | Test | { readonly op: 'and' | 'or'; readonly terms: readonly Predicate[] };

/** Joins predicates, and folds the constants among them. */
export function join(op: 'and' | 'or', all: readonly Predicate[]): Predicate {
  const decisive = op === 'or';
  if (all.includes(decisive)) return decisive;
  const terms = all.filter((term) => term !== !decisive);
  return terms.length > 1 ? { op, terms } : (terms[0] ?? !decisive);
}

/** A predicate with the tests that `answer` settles replaced by their answers. */
export function simplify(predicate: Predicate, answer: (test: Test) => boolean | undefined): Predicate {
  if (typeof predicate === 'boolean') return predicate;
  if (predicate.op === 'test') return answer(predicate) ?? predicate;
  const terms = predicate.terms.map((term) => simplify(term, answer));
  return join(predicate.op, terms);
}

/** All the tests in a predicate. */
export function testsOf(predicate: Predicate): Test[] {
  if (typeof predicate === 'boolean') return [];
  return predicate.op === 'test' ? [predicate] : predicate.terms.flatMap(testsOf);
}

/** The field that a test is about. */
export function testedField({ path }: Test): Field {
  return path[path.length - 1];
}

const BOUNDS: Readonly<Record<string, readonly [side: 1 | -1, open: boolean]>> = {
  $gt: [1, true],
  $gte: [1, false],
  $lt: [-1, true],
  $lte: [-1, false],
};
const isOperator = isOneOf('$eq', '$ne', ...Object.keys(BOUNDS), '$in', '$nin', '$startsWith', '$includes', '$not');
export const MAX_FILTER_DEPTH = 500;

/** The question whether a value equals any of some operands. */
function amongOperands(field: Field, column: string, operands: Iterable<unknown>): Comparison {
  const keys = [...operands]
    .filter((value) => value !== null)
    .map((value) => placeOperand(field, column, value))
    .flatMap(({ key, exact }) => (exact && !Number.isNaN(key) ? [key] : []));
  return { kind: 'set', keys: keys.sort(compareKeys) };
}

function compileOperator(
  column: string,
  path: readonly Field[],
  operator: string,
  operand: unknown,
  negated: boolean,
): Predicate {
  const field = path[path.length - 1];
  const test = (asks: Test['asks'], flip = false): Test => ({
    op: 'test',
    column,
    path,
    asks,
    negated: negated !== flip,
  });
  const refuse = (reason: string): ParquetError => new ParquetError('ARGUMENT', reason, { column });
  const inverse = operator === '$ne' || operator === '$nin';
  const many = operator === '$in' || operator === '$nin';
  if (operand === undefined) throw refuse("the filter's value is undefined. Leave the condition out, or use null.");
  if (many && !Array.isArray(operand) && !(operand instanceof Set)) throw badOption(operator, 'an array', operand);
  if (operator === '$includes' && field.type.kind === 'list') {
    const { element } = field.type;
    if (operand === null) return test({ kind: 'element', asks: { kind: 'null' } });
    if (isNested(element.type))
      throw refuse(`$includes cannot compare ${element.type.kind} elements. Filter those rows in your code.`);
    return test({
      kind: 'element',
      asks: amongOperands(element, column, element.type.kind === 'null' ? [] : [operand]),
    });
  }
  if (operator === '$startsWith' || operator === '$includes') {
    if (field.type.kind === 'null') return false;
    return test({
      kind: operator === '$includes' ? 'part' : 'prefix',
      key: patternOperand(field, column, operator, operand),
    });
  }
  if (operand === null) {
    if (operator in BOUNDS)
      throw refuse(`nothing is ${operator} null. To match nulls, give null as the whole condition.`);
    return test({ kind: 'null' }, inverse);
  }
  // Such a column is null throughout, whatever the operand's type.
  if (field.type.kind === 'null') return false;
  if (operator in BOUNDS) {
    const [side, open] = BOUNDS[operator];
    const { key, exact } = placeOperand(field, column, operand);
    if (Number.isNaN(key)) return test({ kind: 'set', keys: [] });
    return test({ kind: 'bound', key, side, open: exact ? open : side === 1 });
  }
  return test(amongOperands(field, column, many ? (operand as Iterable<unknown>) : [operand]), inverse);
}

function compileCondition(
  column: string,
  path: readonly Field[],
  condition: unknown,
  negated: boolean,
  depth: number,
): Predicate {
  if (!isPlainObject(condition)) return compileOperator(column, path, '$eq', condition, negated);
  const entries = Object.entries(condition);
  if (entries.length === 0 || depth > MAX_FILTER_DEPTH) {
    throw new ParquetError(
      'ARGUMENT',
      'the condition is empty or holds itself. Give a value, or an operator such as $gt.',
      { column },
    );
  }
  const terms = entries.map(([operator, operand]) => {
    const { type } = path[path.length - 1];
    if (type.kind === 'struct' && !operator.startsWith('$')) {
      const reason = `a filter names a struct's field by a dotted path, as in ${JSON.stringify(`${column}.${operator}`)}.`;
      throw new ParquetError('ARGUMENT', reason, { column });
    }
    isOperator(operator, `An operator in the filter on ${JSON.stringify(column)}`);
    return operator === '$not'
      ? compileCondition(column, path, operand, !negated, depth + 1)
      : compileOperator(column, path, operator, operand, negated);
  });
  return join(negated ? 'or' : 'and', terms);
}

/** A condition with each boolean that it is to equal, or not to, as the ways in which writers spell that. */
function spellBooleans(condition: unknown, depth = 0): unknown {
  const spell = (value: unknown): unknown[] =>
    typeof value !== 'boolean' ? [value] : value ? ['true', 'True', 'TRUE'] : ['false', 'False', 'FALSE'];
  if (typeof condition === 'boolean') return { $in: spell(condition) };
  if (!isPlainObject(condition) || depth > MAX_FILTER_DEPTH) return condition;
  const spelled = Object.entries(condition).map(([operator, operand]) => {
    if (operator === '$not') return [operator, spellBooleans(operand, depth + 1)];
    const isMany = (operator === '$in' || operator === '$nin') && (Array.isArray(operand) || operand instanceof Set);
    if (isMany) return [operator, [...operand].flatMap(spell)];
    const many = { $eq: '$in', $ne: '$nin' }[operator];
    return typeof operand === 'boolean' && many && !(many in condition) ? [many, spell(operand)] : [operator, operand];
  });
  return Object.fromEntries(spelled);
}

/**
 * Compiles a filter. With `partial`, a condition on any other column than these is taken to hold. `booleanTexts` names
 * the columns of text that may be compared with booleans.
 */
export function compileFilter(
  filter: unknown,
  fields: readonly Field[],
  partial = false,
  booleanTexts: readonly string[] = [],
): Predicate {
  const compile = (part: unknown, negated: boolean, depth: number): Predicate => {
    if (!isPlainObject(part)) throw badOption('A filter', 'a plain object', part);
    if (depth > MAX_FILTER_DEPTH)
      throw new ParquetError('ARGUMENT', `The filter nests more than ${MAX_FILTER_DEPTH} deep.`);
    const terms = Object.entries(part).map(([key, value]) => {
      const path = findPath(fields, key, false);
      if (path)
        return compileCondition(key, path, booleanTexts.includes(key) ? spellBooleans(value) : value, negated, depth);
      if (key === '$not') return compile(value, !negated, depth + 1);
      if (key === '$and' || key === '$or') {
        if (!Array.isArray(value)) throw badOption(key, 'an array of filters', value);
        const inner = Array.from(value, (each) => compile(each, negated, depth + 1));
        return join((key === '$and') !== negated ? 'and' : 'or', inner);
      }
      if (partial) return true;
      if (key.startsWith('$')) isOneOf('$and', '$or', '$not')(key, 'An operator that joins filters');
      if (findPath(fields, key, true)) {
        throw new ParquetError('ARGUMENT', 'a filter cannot look inside a list. Filter those rows in your code.', {
          column: key,
        });
      }
      return compileCondition(key, resolvePath(fields, key, false, 'filter'), value, negated, depth);
    });
    return join(negated ? 'or' : 'and', terms);
  };
  return filter === undefined || compile(filter, false, 0);
}
