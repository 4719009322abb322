import { counted } from '../../base/wording.js';
import { drawLine } from '../../display/style.js';
import type { Call } from '../call.js';
import { isFiltered } from '../filtering.js';
import { DEFAULT_ROWS, printRows } from '../output/print.js';

export async function run(call: Call): Promise<void> {
  const { flags, terminal } = call;
  const { limit = DEFAULT_ROWS, offset = 0, format = flags.json ? 'jsonl' : 'table' } = flags;
  const numRows = await printRows({ ...call, flags: { ...flags, limit } });
  // How many more rows match a filter is not known without reading them.
  const rest = !isFiltered(flags) && format === 'table' ? (numRows ?? 0) - offset - limit : 0;
  if (rest > 0) await terminal.print([drawLine(terminal.style, [`… ${counted(rest, 'more row')}`, 'faint'])]);
}
