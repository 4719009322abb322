// The words of a --where condition.
import type { ParquetError } from '../../base/errors.js';
import { usageError } from '../arguments.js';

export interface Token {
  /** A `word` is a keyword or a bare name, and a `name` is in double quotes. */
  readonly kind: 'text' | 'name' | 'number' | 'word' | 'symbol' | 'end';
  /** Without its quotes. */
  readonly value: string;
  /** The condition up to this token, and from it on. */
  readonly before: string;
  readonly rest: string;
}

const KINDS = ['text', 'name', 'number', 'word', 'symbol'] as const;
const TOKEN =
  /^(?:('[^']*(?:''[^']*)*'(?!'))|("[^"]*(?:""[^"]*)*"(?!"))|([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?(?![\p{L}\d_.:-]))|([\p{L}_][\p{L}\p{M}\p{N}_$]*)|(<=|>=|<>|!=|==|[=<>(),.]))/iu;

/** What to type instead of text that starts no token. The first that matches counts. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^'/, "this quote is not closed. Within text, write ' twice, as in 'O''Hare'."],
  [/^"/, 'this quote is not closed. Within a name, write " twice.'],
  [/^\d+[-:]\d/, "put a date or a time in single quotes, as in day >= '2026-01-31'."],
  [/^[+-]?\d/, `this is not a number. Put text in 'single quotes', and a column's name in "double quotes".`],
  [/^[&|!]/, 'write and, or and not as words.'],
  [/^\{/, "give JSON to --filter, or a condition such as origin = 'SFO' here."],
  [/^[-+*/%]/, 'there is no arithmetic. Compare a column with a value, and put a name such as "a-b" in double quotes.'],
  [/^/, `put text in 'single quotes', and a column's name in "double quotes".`],
];

/** The error for a place in the condition. */
export function errorAt({ before, rest }: Pick<Token, 'before' | 'rest'>, reason: string): ParquetError {
  const characters = [...before];
  const lead = (characters.length > 20 ? '…' : '') + characters.slice(-20).join('');
  const tail = rest.length > 24 ? `${rest.slice(0, 20).toWellFormed()}…` : rest;
  return usageError(`--where, at character ${characters.length + 1} (${lead}▶${tail}): ${reason}`);
}

/** Text as a condition spells it. */
export const spellText = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** The tokens of a condition, of which the last is its `end`. */
export function tokensOf(source: string): Token[] {
  const tokens: Token[] = [];
  for (let rest = source.trimStart(); rest !== ''; ) {
    const place = { before: source.slice(0, -rest.length), rest };
    const [whole, ...groups] = TOKEN.exec(rest) ?? [];
    if (whole === undefined) throw errorAt(place, ADVICE.find(([start]) => start.test(rest))?.[1] as string);
    const kind = KINDS[groups.findIndex((group) => group !== undefined)];
    const isQuoted = kind === 'text' || kind === 'name';
    tokens.push({
      kind,
      value: isQuoted ? whole.slice(1, -1).replaceAll(whole[0] + whole[0], whole[0]) : whole,
      ...place,
    });
    rest = rest.slice(whole.length).trimStart();
  }
  return [...tokens, { kind: 'end', value: '', before: source, rest: '' }];
}
