// Finds the differences of two tables, which may come a part at a time.

import {
  childrenOf,
  type DataType,
  type Field,
  formatType,
  isNested,
  withChildren,
  withField,
} from '../schema/types.js';
import type { Table } from '../table/table.js';
import { BLOCK_ROWS, represented, type Vector } from '../table/vector.js';
import type { RepresentationOptions } from '../values/representation.js';
import type { Difference, DiffOptions, Finding, RowPlace } from './differences.js';
import { type Candidate, unpaired } from './pairing.js';
import { COMPARABLE, type Near, nearWithin, sameValue, signatureOf } from './signature.js';

function withoutNullability(type: DataType): DataType {
  if (!isNested(type)) return type;
  const children = childrenOf(type).map((child) =>
    withField(child, { type: withoutNullability(child.type), nullable: false }),
  );
  return withChildren(type, children);
}

/** A type in words. How it is stored, such as the width of a decimal, makes no difference. */
function nameOf({ type, nullable }: Field, strict = false): string {
  const crs = 'crs' in type && type.crs ? `(${type.crs})` : '';
  return strict ? formatType(type) + crs + (nullable ? '?' : '') : formatType(withoutNullability(type)) + crs;
}

/** A column that both tables have with one type, and its position in each. */
interface SharedColumn {
  readonly field: Field;
  readonly actual: number;
  readonly expected: number;
}

type Side = 'actual' | 'expected';

/** Gives the key of a row, where rows are paired by one. */
type KeyOf = (table: Table<unknown>, side: Side, row: number) => Record<string, unknown>;

export class Comparison {
  /** How many cells differ, and how many rows only one table has, listed or not. */
  readonly counts = { cell: 0, row: 0 };
  /** How many rows each table has alone, and how many that `both` have differ in a cell. */
  readonly differingRows = { actual: 0, expected: 0, both: 0 };
  readonly near: Near;
  readonly #ofSchema: Difference[] = [];
  readonly #ofValues: Finding[] = [];
  readonly #rows = { actual: 0, expected: 0 };
  #forms: RepresentationOptions | undefined;
  readonly #shared: SharedColumn[] = [];

  constructor(
    actual: readonly Field[],
    expected: readonly Field[],
    private readonly options: DiffOptions,
    private readonly keyOf?: KeyOf,
  ) {
    this.near = nearWithin(options.tolerance);
    const describe = (field: Field | undefined): string | undefined => field && nameOf(field, options.checkNullability);
    const unused = new Set(actual.keys());
    const positions: number[] = [];
    for (const [i, field] of expected.entries()) {
      const at = [...unused].find((k) => actual[k].name === field.name) ?? -1;
      if (unused.delete(at)) positions.push(at);
      if (at >= 0 && nameOf(actual[at]) === nameOf(field)) this.#shared.push({ field, actual: at, expected: i });
      if (describe(actual[at]) === describe(field)) continue;
      this.#ofSchema.push({
        kind: 'column',
        column: field.name,
        actual: describe(actual[at]),
        expected: describe(field),
      });
    }
    for (const at of unused) {
      this.#ofSchema.push({
        kind: 'column',
        column: actual[at].name,
        actual: describe(actual[at]),
        expected: undefined,
      });
    }
    if (!options.ignoreColumnOrder && positions.some((at, i) => at < positions[i - 1])) {
      const names = (fields: readonly Field[]): string[] => fields.map(({ name }) => name);
      this.#ofSchema.push({ kind: 'columnOrder', actual: names(actual), expected: names(expected) });
    }
  }

  get differences(): Finding[] {
    const { actual, expected } = this.#rows;
    const count: Difference[] = actual === expected ? [] : [{ kind: 'rowCount', actual, expected }];
    return [...this.#ofSchema, ...count, ...this.#ofValues];
  }

  get equal(): boolean {
    return this.differences.length + this.counts.cell + this.counts.row === 0;
  }

  /** The type of a column whose values are compared. */
  typeOf(column: string): DataType | undefined {
    return this.#shared.find(({ field }) => field.name === column)?.field.type;
  }

  #note(kind: 'cell' | 'row', describe: () => Finding): void {
    this.counts[kind]++;
    if (this.#ofValues.length < (this.options.maxDifferences ?? 10)) this.#ofValues.push(describe());
  }

  #vectors(table: Table<unknown>, side: Side): Vector[] {
    const { strings, json } = table.vectors[0]?.how.options ?? {};
    // Both sides are compared in the forms that the first is read in.
    this.#forms ??= { ...COMPARABLE, strings, json };
    return this.#shared.map((column) => represented(table.vectors[column[side]], this.#forms));
  }

  /** The values of the shared columns, a block of rows at a time. */
  *#blocks(table: Table<unknown>, side: Side): Generator<unknown[][], undefined> {
    const vectors = this.#vectors(table, side);
    for (let start = 0; start < table.numRows; start += BLOCK_ROWS) {
      yield vectors.map((vector) => vector.slice(start, start + BLOCK_ROWS).toArray());
    }
  }

  #placeOf(table: Table<unknown>, side: Side, at: number): RowPlace {
    return this.keyOf ? { key: this.keyOf(table, side, at) } : { row: this.#rows[side] + at };
  }

  #noteRow(table: Table<unknown>, only: Side, at: number): void {
    this.differingRows[only]++;
    this.#note('row', () => {
      const entries = table.vectors.map((vector) => [vector.field.name, represented(vector).get(at)]);
      return { kind: 'row', only, ...this.#placeOf(table, only, at), values: Object.fromEntries(entries) };
    });
  }

  /** Compares the next rows of both tables, of which there are equally many. */
  inOrder(actual: Table<unknown>, expected: Table<unknown>): void {
    const theirBlocks = this.#blocks(expected, 'expected');
    let start = 0;
    for (const ours of this.#blocks(actual, 'actual')) {
      const theirs = theirBlocks.next().value as unknown[][];
      for (let i = 0; i < (ours[0]?.length ?? 0); i++) {
        const cells = this.counts.cell;
        for (let k = 0; k < ours.length; k++) {
          const column = this.#shared[k];
          if (sameValue(ours[k][i], theirs[k][i], column.field.type, this.near)) continue;
          this.#note('cell', () => ({
            kind: 'cell',
            ...this.#placeOf(actual, 'actual', start + i),
            column: column.field.name,
            actual: represented(actual.vectors[column.actual]).get(start + i),
            expected: represented(expected.vectors[column.expected]).get(start + i),
          }));
        }
        if (this.counts.cell > cells) this.differingRows.both++;
      }
      start += BLOCK_ROWS;
    }
    this.#rows.actual += actual.numRows;
    this.#rows.expected += expected.numRows;
  }

  /** Takes rows that lie past the end of the other table. */
  surplus(table: Table<unknown>, side: Side): void {
    for (let at = 0; at < table.numRows; at++) this.#noteRow(table, side, at);
    this.#rows[side] += table.numRows;
  }

  /** Compares whole tables whose rows may come in any order. */
  inAnyOrder(actual: Table<unknown>, expected: Table<unknown>): void {
    const tables = { actual, expected };
    const groups = new Map<string, Record<Side, Candidate[]>>();
    const none: number[] = [];
    for (const side of ['actual', 'expected'] as const) {
      let row = 0;
      for (const block of this.#blocks(tables[side], side)) {
        for (let i = 0; i < (block[0]?.length ?? 0); i++) {
          const floats = this.options.tolerance ? [] : undefined;
          const key = block.map((values, k) => signatureOf(values[i], this.#shared[k].field.type, floats)).join();
          const group = groups.get(key) ?? { actual: [], expected: [] };
          group[side].push({ row: row++, floats: floats ?? none });
          groups.set(key, group);
        }
      }
    }
    const left: [row: number, side: Side][] = [];
    for (const group of groups.values()) {
      const [ours, theirs] = unpaired(group.actual, group.expected, this.near);
      for (const { row } of ours) left.push([row, 'actual']);
      for (const { row } of theirs) left.push([row, 'expected']);
    }
    for (const [row, side] of left.sort(([a], [b]) => a - b)) this.#noteRow(tables[side], side, row);
    this.#rows.actual += actual.numRows;
    this.#rows.expected += expected.numRows;
  }
}
