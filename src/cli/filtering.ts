// From --filter and --where to one filter.
import { messageOf } from '../base/errors.js';
import { isPlainObject } from '../base/options.js';
import type { Filter } from '../filter/filter.js';
import type { Field } from '../schema/types.js';
import { parseExactly } from '../values/json/parse.js';
import { usageError } from './arguments.js';
import type { Call } from './call.js';
import type { Flags } from './flags.js';
import { bindWhere, joinFilters } from './where/bind.js';
import { parseWhere, questionsOf } from './where/parse.js';

export const isFiltered = ({ filter, where }: Flags): boolean => filter !== undefined || where !== undefined;

/** The filter that `--filter` gives. */
export function jsonFilterOf({ filter }: Flags): Filter | undefined {
  if (filter === undefined) return undefined;
  const example = `as in --filter '{"origin": "SFO", "delay": {"$gt": 60}}'`;
  const instead = /^\s*[{[]/.test(filter) ? '' : ' For a condition such as "delay > 60", use --where.';
  let parsed: unknown;
  try {
    parsed = parseExactly(filter);
  } catch (error) {
    throw usageError(`--filter is not JSON: ${messageOf(error)}. Put it in single quotes, ${example}.${instead}`);
  }
  if (!isPlainObject(parsed)) throw usageError(`--filter takes a JSON object, ${example}.`);
  return parsed as Filter;
}

/** Refuses a `--where` that cannot be parsed, before anything is read, and notes what may not be meant in it. */
export function checkWhere({ flags: { where }, terminal }: Pick<Call, 'flags' | 'terminal'>): void {
  const questions = where === undefined ? [] : questionsOf(parseWhere(where));
  if (questions.some(({ literals }) => literals.some(({ kind }) => kind === 'null')))
    terminal.note(
      'As in SQL, a comparison with null holds for no row, nor does its negation. Use is null or is not null.',
    );
}

/** The columns that `--where` names. */
export function whereColumns({ where }: Flags): string[] {
  return where === undefined ? [] : questionsOf(parseWhere(where)).map(({ column }) => column.names.join('.'));
}

/** What both flags ask of rows that have some columns. `partial` is as for {@link bindWhere}. */
export function filterOf(flags: Flags, fields: readonly Field[], partial = false): Filter | undefined {
  const json = jsonFilterOf(flags);
  if (flags.where === undefined) return json;
  return joinFilters('and', [bindWhere(parseWhere(flags.where), fields, partial), ...(json ? [json] : [])], fields);
}
