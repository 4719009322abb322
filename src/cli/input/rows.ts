// The sources of the commands that only look at rows or columns. They are Parquet unless they prove not to be.
import { existsSync, statSync } from 'node:fs';
import { ParquetError } from '../../base/errors.js';
import type { Catalog } from '../../catalog/catalog.js';
import { startOf } from '../../text/input.js';
import type { Call } from '../call.js';
import { TEXT_INPUT_FLAGS } from '../command-list.js';
import { SIGNAL_CODES } from '../failure.js';
import { openCatalog, STANDARD } from '../sources.js';
import { formatOfName, isText } from './formats.js';
import type { Input } from './open.js';

/** gzip, and Arrow's file and stream. */
const OTHER_START = /^(?:1f8b|4152524f5731|ffffffff)/;
const isOther = (start: Uint8Array): boolean =>
  isText(start) || OTHER_START.test(Buffer.from(start.subarray(0, 6)).toString('hex'));

/** The first bytes of standard input, which it gives again. */
function peek({ stdin } = process): Promise<Uint8Array> {
  return new Promise((resolve) => {
    stdin.once('error', () => resolve(new Uint8Array(0)));
    stdin.once('readable', () => {
      const start: Buffer | null = stdin.readableLength > 0 ? stdin.read(stdin.readableLength) : null;
      if (start) stdin.unshift(start);
      resolve(start ?? new Uint8Array(0));
    });
  });
}

async function openOther(call: Call): Promise<Input> {
  return (await import('./open.js')).openInput(call, call.operands);
}

async function isOtherFile(call: Call, path: string): Promise<boolean> {
  const named = formatOfName(path);
  if (named) return named !== 'parquet';
  const raw = await (await import('./file.js')).openFile(call, { name: path, path });
  return raw !== undefined && isOther(await startOf(raw));
}

export async function openRows(call: Call): Promise<Catalog | Input> {
  const { flags, operands } = call;
  const [path] = operands;
  const hasTextFlag = TEXT_INPUT_FLAGS.some((name) => flags[name] !== undefined);
  const isStandard = path === STANDARD && !process.stdin.isTTY;
  if (isStandard ? hasTextFlag || isOther(await peek()) : existsSync(path) && statSync(path).isFIFO()) {
    // The copy of a pipe is removed on exit, which a signal would skip.
    for (const [name, code] of Object.entries(SIGNAL_CODES)) process.once(name, () => process.exit(code));
    return openOther(call);
  }
  if (hasTextFlag) return openOther(call);
  try {
    return await openCatalog(call);
  } catch (error) {
    // No Parquet file matches a glob such as *.csv.
    const mayBeOther =
      error instanceof ParquetError && (error.code === 'NOT_PARQUET' || /no file that matches/.test(error.reason));
    if (!mayBeOther || isStandard || !(await isOtherFile(call, path))) throw error;
    return openOther(call);
  }
}
