import { counted, formatBytes, formatCount } from '../../base/wording.js';
import { drawLine } from '../../display/style.js';
import { showText, wrap } from '../../display/text.js';
import { guarded } from '../../storage/failure.js';
import { locatePath } from '../../storage/locate.js';
import { displayPath, splitPath } from '../../storage/paths.js';
import { compactToFile } from '../../tree/compact/file.js';
import type { CompactOptions } from '../../tree/compact/options.js';
import { compactTree, type Outcome } from '../../tree/compact/tree.js';
import { bytesOf } from '../amounts.js';
import { refuseFlags, usageError } from '../arguments.js';
import type { Call } from '../call.js';
import { explain } from '../failure.js';
import { sortOptionsOf } from '../sorting.js';
import { openOptionsFor, refuseWithin, STANDARD, storeFor } from '../sources.js';

async function compact(call: Call): Promise<Outcome> {
  const { flags, operands, signal, terminal } = call;
  const [sources, output] = operands.length > 1 ? [operands.slice(0, -1), operands.at(-1)] : [operands, undefined];
  if (operands.includes(STANDARD)) throw usageError('compact takes paths, and not -. For a pipe, use convert.');
  if (flags['dry-run']) refuseFlags(flags, ['recover'], 'a run that may change the tree');
  if (flags.sort) refuseFlags(flags, ['copy-rows'], 'a run without --sort, which encodes rows again');
  const options: CompactOptions = {
    open: { ...(await openOptionsFor(call, sources)), signal },
    outputStore: output === undefined ? undefined : (await storeFor(call, output)).store,
    copyRows: flags['copy-rows'],
    codec: flags.codec,
    compressionLevel: flags['compression-level'],
    rowGroupRows: flags['row-group-rows'],
    ...sortOptionsOf(flags),
    dropMetadata: flags['drop-metadata'],
    dryRun: flags['dry-run'],
    recover: flags.recover,
    note: (message) => terminal.note(explain(message)),
    onProgress: (progress) => terminal.progress('Merging', progress),
  };
  if (output !== undefined) await refuseWithin(call, output, sources);
  if (output !== undefined && /\.(?:parquet|parq|pq)$/i.test(output)) {
    refuseFlags(flags, ['target-size', 'recover', 'drop-metadata'], 'compacting into a directory');
    return compactToFile(sources, output, options);
  }
  const { store, path } = await locatePath(sources[0], options.open);
  const file = await guarded(displayPath(path), signal, () => store.open(path, { signal }));
  await file?.close?.();
  if (file || sources.length > 1)
    throw usageError('Files are merged into an OUT that ends in .parquet. Give one, or a directory alone.');
  return compactTree(sources[0], output, { ...options, targetBytes: bytesOf('target-size', flags['target-size']) });
}

export async function run(call: Call): Promise<void> {
  const { flags, terminal } = call;
  const outcome = await compact(call);
  if (flags.json) return terminal.printJson({ ...outcome, notes: terminal.notes });
  const { merges, bytesBefore, numRows = 0, bytes = 0, copiedRowGroups = 0, rewrittenRowGroups = 0 } = outcome;
  const { style } = terminal;
  const sources = counted(
    merges.reduce((sum, merge) => sum + merge.sources.length, 0),
    'file',
  );
  const summary = `${sources} (${counted(numRows, 'row')}, ${formatBytes(bytesBefore)}) into ${formatCount(merges.length)}`;
  if (merges.length === 0) return terminal.print(flags.quiet ? [] : ['There is nothing to merge.']);
  if (flags['dry-run']) {
    const lines = merges.map(({ file, sources }) =>
      drawLine(style, [showText(splitPath(file)[0] || file)], [`  ${counted(sources.length, 'file')}`, 'faint']),
    );
    return terminal.print([...lines, ...wrap(`Would merge ${summary}.`, style.width)]);
  }
  const work = `Copied ${counted(copiedRowGroups, 'row group')}, and encoded ${formatCount(rewrittenRowGroups)} again.`;
  return terminal.print(flags.quiet ? [] : [...wrap(`Merged ${summary} (${formatBytes(bytes)}).`, style.width), work]);
}
