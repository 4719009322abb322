// Makes one dataset of several files, partitions, a summary or an expected schema.
import { compileFilter } from '../filter/predicate.js';
import type { DataFile, ReadContext } from './file.js';
import { loadAll } from './file.js';
import { isTypeError, Partitioning } from './hive/partitioning.js';
import type { OpenOptions } from './options.js';
import { type Selection, select } from './selection.js';
import { filesInSummary } from './summary.js';

function admittedBy(filter: unknown, files: readonly DataFile[], partitioning: Partitioning): readonly DataFile[] {
  if (filter === undefined || partitioning.fields.length === 0) return files;
  const predicate = compileFilter(filter, partitioning.fields, true, partitioning.booleanTexts);
  return files.filter((file) => partitioning.admits(file, predicate));
}

/** The file whose footer is read first: one that the filter likely admits, going by the paths alone. */
function chooseSample(files: readonly DataFile[], options: OpenOptions, filter: unknown): DataFile | undefined {
  if (filter === undefined) return files[0];
  try {
    return admittedBy(filter, files, new Partitioning(files, options, undefined))[0] ?? files[0];
  } catch (error) {
    if (!isTypeError(error)) throw error;
    return files[0];
  }
}

/** The files that those found stand for, and the first selection of them. Each file that it makes is added to `held`. */
export async function gather(
  found: readonly DataFile[],
  context: ReadContext,
  filter: unknown,
  held: Set<DataFile>,
): Promise<{ files: DataFile[]; selection: Selection }> {
  const { options } = context;
  const { signal } = options;
  const byName = new Map<unknown, DataFile>();
  for (const file of found) {
    const { summaryOf } = file.found;
    if (summaryOf) await file.load(signal);
    for (const inner of summaryOf ? await filesInSummary(file, summaryOf, context) : [file]) {
      held.add(inner);
      const identity = inner.found.identity ?? inner;
      if (!byName.has(identity)) byName.set(identity, inner);
    }
  }
  const files = [...byName.values()];
  for (const [i, file] of files.entries()) file.position = i;
  const sample = chooseSample(files, options, filter);
  await sample?.load(signal);
  const partitioning = new Partitioning(files, options, sample);
  const selected = options.loadInitial === false ? [] : admittedBy(filter, files, partitioning);
  await loadAll(selected, options);
  return { files, selection: select(context, partitioning, selected, sample) };
}
