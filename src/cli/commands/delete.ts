import { counted } from '../../base/wording.js';
import { deleteRows } from '../../dataset/delete.js';
import type { Filter } from '../../filter/filter.js';
import { usageError } from '../arguments.js';
import type { Call } from '../call.js';
import { filterOf, isFiltered } from '../filtering.js';
import { printAlreadyDone, printChange } from '../output/change.js';
import { openCatalog, openOptionsFor, treeOperand } from '../sources.js';

export async function run(call: Call): Promise<void> {
  const { flags, signal, terminal } = call;
  const directory = treeOperand(call);
  if (!isFiltered(flags))
    throw usageError(`delete needs the rows to remove, as in --filter '{"user": "ada"}' or --where "user = 'ada'".`);
  const fields = flags.where === undefined ? [] : (await openCatalog(call)).selection.schema.columns;
  const filter = filterOf(flags, fields) as Filter;
  const { store, limits, decryption } = await openOptionsFor(call, [directory]);
  const result = await deleteRows(directory, filter, {
    jobId: flags['job-id'],
    dryRun: flags['dry-run'],
    store,
    limits,
    decryption,
    signal,
    onWarning: terminal.warn,
    onProgress: (progress) => terminal.progress('Rewriting', progress),
  });
  if (flags.json) return terminal.printJson({ ...result, notes: terminal.notes });
  if (result.alreadyDone) return printAlreadyDone(call);
  const { numRows, files } = result;
  const rows = counted(numRows, 'row');
  const summary = files ? `Would delete ${rows} from ${counted(files.length, 'file')}.` : `Deleted ${rows}.`;
  return printChange(call, summary, files);
}
