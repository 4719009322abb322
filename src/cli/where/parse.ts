// From the text of a --where condition to its tree, which says nothing yet of the columns' types.
import { errorAt, spellText, type Token, tokensOf } from './tokens.js';

export interface Literal {
  /** An `instant` is text after the word `date` or `timestamp`. */
  readonly kind: 'text' | 'instant' | 'number' | 'boolean' | 'null';
  readonly value: string;
  readonly token: Token;
}

interface Column {
  readonly kind: 'column';
  readonly names: readonly string[];
  readonly token: Token;
}

export type Bound = '$lt' | '$lte' | '$gt' | '$gte';

/** A question about one column. `between` has two literals, `in` has any number, and `null` has none. */
export interface Question {
  readonly op: Bound | 'in' | 'between' | 'like' | 'null';
  readonly column: Column;
  readonly literals: readonly Literal[];
}

export type Expression =
  | Question
  | { readonly op: 'not'; readonly term: Expression }
  | { readonly op: 'and' | 'or'; readonly terms: readonly Expression[] };

/** What each sign asks of a column on its left, and of one on its right. */
const SIGNS = new Map<string, readonly [Bound | 'in', Bound | 'in']>([
  ...['=', '==', '!=', '<>'].map((sign) => [sign, ['in', 'in']] as const),
  ['<', ['$lt', '$gt']],
  ['<=', ['$lte', '$gte']],
  ['>', ['$gt', '$lt']],
  ['>=', ['$gte', '$lte']],
]);
const RESERVED = ['and', 'or', 'not', 'in', 'is', 'like', 'between'];
const INSTANTS = new Map([
  ['date', /^[+-]?\d+-\d+-\d+$/],
  ['timestamp', /^[+-]?\d+-\d+-\d+(?:[T ][\d:.]+)?$/],
]);
/** Well within the depth of a filter. */
const MAX_DEPTH = 100;

const negated = (isNegated: boolean, term: Expression): Expression => (isNegated ? { op: 'not', term } : term);

function asLiteral(operand: Column | Literal): Literal {
  if (operand.kind !== 'column') return operand;
  const advice = `For text, write ${spellText(operand.names.join('.'))} in single quotes, and the whole condition in double quotes.`;
  throw errorAt(operand.token, `this names a column, but a column can only be compared with a value. ${advice}`);
}

function asColumn(operand: Column | Literal): Column {
  if (operand.kind === 'column') return operand;
  throw errorAt(operand.token, `this is a value, but a column is needed. Write its name bare, or in "double quotes".`);
}

class Parser {
  #at = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  get #next(): Token {
    return this.tokens[this.#at];
  }

  #sees(...words: string[]): boolean {
    const { kind, value } = this.#next;
    return kind !== 'text' && kind !== 'name' && words.includes(value.toLowerCase());
  }

  #takes(word: string): boolean {
    const isThere = this.#sees(word);
    if (isThere) this.#at++;
    return isThere;
  }

  #expect(word: string, advice: string): void {
    if (!this.#takes(word)) throw errorAt(this.#next, advice);
  }

  whole(): Expression {
    const expression = this.#joined('or', 0);
    if (this.#next.kind === 'end') return expression;
    throw errorAt(this.#next, this.#sees(')') ? 'this bracket closes nothing.' : 'join conditions with and or or.');
  }

  #joined(op: 'and' | 'or', depth: number): Expression {
    const terms: Expression[] = [];
    do terms.push(op === 'or' ? this.#joined('and', depth) : this.#term(depth));
    while (this.#takes(op));
    return terms.length > 1 ? { op, terms } : terms[0];
  }

  #term(depth: number): Expression {
    if (depth > MAX_DEPTH) throw errorAt(this.#next, `the condition nests more than ${MAX_DEPTH} deep.`);
    if (this.#takes('not')) return { op: 'not', term: this.#term(depth + 1) };
    if (!this.#takes('(')) return this.#question();
    const inner = this.#joined('or', depth + 1);
    this.#expect(')', 'close the bracket, or go on with and or or.');
    return inner;
  }

  #operand(): Column | Literal {
    const token = this.#next;
    const { kind, value } = token;
    if (kind === 'symbol' || kind === 'end')
      throw errorAt(token, "a column or a value is missing, as in delay > 100 and origin = 'SFO'.");
    if (this.#sees(...RESERVED))
      throw errorAt(
        token,
        `a column or a value is missing. For a column of this name, write "${value}" in double quotes.`,
      );
    this.#at++;
    if (kind === 'text' || kind === 'number') return { kind, value, token };
    const word = kind === 'word' ? value.toLowerCase() : '';
    if (word === 'null') return { kind: word, value: word, token };
    if (word === 'true' || word === 'false') return { kind: 'boolean', value: word, token };
    if (INSTANTS.has(word) && this.#next.kind === 'text') {
      const text = this.tokens[this.#at++].value;
      if (INSTANTS.get(word)?.test(text)) return { kind: 'instant', value: text, token };
      throw errorAt(token, `this is not a plain ${word}. Leave out the word ${value}.`);
    }
    const names = [value];
    while (this.#takes('.')) {
      if (!['word', 'name'].includes(this.#next.kind)) throw errorAt(this.#next, "a field's name must follow the dot.");
      names.push(this.tokens[this.#at++].value);
    }
    if (this.#sees('(')) throw errorAt(token, 'there are no functions. Compare a column with a value.');
    return { kind: 'column', names, token };
  }

  #literal(): Literal {
    return asLiteral(this.#operand());
  }

  #question(): Expression {
    const left = this.#operand();
    const sign = this.#next.kind === 'symbol' ? SIGNS.get(this.#next.value) : undefined;
    if (sign) {
      const isUnequal = this.#sees('!=', '<>');
      this.#at++;
      const right = this.#operand();
      const [op, column, literal] =
        left.kind !== 'column' && right.kind === 'column' ? [sign[1], right, left] : [sign[0], left, right];
      return negated(isUnequal, { op, column: asColumn(column), literals: [asLiteral(literal)] });
    }
    const column = asColumn(left);
    if (this.#sees('and', 'or', ')', ''))
      return { op: 'in', column, literals: [{ kind: 'boolean', value: 'true', token: column.token }] };
    if (!this.#takes('is')) return negated(this.#takes('not'), this.#phrase(column));
    const isNot = this.#takes('not');
    this.#expect('null', 'write is null or is not null. Compare with other values by = or !=.');
    return negated(isNot, { op: 'null', column, literals: [] });
  }

  #phrase(column: Column): Question {
    if (this.#takes('like')) return { op: 'like', column, literals: [this.#literal()] };
    if (this.#takes('between')) {
      const low = this.#literal();
      this.#expect('and', 'write both ends, as in delay between 10 and 20.');
      return { op: 'between', column, literals: [low, this.#literal()] };
    }
    const signs = '=, !=, <, <=, >, >=, in, between, like or is null';
    this.#expect('in', `go on with ${signs}. Put a name that has spaces in "double quotes".`);
    const list = "write the values in brackets, as in origin in ('SFO', 'OSL').";
    const literals: Literal[] = [];
    this.#expect('(', list);
    do literals.push(this.#literal());
    while (this.#takes(','));
    this.#expect(')', list);
    return { op: 'in', column, literals };
  }
}

export function parseWhere(source: string): Expression {
  return new Parser(tokensOf(source)).whole();
}

export function questionsOf(expression: Expression): Question[] {
  if ('column' in expression) return [expression];
  return expression.op === 'not' ? questionsOf(expression.term) : expression.terms.flatMap(questionsOf);
}
