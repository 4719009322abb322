// From --sort and --sort-memory to the options of a sort.
import { quote } from '../base/errors.js';
import { isSortKeys, listSortKeys, type SortKey, type SortKeys } from '../sort/keys.js';
import type { WriteOptions } from '../writer/write-options.js';
import { bytesOf } from './amounts.js';
import { refuseFlags, usageError } from './arguments.js';
import type { Call } from './call.js';
import type { Flags } from './flags.js';

/** A name, bare or as a JSON string, and then its direction and the place of its nulls. */
const KEY = /^\s*(?:("(?:[^"\\]|\\.)*")|([^\s",:][^,:]*?))(?::(asc|desc))?(?::nulls-(first|last))?\s*(?:,(?!$)|$)/i;

function badKey(text: string): Error {
  return usageError(
    `--sort takes columns as in day,price:desc:nulls-first, not ${quote(text)}. Write a name that has a comma or a colon as a JSON string, as in '"a:b":desc'.`,
  );
}

function unquoted(text: string): string {
  try {
    return JSON.parse(text);
  } catch {
    throw badKey(text);
  }
}

function keysIn(list: string): SortKey[] {
  const keys: SortKey[] = [];
  let rest = list;
  do {
    const match = KEY.exec(rest);
    if (!match) throw badKey(rest);
    const [whole, quoted, bare, direction, nulls] = match;
    keys.push({
      column: quoted ? unquoted(quoted) : bare,
      descending: direction?.toLowerCase() === 'desc',
      nullsFirst: nulls?.toLowerCase() === 'first',
    });
    rest = rest.slice(whole.length);
  } while (rest !== '');
  return keys;
}

export function sortOptionsOf(flags: Flags): Pick<WriteOptions, 'sortBy' | 'maxBufferedBytes'> {
  if (!flags.sort) refuseFlags(flags, ['sort-memory'], 'a run with --sort');
  const sortBy = flags.sort?.flatMap(keysIn);
  if (sortBy) isSortKeys(sortBy, '--sort');
  return { sortBy, maxBufferedBytes: bytesOf('sort-memory', flags['sort-memory']) };
}

/** A call that reads all that a sort needs: every matching row, with the columns of the keys. */
export function forSorting(call: Call, keys: SortKeys): Call {
  const { limit, offset, ...flags } = call.flags;
  return { ...call, flags, keyColumns: listSortKeys(keys).map(({ column }) => column) };
}
