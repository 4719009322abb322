// Inputs of any format, as tables.

import { resolve } from 'node:path';
import { ParquetError, quote } from '../../base/errors.js';
import { countSelectedRows } from '../../catalog/selection.js';
import type { Schema } from '../../schema/schema.js';
import { displayPath } from '../../storage/paths.js';
import { scanStates, type Target } from '../../table/scan-state.js';
import type { Table } from '../../table/table.js';
import type { RawInput } from '../../text/input.js';
import { type ScanContext, scanText } from '../../text/scan.js';
import { type Choice, selectRows } from '../../text/select.js';
import { openFiles } from '../../text/sources.js';
import { refuseFlags, usageError } from '../arguments.js';
import type { Call } from '../call.js';
import { CSV_INPUT_FLAGS } from '../command-list.js';
import { throwWithFlags } from '../failure.js';
import { isFiltered, jsonFilterOf, whereColumns } from '../filtering.js';
import type { FileFormat } from '../flags.js';
import { loadArrow } from '../peers.js';
import { columnsOf, openCatalog, openOptionsFor, STANDARD, scanOptionsOf, tablesOf } from '../sources.js';
import { type Operand, openFile, settle } from './file.js';
import { formatOfContent, formatOfName, isCsv, isJson, kindOf } from './formats.js';
import { readOptionsOf } from './options.js';
import { retype } from './retype.js';

export interface Input {
  readonly format: FileFormat;
  /** At least one. */
  readonly tables: AsyncGenerator<Table>;
  /** That of Parquet, as it is stored. */
  readonly schema?: Schema;
  /** Whether the tables can be kept as they are. */
  readonly isKeepable?: boolean;
  /** The number of rows before any are chosen, once the first table has come and if it is known. */
  numRows?: number;
}

/** Where `convert` writes. */
export interface Output extends Target {
  readonly path: string;
}

async function* withFlagErrors(tables: AsyncGenerator<Table>): AsyncGenerator<Table> {
  try {
    yield* tables;
  } catch (error) {
    throwWithFlags(error);
  }
}

/** A directory's name does not tell its format. */
function adviseFrom(error: unknown): never {
  if (!(error instanceof ParquetError) || !error.reason.startsWith('there is no Parquet file here')) throw error;
  throw new ParquetError(error.code, 'there is no Parquet file here. Check the path, or pass --from for CSV or JSON.', {
    file: error.file,
  });
}

function refuseOtherFlags({ flags }: Call, format: FileFormat): void {
  if (!flags.types) refuseFlags(flags, ['serial-dates'], 'columns that --types makes dates');
  if (!isCsv(format)) refuseFlags(flags, CSV_INPUT_FLAGS, 'CSV input');
  if (!isJson(format)) refuseFlags(flags, ['records'], 'JSON input');
  if (!isCsv(format) && !isJson(format))
    refuseFlags(flags, flags.types ? ['encoding'] : ['encoding', 'date-order'], 'CSV and JSON input');
  if (format !== 'parquet') refuseFlags(flags, ['keys', 'strings', 'json-text', 'limits'], 'Parquet input');
}

/** The format that the names of some operands tell, which must be of one kind. */
function namedFormat(paths: readonly string[]): FileFormat | undefined {
  const named = paths.flatMap((path) => formatOfName(path) ?? []);
  const other = named.find((format) => kindOf(format) !== kindOf(named[0]));
  if (other) throw usageError(`The inputs are both ${named[0]} and ${other}. Give inputs of one format.`);
  return named[0];
}

/** What is looked at, so that no other column of text is typed or parsed. */
function neededOf(call: Call, names: readonly string[]): Choice {
  const { flags } = call;
  const chosen = columnsOf(call, names);
  const columns = chosen && [...chosen, ...whereColumns(flags)];
  // Rows cannot be counted without any column.
  return { columns: columns?.length === 0 ? names.slice(0, 1) : columns, filter: jsonFilterOf(flags) };
}

function openText(
  call: Call,
  format: FileFormat,
  operands: readonly Operand[],
  only: RawInput | undefined,
  output?: Output,
): Input {
  const [kind, paths] = [isCsv(format) ? ('csv' as const) : ('json' as const), operands.map(({ path }) => path)];
  const context: ScanContext = {
    format: kind,
    target: output,
    async open(warn, defer) {
      if (only) return [{ raw: only, pairs: [] }];
      const files = await openFiles(
        kind,
        paths.length > 1 ? paths : paths[0],
        await openOptionsFor(call, paths),
        warn,
        defer,
      );
      if (
        output &&
        files.length > 1 &&
        files.some(({ raw }) => resolve(raw.name) === resolve(displayPath(output.path)))
      )
        throw usageError(
          `${quote(displayPath(output.path))} is among the inputs, so its rows would be there twice. Write elsewhere.`,
        );
      return files;
    },
    choose: (names, fields) => (fields ? scanOptionsOf(call, fields) : neededOf(call, names)),
    onCount(numRows) {
      input.numRows = numRows;
    },
  };
  // A count of all rows has no use for types, and so must not fail on dates that could be read in two ways.
  const isCount = kind === 'csv' && call.flags.columns?.length === 0 && !isFiltered(call.flags);
  const tables = scanText(context, {
    ...readOptionsOf(isCount ? { ...call, flags: { types: ['*=string'], ...call.flags } } : call),
    from: isCsv(call.flags.from ?? '') ? (call.flags.from as 'csv' | 'tsv') : undefined,
    onProgress: (progress) => call.terminal.progress('Reading', { ...progress, totalRows: undefined }),
  });
  const input: Input = { format, tables: withFlagErrors(tables), isKeepable: scanStates.get(tables)?.isKeepable };
  return input;
}

async function* arrowTables(
  call: Call,
  operands: readonly Operand[],
  only: RawInput | undefined,
): AsyncGenerator<Table> {
  const { decodeArrow } = await loadArrow();
  let first: Table | undefined;
  for (const operand of operands) {
    const raw = only ?? (await openFile(call, operand));
    if (!raw) throw new ParquetError('IO', 'there is no such file. Check the path.', { file: operand.name });
    for await (const table of decodeArrow(raw)) {
      first ??= table;
      if (operands.length > 1 && String(table.schema) !== String(first.schema)) {
        const reason = `its columns are not those of ${quote(operands[0].name)}. Convert each to Parquet first.`;
        throw new ParquetError('SCHEMA', reason, { file: raw.name });
      }
      yield table;
    }
  }
}

/** Opens operands that have been settled. Their format is `known`, or else that of the first one's content. */
async function openSettled(
  call: Call,
  operands: readonly Operand[],
  known: FileFormat | undefined,
  output?: Output,
): Promise<Input> {
  const first = known === 'parquet' ? undefined : await openFile(call, operands[0]);
  const format = known ?? (first ? await formatOfContent(first) : 'parquet');
  const only = operands.length === 1 ? first : undefined;
  refuseOtherFlags(call, format);
  if (isCsv(format) || isJson(format)) return openText(call, format, operands, only, output);
  const options = readOptionsOf(call);
  const retyped = (tables: AsyncGenerator<Table>): AsyncGenerator<Table> =>
    options.types ? retype(tables, options) : tables;
  if (format !== 'parquet') {
    return {
      format,
      tables: selectRows(retyped(arrowTables(call, operands, only)), (_, fields) => scanOptionsOf(call, fields)),
    };
  }
  const { selection } = await openCatalog(
    call,
    operands.map(({ path }) => path),
  ).catch(adviseFrom);
  return {
    format,
    tables: retyped(tablesOf(call, selection, 'Converting')),
    numRows: countSelectedRows(selection),
    schema: options.types ? undefined : selection.schema,
  };
}

/** Opens the inputs of `convert`. */
export async function openInput(call: Call, paths: readonly string[], output?: Output): Promise<Input> {
  const known = call.flags.from ?? namedFormat(paths);
  const operands: Operand[] = [];
  for (const path of paths)
    operands.push(known === 'parquet' && path !== STANDARD ? { name: path, path } : await settle(call, path));
  return openSettled(call, operands, known, output);
}
