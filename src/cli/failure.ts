// Errors as the command line reports them.
import { type ErrorCode, messageOf, ParquetError } from '../base/errors.js';
import { advise } from './advice.js';
import { FLAGS, flagFor } from './flags.js';
import type { Terminal } from './terminal.js';

/** The exit code of a `diff` or `verify` that found something. */
export const FOUND = 1;
const USAGE = 2;
const BAD_DATA = 3;
const STORAGE = 4;
/** `EX_SOFTWARE` of sysexits.h. */
const BUG = 70;

/** As shells report a process that these signals ended. */
export const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

const EXIT_CODES: Partial<Record<ErrorCode, number>> = {
  ARGUMENT: USAGE,
  IO: STORAGE,
  EXISTS: STORAGE,
  CONFLICT: STORAGE,
};

const QUOTED = /"(?:[^"\\]|\\.)*"/.source;
/** A word that is not a part of a path. */
const BARE_OPTION = /(?<=^|[ `])(?:int96Unit|partitionBy|compressionLevel|sortBy|jobId)(?=[`,]|\.?(?: |$))/.source;
/** The options of the Parquet calls that have a flag. Their `types`, for one, is not what --types is. */
const PARQUET_OPTION = new RegExp(`${QUOTED}|(\`(?:columns|recover|dropMetadata|key)\`|\`?${BARE_OPTION}\`?)`, 'g');
/** An option, perhaps with its value. The user's own text is quoted, and is matched only to be passed over. */
const OPTION = new RegExp(`${QUOTED}|\`(\\w+)(?:: (?:true|'([\\w-]+)'|(\\d+|${QUOTED})))?\``, 'g');

/** Turns the options in a message about CSV or JSON into flags: `dateOrder: 'dmy'` becomes --date-order dmy. */
export function withFlags(message: string): string {
  return message.replace(OPTION, (whole, option: string = '', word?: string, literal?: string) => {
    const flag = flagFor(option.replace(/[A-Z]/g, '-$&').toLowerCase());
    return Object.hasOwn(FLAGS, flag) ? `--${flag} ${word ?? literal ?? ''}`.trimEnd() : whole;
  });
}

/** Throws an error again with flags in its reason. Its place stays as it is, since a file's name is not quoted. */
export function throwWithFlags(error: unknown): never {
  if (!(error instanceof ParquetError) || error.code === 'IO') throw error;
  const { code, reason, file, rowGroup, column, row, cause } = error;
  throw new ParquetError(code, withFlags(reason), { file, rowGroup, column, row, cause });
}

/** An error's message, with the command's advice and with flags in place of options. Names in quotes stay as they are. */
export function explain(error: unknown): string {
  return advise(messageOf(error)).replace(PARQUET_OPTION, (whole, option?: string) =>
    option ? withFlags(`\`${option.replaceAll('`', '')}\``) : whole,
  );
}

/** Says what went wrong, and returns the exit code. */
export function reportFailure(error: unknown, terminal: Terminal, json: boolean): number {
  if (!(error instanceof ParquetError)) {
    terminal.endProgress();
    console.error('herringbone: this failure is a fault of herringbone itself. Please report it.\n', error);
    return BUG;
  }
  const { code, file, rowGroup, column, row } = error;
  terminal.endProgress();
  if (json) console.error(JSON.stringify({ error: { code, message: explain(error), file, rowGroup, column, row } }));
  else terminal.tell('herringbone:', 'bad', `${explain(error)}${code === 'ARGUMENT' ? '' : ` [${code}]`}`);
  return EXIT_CODES[code] ?? BAD_DATA;
}
