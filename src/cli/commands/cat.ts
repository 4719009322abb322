import type { Call } from '../call.js';
import { printRows } from '../output/print.js';

export async function run(call: Call): Promise<void> {
  await printRows(call);
}
