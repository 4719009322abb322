import { badOption, checkOptions } from '../base/options.js';
import { Table } from '../table/table.js';
import { Comparison } from './comparison.js';
import { DIFF_CHECKS, type Difference, type DiffOptions } from './differences.js';
import { drawReport } from './report.js';

/** How two tables differ. */
export interface TableDiff {
  equal: boolean;
  /** Those of the schema, that of the row count, and the first cells or rows that differ. */
  differences: Difference[];
  /** How many cells differ, listed or not. */
  differingCells: number;
  /** How many rows only one of the tables has, listed or not. */
  differingRows: number;
  /** The differences in words. */
  message: string;
}

/** Test runners indent a message and strip or show its colours as they please, so it is plain and of one width. */
const MESSAGE_STYLE = { width: 100, colours: false };

/**
 * Compares the schemas and the stored values of two tables. `expected` may be rows, which take the schema of `actual`.
 *
 * @example
 * const { equal, message } = diffTables(actual, expected, { ignoreOrder: true, tolerance: 1e-9 });
 */
export function diffTables(
  actual: Table<unknown>,
  expected: Table<unknown> | readonly object[],
  options: DiffOptions = {},
): TableDiff {
  checkOptions(options, DIFF_CHECKS);
  if (!(actual instanceof Table)) throw badOption('The actual table', 'a Table', actual);
  const wanted = Array.isArray(expected) ? Table.fromRows(expected, { schema: actual.schema }) : expected;
  if (!(wanted instanceof Table)) throw badOption('The expected table', 'a Table or an array of rows', expected);
  const comparison = new Comparison(actual.fields, wanted.fields, options);
  if (options.ignoreOrder) {
    comparison.inAnyOrder(actual, wanted);
  } else {
    const common = Math.min(actual.numRows, wanted.numRows);
    comparison.inOrder(actual.slice(0, common), wanted.slice(0, common));
    comparison.surplus(actual.slice(common), 'actual');
    comparison.surplus(wanted.slice(common), 'expected');
  }
  const { equal, counts } = comparison;
  const differences = comparison.differences as Difference[];
  const message = drawReport(comparison, { actual: 'actual', expected: 'expected' }, MESSAGE_STYLE).join('\n');
  return { equal, differences, differingCells: counts.cell, differingRows: counts.row, message };
}

/**
 * Throws an error named `AssertionError` that says how two tables differ, unless they are equal.
 *
 * @example
 * assertTablesEqual(await readParquet('out.parquet'), [{ id: 1n, name: 'Ada' }]);
 */
export function assertTablesEqual(
  actual: Table<unknown>,
  expected: Table<unknown> | readonly object[],
  options: DiffOptions = {},
): void {
  const { equal, message } = diffTables(actual, expected, options);
  if (equal) return;
  const error = Object.assign(new Error(message), { name: 'AssertionError', code: 'ERR_ASSERTION' });
  Error.captureStackTrace?.(error, assertTablesEqual);
  throw error;
}
