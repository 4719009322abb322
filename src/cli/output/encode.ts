// Chooses how rows are written, and loads only that.

import { locatePath } from '../../storage/locate.js';
import { displayPath } from '../../storage/paths.js';
import type { Table } from '../../table/table.js';
import { Destination } from '../../writer/destination.js';
import { usageError } from '../arguments.js';
import type { Call } from '../call.js';
import type { FileFormat, OutputFormat } from '../flags.js';
import { STANDARD, storeFor } from '../sources.js';

export type RowsFormat = Exclude<OutputFormat, 'parquet'> | 'table';

/** Refuses to send bytes to a terminal. */
export function refuseTerminal(format: string): void {
  if (process.stdout.isTTY) throw usageError(`${format} is binary. Redirect it to a file, or pipe it to a program.`);
}

/** From CSV to CSV, the flags describe the input, and the output is standard. */
export function forOutput(call: Call, input: FileFormat): Call {
  const { delimiter, null: nulls, 'no-header': headless, ...flags } = call.flags;
  return input.endsWith('sv') ? { ...call, flags } : call;
}

/** Writes parts to standard output until they end or nothing reads them. */
async function pour(parts: AsyncIterable<string | Uint8Array>, { terminal }: Call): Promise<number> {
  for await (const part of parts) {
    await terminal.write(part);
    if (terminal.closed) break;
  }
  return 0;
}

/** Writes a file that shows at its path only when it is complete. */
async function toFile(parts: AsyncIterable<Uint8Array>, target: string, call: Call): Promise<number> {
  const { signal } = call;
  const { store, path } = await locatePath(target, await storeFor(call, target));
  const destination = new Destination(displayPath(target), () => store.create(path, { signal }));
  call.defer(() => destination.abort());
  let bytes = 0;
  for await (const part of parts) {
    bytes += part.length;
    await destination.write([part], signal);
  }
  await destination.finish(signal);
  await destination.commit();
  return bytes;
}

/** Writes rows to a file or to standard output, and gives the size of the file. */
export async function writeRows(
  tables: AsyncIterable<Table>,
  format: RowsFormat,
  target: string,
  call: Call,
): Promise<number> {
  if (format === 'table') return pour((await import('./table.js')).encodeTable(tables, call.terminal.style), call);
  const send = (parts: AsyncIterable<Uint8Array>): Promise<number> =>
    target === STANDARD ? pour(parts, call) : toFile(parts, target, call);
  if (format === 'markdown') return send((await import('./markdown.js')).encodeMarkdown(tables));
  if (format !== 'arrow' && format !== 'arrows')
    return (await import('./text.js')).writeAsText(tables, format, target, call);
  if (target === STANDARD) refuseTerminal('Arrow');
  const { encodeArrow } = await (await import('../peers.js')).loadArrow();
  const parts = encodeArrow(tables, format === 'arrow' && target !== STANDARD, { int96Unit: call.flags['int96-unit'] });
  return send(parts);
}
