// Merges any sources into one file.

import { ParquetError, quote } from '../../base/errors.js';
import { Catalog } from '../../catalog/catalog.js';
import type { FoundFile } from '../../catalog/found-file.js';
import { OPEN_WIDTH } from '../../catalog/found-file.js';
import type { OpenOptions } from '../../catalog/options.js';
import { countSelectedRows } from '../../catalog/selection.js';
import { mergeKeyValues } from '../../interop/footer/merge.js';
import { mapBounded } from '../../parallel/ahead.js';
import { Query } from '../../scan/query.js';
import { readTable, scanTables } from '../../scan/results.js';
import { PARTITIONING_KEY } from '../../schema/own-keys.js';
import { locatePath } from '../../storage/locate.js';
import { displayPath } from '../../storage/paths.js';
import type { Destination } from '../../writer/destination.js';
import { FileJob } from '../../writer/file-job.js';
import { FileWriter } from '../../writer/file-writer.js';
import { fileDestination } from '../single-file.js';
import { Merger } from './merge.js';
import type { CompactOptions } from './options.js';
import { describedBy, inspect } from './plan.js';
import type { Outcome } from './tree.js';

/** A file that can be opened and closed several times, though finding it has opened it once. */
async function reopenable(found: FoundFile, options: OpenOptions): Promise<FoundFile> {
  if (!found.opened) return found;
  const { store, path } = await locatePath(found.identity ?? '', options);
  return {
    ...found,
    opened: undefined,
    open: async (signal) => (await store.open(path, { signal })) ?? found.open(signal),
  };
}

export async function compactToFile(
  paths: readonly string[],
  output: string,
  options: CompactOptions,
): Promise<Outcome> {
  const { open } = options;
  const { signal } = open;
  const file = displayPath(output);
  const { store, path } = await locatePath(output, { store: options.outputStore });
  // `compact *.parquet` would otherwise replace the last of its sources.
  const existing = await store.open(path, { signal });
  await existing?.close?.();
  if (existing) throw new ParquetError('EXISTS', 'it exists. Give a new name for the merged file.', { file });

  const catalog = await Catalog.open(paths.length === 1 ? paths[0] : paths, open);
  const destination = fileDestination(output, { store: options.outputStore, signal, onWarning: open.onWarning });
  try {
    return await mergeAll(catalog, destination, options);
  } finally {
    await Promise.allSettled([destination.abort(), catalog.close()]);
  }
}

async function mergeAll(
  { files, selection }: Catalog,
  destination: Destination,
  options: CompactOptions,
): Promise<Outcome> {
  const { open, note, onProgress, codec, compressionLevel, rowGroupRows, sortBy, maxBufferedBytes } = options;
  const { signal } = open;
  const members = await mapBounded(files, OPEN_WIDTH, async ({ found }) => {
    const member = await inspect(await reopenable(found, open), open);
    if (member.obstacle)
      throw new ParquetError('UNSUPPORTED', `${member.obstacle}, and a copy would not keep that. Use convert.`, {
        file: found.name,
      });
    const { [PARTITIONING_KEY]: _, ...pairs } = member.keyValues.file;
    return { ...member, keyValues: { ...member.keyValues, file: pairs } };
  });
  const metadata = mergeKeyValues(members.map(describedBy), selection.schema.columns);
  const dropped = new Set(
    members.flatMap(({ keyValues }) => Object.keys(keyValues.file)).filter((key) => !Object.hasOwn(metadata, key)),
  );
  if (dropped.size > 0) note(`left out the metadata on which the files differ: ${[...dropped].map(quote).join(', ')}.`);
  const planned = {
    merges: [{ file: destination.name as string, sources: files.map(({ name }) => name as string) }],
    bytesBefore: members.reduce((sum, { size }) => sum + size, 0),
    numRows: countSelectedRows(selection),
  };
  if (options.dryRun) return planned;

  if (selection.partitioning.fields.length > 0 || members.some(({ columns }) => columns !== members[0].columns)) {
    // Partition keys and columns that only some files have must be written, so no row group can stay as it is.
    const query = new Query(selection, { signal, onProgress });
    const job = new FileJob(destination, {
      codec,
      compressionLevel,
      rowGroupRows,
      ...(sortBy && { sortBy, maxBufferedBytes }),
      metadata,
      propagateMetadata: false,
      signal,
    });
    const { bytes } = await new FileWriter(job).writeAll(
      planned.numRows > 0 ? scanTables(query) : await readTable(query),
    );
    return { ...planned, bytes, copiedRowGroups: 0, rewrittenRowGroups: selection.groups.length };
  }
  const merger = new Merger(options, planned.numRows);
  await (sortBy ? merger.sort(members, sortBy, [destination]) : merger.merge(members, destination));
  await destination.commit();
  return { ...planned, ...merger.totals };
}
