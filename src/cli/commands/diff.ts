import { quote } from '../../base/errors.js';
import { counted, formatCount } from '../../base/wording.js';
import { Dataset } from '../../dataset/dataset.js';
import type { Table } from '../../table/table.js';
import { Comparison } from '../../testing/comparison.js';
import type { DiffOptions } from '../../testing/differences.js';
import { drawReport } from '../../testing/report.js';
import { toJson } from '../../text/json/to-json.js';
import { namesIn, refuseFlags, usageError } from '../arguments.js';
import type { Call } from '../call.js';
import type { Flags } from '../flags.js';
import { openCatalog, scanOptionsOf, tablesOf } from '../sources.js';

function optionsOf(flags: Flags): DiffOptions {
  const { tolerance = '0' } = flags;
  if (tolerance.trim() === '' || !(Number(tolerance) >= 0 && Number.isFinite(Number(tolerance)))) {
    throw usageError(`--tolerance takes a number of at least 0, such as 1e-9, not ${quote(tolerance)}.`);
  }
  return {
    tolerance: Number(tolerance),
    ignoreColumnOrder: flags['ignore-column-order'],
    checkNullability: flags['check-nullability'],
    maxDifferences: flags['max-differences'],
  };
}

/** Compares two series of tables, which need not be cut at the same rows. Each has a table at least. */
async function inStep(sides: AsyncGenerator<Table>[], options: DiffOptions): Promise<Comparison> {
  const next = async (side: number): Promise<Table | undefined> => (await sides[side].next()).value;
  let [first, second] = [await next(0), await next(1)];
  const comparison = new Comparison((first as Table).fields, (second as Table).fields, options);
  while (first && second) {
    const count: number = Math.min(first.numRows, second.numRows);
    comparison.inOrder(first.slice(0, count), second.slice(0, count));
    first = count < first.numRows ? first.slice(count) : await next(0);
    second = count < second.numRows ? second.slice(count) : await next(1);
  }
  for (; first; first = await next(0)) comparison.surplus(first, 'actual');
  for (; second; second = await next(1)) comparison.surplus(second, 'expected');
  return comparison;
}

async function compare(call: Call): Promise<Comparison> {
  const { flags, operands } = call;
  const options = optionsOf(flags);
  if (flags.key) refuseFlags(flags, ['ignore-order'], 'a run without --key, which already lets rows come in any order');
  else refuseFlags(flags, ['sort-memory'], 'a run with --key');
  const catalogs = [await openCatalog(call, [operands[0]]), await openCatalog(call, [operands[1]])];
  const { columns } = catalogs[0].selection.schema;
  if (flags['ignore-order']) {
    const [first, second] = await Promise.all(
      catalogs.map((catalog) => new Dataset(catalog).read(scanOptionsOf(call, catalog.selection.schema.columns))),
    );
    const comparison = new Comparison(first.fields, second.fields, options);
    comparison.inAnyOrder(first, second);
    return comparison;
  }
  const keyColumns =
    flags.key &&
    namesIn(
      flags.key,
      columns.map(({ name }) => name),
    );
  const sides = catalogs.map(({ selection }) => tablesOf({ ...call, keyColumns }, selection, 'Comparing'));
  for (const side of sides) call.defer(() => side.return(undefined));
  if (!keyColumns) return inStep(sides, options);
  const { byKey, checkKey } = await import('../rows/by-key.js');
  checkKey(
    keyColumns,
    catalogs.map(({ selection }) => selection.schema.columns),
  );
  return byKey(call, sides, keyColumns, options);
}

export async function run(call: Call): Promise<boolean> {
  const { flags, terminal } = call;
  const comparison = await compare(call);
  const { equal, differences, counts } = comparison;
  const { expected: addedRows, actual: removedRows, both: changedRows } = comparison.differingRows;
  if (flags.json) {
    const keyed = flags.key && { addedRows, removedRows, changedRows };
    await terminal.print([
      toJson({ equal, differingCells: counts.cell, differingRows: counts.row, ...keyed, differences }),
    ]);
    return equal;
  }
  const summary = `${counted(addedRows, 'row')} added, ${formatCount(removedRows)} removed and ${formatCount(changedRows)} changed.`;
  const report = drawReport(comparison, { actual: 'first', expected: 'second' }, terminal.style);
  await terminal.print(flags.key && !equal ? [...report, summary] : report);
  return equal;
}
