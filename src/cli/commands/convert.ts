import { statSync } from 'node:fs';
import { quote } from '../../base/errors.js';
import { counted, formatBytes } from '../../base/wording.js';
import { writeDataset, writeParquet } from '../../dataset/write.js';
import { showText } from '../../display/text.js';
import { formatType } from '../../schema/types.js';
import { listSortKeys } from '../../sort/keys.js';
import { descriptorAt } from '../../storage/local/path.node.js';
import { displayPath } from '../../storage/paths.js';
import { scanStates, type Target } from '../../table/scan-state.js';
import type { Table } from '../../table/table.js';
import { type DatasetWriteResult, fieldsFixedAt } from '../../tree/write.js';
import type { WriteOptions } from '../../writer/write-options.js';
import { enginesIn, namesIn, refuseFlags, usageError } from '../arguments.js';
import type { Call } from '../call.js';
import { CSV_FLAGS, PARQUET_FLAGS, TREE_FLAGS } from '../command-list.js';
import { OUTPUT_FORMATS, type OutputFormat } from '../flags.js';
import { formatOfName, isCsv, isJson, kindOf } from '../input/formats.js';
import { type Input, type Output, openInput } from '../input/open.js';
import { openBadRows } from '../output/bad-rows.js';
import { printAlreadyDone, printChange } from '../output/change.js';
import { forOutput, refuseTerminal, writeRows } from '../output/encode.js';
import { forSorting, sortOptionsOf } from '../sorting.js';
import { columnsOf, refuseWithin, STANDARD, storeFor } from '../sources.js';

/** What has been written. */
interface Written extends Pick<DatasetWriteResult, 'alreadyDone' | 'replacedFiles' | 'numReplacedRows'> {
  readonly files: readonly string[];
  readonly bytes: number;
}

const isTree = ({ flags }: Call, target: string): boolean =>
  flags['partition-by'] !== undefined || flags.mode !== undefined || /[/\\]$/.test(target);

function outputFormat(call: Call, target: string): OutputFormat {
  const named = /\.(?:md|markdown)$/i.test(displayPath(target)) ? 'markdown' : formatOfName(target);
  // Only text is written with gzip.
  const isWritable = !/\.gz$/i.test(target) || /sv$|^json/.test(named ?? '');
  const format = call.flags.to ?? (isWritable ? named : undefined) ?? (isTree(call, target) ? 'parquet' : undefined);
  if (!format)
    throw usageError(`The name of OUT does not tell its format. Pass --to with one of ${OUTPUT_FORMATS.join(', ')}.`);
  if (format !== 'parquet') refuseFlags(call.flags, PARQUET_FLAGS, 'Parquet output');
  if (format !== 'csv' && format !== 'tsv') refuseFlags(call.flags, ['allow-formulas'], 'CSV output');
  if (!format.startsWith('arrow')) refuseFlags(call.flags, ['int96-unit'], 'Arrow output');
  if (target === STANDARD) refuseFlags(call.flags, [...TREE_FLAGS, 'json'], 'an OUT that is a path');
  return format;
}

function checkTreeFlags(call: Call, target: string): void {
  const { flags } = call;
  if (flags.mode !== 'upsert') refuseFlags(flags, ['key'], '--mode upsert');
  else if (!flags.key) throw usageError('--mode upsert needs the columns that tell rows apart, as in --key id.');
  if (!isTree(call, target))
    refuseFlags(flags, TREE_FLAGS, 'a tree, which --mode, --partition-by or a trailing / makes of OUT');
}

/** Whether the output has the columns of `--sort`, so that a writer can sort by them and record it. */
function isSortShown(call: Call, names: readonly string[]): boolean {
  const shown = columnsOf(call, names);
  const isShown = (column: string): boolean => !shown || shown.some((name) => `${column}.`.startsWith(`${name}.`));
  return listSortKeys(sortOptionsOf(call.flags).sortBy ?? []).every(({ column }) => isShown(column));
}

/** Opens the inputs, and sorts their rows unless that can be left to the writer of Parquet. */
async function openSorted(call: Call, format: OutputFormat, output: Output): Promise<Input> {
  const { flags, operands } = call;
  const { sortBy } = sortOptionsOf(flags);
  const isWhole = flags.limit === undefined && !flags.offset;
  const isShown = isSortShown(
    call,
    listSortKeys(sortBy ?? []).map(({ column }) => column),
  );
  if (!sortBy || (format === 'parquet' && isWhole && isShown)) return openInput(call, operands.slice(0, -1), output);
  if (flags.mode === 'upsert' && !isShown)
    throw usageError('An upsert can sort only by columns that it writes. Add those of --sort to --columns.');
  const input = await openInput(forSorting(call, sortBy), operands.slice(0, -1), output);
  call.defer(() => input.tables.return(undefined));
  return { format: input.format, tables: (await import('../rows/order.js')).inOrder(call, input.tables, sortBy) };
}

async function toParquet(
  tables: AsyncIterable<Table>,
  names: readonly string[],
  target: string,
  call: Call,
): Promise<Written> {
  const { flags, signal, terminal } = call;
  let bytes = 0;
  const options: WriteOptions = {
    ...(await storeFor(call, target)),
    codec: flags.codec,
    compressionLevel: flags['compression-level'],
    rowGroupRows: flags['row-group-rows'],
    compatibleWith: enginesIn(flags, 'compatible-with'),
    ...(isSortShown(call, names) && sortOptionsOf(flags)),
    signal,
    onWarning: terminal.warn,
    onProgress: (progress) => {
      ({ bytes } = progress);
    },
  };
  if (isTree(call, target)) {
    const result = await writeDataset(target, tables, {
      ...options,
      partitionBy: namesIn(flags['partition-by'] ?? [], names),
      mode: flags.mode,
      key: flags.key && namesIn(flags.key, names),
      jobId: flags['job-id'],
      dryRun: flags['dry-run'],
    });
    return { ...result, bytes };
  }
  if (target === STANDARD) refuseTerminal('Parquet');
  await writeParquet(target === STANDARD ? new WritableStream({ write: terminal.write }) : target, tables, options);
  return { files: [displayPath(target)], bytes };
}

/** The columns of the dataset that rows are added to, as whose types text is parsed. */
async function targetOf(call: Call, target: string): Promise<Target> {
  const { flags, signal, terminal } = call;
  if (!flags.mode) return {};
  const options = { ...(await storeFor(call, target)), mode: flags.mode, signal, onWarning: terminal.warn };
  return { stored: await fieldsFixedAt(target, options) };
}

/** A shell turns `convert *.csv` into a list whose last file would be written over. */
function refuseInputAsOutput({ operands, flags }: Call, target: string): void {
  if (
    operands.length === 2 ||
    flags.to ||
    kindOf(formatOfName(target) ?? '') !== kindOf(formatOfName(operands[0]) ?? '')
  )
    return;
  if (!statSync(target, { throwIfNoEntry: false })?.isFile()) return;
  throw usageError(`${quote(target)} exists, and may be meant as an input. Add OUT, or pass --to to write over it.`);
}

function printWritten(call: Call, target: string, shape: string, written: Written): Promise<void> {
  const { files, bytes, alreadyDone, replacedFiles, numReplacedRows } = written;
  if (alreadyDone) return printAlreadyDone(call);
  const what = `${shape} to ${showText(displayPath(target))}`;
  const size = `${isTree(call, target) ? `${counted(files.length, 'file')}, ` : ''}${formatBytes(bytes)}`;
  const oldRows = numReplacedRows === undefined ? undefined : counted(numReplacedRows, 'row');
  const summary = replacedFiles
    ? `Would write ${what}, and replace ${oldRows ? `${oldRows} in ` : ''}${counted(replacedFiles.length, 'file')}`
    : `Wrote ${what} (${size})${oldRows ? `, and replaced ${oldRows}` : ''}`;
  return printChange(call, summary, replacedFiles);
}

export async function run(call: Call): Promise<void> {
  const { flags, terminal, operands } = call;
  const target = operands[operands.length - 1];
  const format = outputFormat(call, target);
  checkTreeFlags(call, target);
  refuseInputAsOutput(call, target);
  const badRows = flags['bad-rows'] === undefined ? undefined : await openBadRows(call, flags['bad-rows']);
  const output = { ...(await targetOf(call, target)), path: target, onBadRow: badRows?.add };
  const input = await openSorted(call, format, output);
  if (!isCsv(input.format) && !isJson(input.format)) refuseFlags(flags, ['bad-rows'], 'CSV and JSON input');
  if (format === 'parquet' && input.format === 'parquet' && target !== STANDARD)
    await refuseWithin(call, target, operands.slice(0, -1));
  call.defer(() => input.tables.return(undefined));
  if (!isCsv(format) && !isCsv(input.format)) refuseFlags(flags, CSV_FLAGS, 'CSV');
  const first = (await input.tables.next()).value as Table;
  let numRows = first.numRows;
  async function* all(): AsyncGenerator<Table> {
    state.started = true;
    yield first;
    for await (const table of input.tables) {
      if (terminal.closed) return;
      numRows += table.numRows;
      yield table;
    }
    // The rows that are left out are safe before the output shows without them.
    await badRows?.commit();
  }
  const state = { started: false, isKeepable: input.isKeepable };
  const tables = all();
  scanStates.set(tables, state);
  const written: Written =
    format === 'parquet'
      ? await toParquet(tables, first.columnNames, target, call)
      : { files: [displayPath(target)], bytes: await writeRows(tables, format, target, forOutput(call, input.format)) };
  // A report would become a part of what was written.
  if (target === STANDARD || descriptorAt(target) === process.stdout.fd) return;

  const columns = first.fields.map(({ name, type }) => ({ name, type: formatType(type) }));
  if (flags.json)
    return terminal.printJson({ numRows, numBadRows: badRows?.count, ...written, columns, notes: terminal.notes });
  await printWritten(call, target, `${counted(numRows, 'row')} × ${counted(columns.length, 'column')}`, written);
}
