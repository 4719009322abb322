// Pairs the rows of two sources by a key. Both are sorted by it, and then gone through in step.
import { ParquetError } from '../../base/errors.js';
import { type Field, formatType, integerTraits } from '../../schema/types.js';
import { compareRows, type RowKey, rowKeysOf } from '../../sort/compare.js';
import { isSortKeys, keyData, type ResolvedKeys, resolveSortKeys } from '../../sort/keys.js';
import { displayPath } from '../../storage/paths.js';
import type { Table } from '../../table/table.js';
import { represented, Vector } from '../../table/vector.js';
import { Comparison } from '../../testing/comparison.js';
import type { DiffOptions } from '../../testing/differences.js';
import { formatEntries } from '../../testing/report.js';
import { EXACT_TEXT } from '../../values/representation.js';
import type { Call } from '../call.js';
import { sortTables } from './sort.js';

function keyValues(keys: ResolvedKeys, table: Table<unknown>, row: number): Record<string, unknown> {
  const [batch] = table.slice(row, row + 1).batches();
  const shown = (key: ResolvedKeys[number]): unknown => {
    const vector = new Vector({ name: key.column, type: key.type, nullable: true }, [keyData(key, batch)]);
    return represented(vector, { ...EXACT_TEXT, strings: table.vectors[0].how.options.strings }).get(0);
  };
  return Object.fromEntries(keys.map((key) => [key.column, shown(key)]));
}

/** A place in the sorted rows of one source. */
class Cursor {
  readonly keys: ResolvedKeys;
  /** The key of the current row, or `undefined` past the end of the table. */
  key: RowKey | undefined;
  /** The rows of the table that have a partner, and those that have none. */
  readonly paired: number[] = [];
  readonly alone: number[] = [];
  #keyAt: ((row: number) => RowKey) | undefined;
  #row = 0;
  #previous: RowKey | undefined;

  /** Each of the tables is one batch. */
  constructor(
    public table: Table,
    private readonly tables: AsyncGenerator<Table>,
    names: readonly string[],
    private readonly source: string,
  ) {
    this.keys = resolveSortKeys(table.fields, names, 'key');
    this.#start(table);
  }

  #start(table: Table): void {
    const [batch] = table.batches();
    this.table = table;
    this.#keyAt = batch && rowKeysOf(this.keys, batch);
    this.#moveTo(0);
  }

  #moveTo(row: number): void {
    this.#row = row;
    this.key = row < this.table.numRows ? this.#keyAt?.(row) : undefined;
    if (!this.key) return;
    if (this.#previous && compareRows(this.keys, this.#previous, this.key) === 0) {
      const typeOf = (name: string) => this.keys.find(({ column }) => column === name)?.type;
      const reason = `several rows have the key ${formatEntries(keyValues(this.keys, this.table, row), typeOf)}, so they cannot be paired. Add columns to --key, leave those rows out with --where, or use --ignore-order instead.`;
      throw new ParquetError('VALUE', reason, { file: this.source });
    }
    this.#previous = this.key;
  }

  /** Adds the current row to a list, and goes on. */
  pass(list: number[]): void {
    list.push(this.#row);
    this.#moveTo(this.#row + 1);
  }

  /** Empties a list into a table. */
  take(list: number[]): Table {
    return this.table.take(list.splice(0));
  }

  /** Goes on to the next table if this one is used up, and tells whether there is a current row. */
  async refill(): Promise<boolean> {
    const table = this.key ? undefined : (await this.tables.next()).value;
    if (table) this.#start(table);
    return this.key !== undefined;
  }
}

/** Refuses a key that the columns of either source lack, or whose values cannot be compared across them. */
export function checkKey(names: readonly string[], sides: readonly (readonly Field[])[]): void {
  isSortKeys(names, '--key');
  const [ours, theirs] = sides.map((fields) => resolveSortKeys(fields, names, 'key'));
  for (const [i, { column, type }] of ours.entries()) {
    const [first, second] = [formatType(type), formatType(theirs[i].type)];
    if (first === second || (integerTraits(type) && integerTraits(theirs[i].type))) continue;
    const reason = `this key is ${first} in the first source, but ${second} in the second. Give it one type with convert --types.`;
    throw new ParquetError('SCHEMA', reason, { column });
  }
}

/** Compares two series of tables, of which each has one at least. A null in a key equals a null. */
export async function byKey(
  call: Call,
  sides: readonly AsyncGenerator<Table>[],
  names: readonly string[],
  options: DiffOptions,
): Promise<Comparison> {
  const cursors: Cursor[] = [];
  for (const [i, side] of sides.entries()) {
    const sorted = sortTables(call, side, names, 'key');
    call.defer(() => sorted.return(undefined));
    cursors.push(new Cursor((await sorted.next()).value, sorted, names, displayPath(call.operands[i])));
  }
  const [first, second] = cursors;
  const comparison = new Comparison(first.table.fields, second.table.fields, options, (table, side, row) =>
    keyValues((side === 'actual' ? first : second).keys, table, row),
  );
  for (;;) {
    const [hasFirst, hasSecond] = [await first.refill(), await second.refill()];
    if (!hasFirst && !hasSecond) return comparison;
    while ((first.key || !hasFirst) && (second.key || !hasSecond)) {
      const order = !first.key ? 1 : !second.key ? -1 : compareRows(first.keys, first.key, second.key);
      if (order <= 0) first.pass(order === 0 ? first.paired : first.alone);
      if (order >= 0) second.pass(order === 0 ? second.paired : second.alone);
    }
    comparison.inOrder(first.take(first.paired), second.take(second.paired));
    comparison.surplus(first.take(first.alone), 'actual');
    comparison.surplus(second.take(second.alone), 'expected');
  }
}
