// The steps of `scanCsv` and `scanJson`.
import { ParquetError } from '../base/errors.js';
import { type Warn, warnerFor } from '../base/warnings.js';
import { inferKeyType, parsePartitionValue } from '../catalog/hive/partition-values.js';
import { TaskQueue } from '../parallel/queue.js';
import type { DataType, Field } from '../schema/types.js';
import { type ScanState, scanStates, type Target } from '../table/scan-state.js';
import { Table } from '../table/table.js';
import { Vector } from '../table/vector.js';
import { textReader } from '../text-blocks/reader.js';
import { loadBsonFor } from '../values/bson/library.js';
import { repeatData } from '../vector/data.js';
import type { BadRow } from './columns.js';
import { openText, type TextInput } from './decode.js';
import { noteBy } from './note.js';
import type { CsvScanOptions, JsonScanOptions } from './options.js';
import type { Blocking, Inferred } from './reading.js';
import { type Choice, neededBy, selectRows } from './select.js';
import type { TextFile, TextFormat } from './sources.js';
import { Typing } from './typing.js';

/** A block becomes a table, and the writers pay for each of those: blocks of 1 MiB make a conversion a tenth slower. */
const BLOCK_BYTES = 4 << 20;

type Options = CsvScanOptions & JsonScanOptions;

/** What a scan is given besides its options. */
export interface ScanContext {
  readonly format: TextFormat;
  open(warn: Warn, defer: (release: () => unknown) => void): Promise<readonly TextFile[]>;
  /**
   * Stands in for the options that choose columns and rows, where those depend on the columns. It is first asked without
   * `fields`, only to tell which columns are read.
   */
  readonly choose?: (names: readonly string[], fields?: readonly Field[]) => Choice;
  readonly target?: Target;
  /** Is told the number of rows in all the files, before the first table. */
  readonly onCount?: (numRows: number) => void;
  readonly blocking?: Blocking;
}

function keyTypesOf(files: readonly TextFile[]): Map<string, DataType> {
  const texts = new Map<string, Set<string>>();
  for (const [key, text] of files.flatMap(({ pairs }) => pairs)) {
    if (!texts.has(key)) texts.set(key, new Set());
    if (text !== null) texts.get(key)?.add(text);
  }
  return new Map([...texts].map(([key, values]) => [key, inferKeyType(key, [...values])]));
}

function keyVector(field: Field, { raw, pairs }: TextFile, length: number): Vector {
  const text = pairs.findLast(([key]) => key === field.name)?.[1] ?? null;
  if (text === null && !field.nullable) {
    const reason = 'its path gives no value for this required column. Make its type .optional().';
    throw new ParquetError('VALUE', reason, { file: raw.name, column: field.name });
  }
  return new Vector(field, [repeatData(field.type, parsePartitionValue(field, text, raw.name), length)]);
}

/** All the rows of some files, as at least one table. */
async function* tablesOf(
  files: readonly TextFile[],
  inputs: readonly TextInput[],
  { fields, tablesOf }: Inferred,
  keys: readonly Field[],
  { schema }: Options,
  refuse: (bad: BadRow) => unknown,
): AsyncGenerator<Table> {
  const all = [...fields, ...keys];
  const order = schema ? all.toSorted((a, b) => schema.columns.indexOf(a) - schema.columns.indexOf(b)) : all;
  const hasKeys = files.some(({ pairs }) => pairs.length > 0);
  let isEmpty = true;
  for (const [i, input] of inputs.entries()) {
    for await (const table of tablesOf(input)) {
      if (!(table instanceof Table)) {
        await refuse(table);
        continue;
      }
      isEmpty = false;
      if (!hasKeys) {
        yield table;
        continue;
      }
      // A path's value counts even where other files have a column of its name.
      const vectorOf = (field: Field): Vector =>
        keys.includes(field) || files[i].pairs.some(([key]) => key === field.name)
          ? keyVector(field, files[i], table.numRows)
          : table.vectors[fields.indexOf(field)];
      yield new Table(order.map(vectorOf), table.numRows);
    }
  }
  if (isEmpty)
    yield new Table(
      order.map((field) => new Vector(field, [])),
      0,
    );
}

async function* scan(context: ScanContext, options: Options, state: ScanState): AsyncGenerator<Table> {
  state.started = true;
  const { signal, onProgress } = options;
  signal?.throwIfAborted();
  const [warn, queue, releases] = [warnerFor(options), new TaskQueue(options.threads, signal), [] as (() => unknown)[]];
  let typing: Typing | undefined;
  try {
    const files = await context.open(warn, (release) => releases.push(release));
    const totalBytes = files.reduce((sum, { raw }) => sum + raw.storedBytes, 0);
    let [rows, read, totalRows]: [number, number, number?] = [0, 0];
    // Each byte is read twice.
    const report = (): void => onProgress?.({ rows, totalRows, bytes: Math.floor(read / 2), totalBytes });
    const onRead = (bytes: number): void => {
      read += bytes;
      report();
    };
    const inputs: TextInput[] = [];
    for (const { raw } of files) inputs.push(await openText(raw, options.encoding, onRead));
    queue.expect(2 * inputs.reduce((sum, { size }) => sum + size, 0));
    const note = noteBy(warn, inputs.length > 1);
    const choose = context.choose ?? ((): Choice => options);
    const target = context.target ?? state.target ?? {};
    typing = new Typing(options, target, keyTypesOf(files), (names) => neededBy(choose(names), names), note);
    const onBadRow = options.onBadRow ?? target.onBadRow;
    const blocking = context.blocking ?? { bytes: BLOCK_BYTES, isFast: textReader() !== undefined };
    const infer =
      context.format === 'csv' ? (await import('./csv/read.js')).inferCsv : (await import('./json/read.js')).inferJson;
    const inferred = await infer({ inputs, options, typing, skips: onBadRow !== undefined, note, queue, blocking });
    await loadBsonFor(inferred.fields);
    context.onCount?.(inferred.numRows);
    const { filter, offset = 0, limit = Infinity } = options;
    if (!filter && !onBadRow) totalRows = Math.min(Math.max(inferred.numRows - offset, 0), limit);
    const refuse = ({ error, row }: BadRow): unknown => onBadRow?.(typing?.advised(error) as ParquetError, row);
    for await (const table of selectRows(tablesOf(files, inputs, inferred, typing.keys, options, refuse), choose)) {
      rows += table.numRows;
      report();
      yield table;
    }
  } catch (error) {
    throw signal?.aborted ? signal.reason : (typing?.advised(error) ?? error);
  } finally {
    queue.stop();
    for (const release of releases.reverse()) await Promise.allSettled([release()]);
  }
}

/** The rows of CSV or JSON, as at least one table. The options have been checked. */
export function scanText(context: ScanContext, options: Options): AsyncGenerator<Table> {
  const state: ScanState = { started: false, isKeepable: true };
  const tables = scan(context, options, state);
  scanStates.set(tables, state);
  return tables;
}
