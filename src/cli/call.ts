import type { Flags } from './flags.js';
import type { Terminal } from './terminal.js';

/** One run of a command. */
export interface Call {
  readonly operands: readonly string[];
  readonly flags: Flags;
  /** Columns that are read besides those of `--columns`, to sort or pair rows by. */
  readonly keyColumns?: readonly string[];
  readonly terminal: Terminal;
  readonly signal: AbortSignal;
  /** Registers what must be closed or removed when the command ends. */
  defer(release: () => unknown): void;
}
