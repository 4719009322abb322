import { type Check, hasOptions, is, isBoolean, isInteger } from '../base/options.js';

/** What counts as a difference. */
export interface DiffOptions {
  /** Lets the rows come in any order. Each must still come as often. Default: `false`. */
  ignoreOrder?: boolean;
  /** Lets the columns come in any order. Default: `false`. */
  ignoreColumnOrder?: boolean;
  /** How far apart floats may be: an absolute amount, or that plus a share of the expected value. Default: `0`. */
  tolerance?: number | { absolute?: number; relative?: number };
  /** Tells an optional column or field from a required one. Default: `false`. */
  checkNullability?: boolean;
  /** How many differing cells or rows are listed. All are counted. Default: `10`. */
  maxDifferences?: number;
}

const isAmount = is('a finite number of at least 0', (value) => Number.isFinite(value) && (value as number) >= 0);

/** @internal */
export const DIFF_CHECKS: Record<keyof DiffOptions, Check> = {
  ignoreOrder: isBoolean,
  ignoreColumnOrder: isBoolean,
  tolerance: (value, name) =>
    (typeof value === 'object' ? hasOptions({ absolute: isAmount, relative: isAmount }) : isAmount)(value, name),
  checkNullability: isBoolean,
  maxDifferences: isInteger(0),
};

/** One way in which two tables differ. Rows count from 0, and dates and timestamps are ISO 8601 text. */
export type Difference =
  /** A column's types, of which that of a table without the column is `undefined`. */
  | { kind: 'column'; column: string; actual: string | undefined; expected: string | undefined }
  | { kind: 'columnOrder'; actual: string[]; expected: string[] }
  | { kind: 'rowCount'; actual: number; expected: number }
  | { kind: 'cell'; row: number; column: string; actual: unknown; expected: unknown }
  /** A row that only one table has. */
  | { kind: 'row'; only: 'actual' | 'expected'; row: number; values: Record<string, unknown> };

/** @internal A row by its position or, where the command pairs rows by a key, by that. */
export type RowPlace = { row: number } | { key: Record<string, unknown> };

/** @internal A difference whose row may be given by a key. */
export type Finding<Each = Difference> = Each extends { row: number } ? Omit<Each, 'row'> & RowPlace : Each;
