// Makes one dataset of several files, partitions, a summary or an expected schema.
import { notLoaded } from '../base/errors.js';
import { compileFilter } from '../filter/predicate.js';
import type { DataFile, ReadContext } from './file.js';
import { loadAll } from './file.js';
import { isTypeError, Partitioning } from './hive/partitioning.js';
import type { OpenOptions } from './options.js';
import { type Selection, select } from './selection.js';

function admittedBy(filter: unknown, files: readonly DataFile[], partitioning: Partitioning): readonly DataFile[] {
  if (filter === undefined || partitioning.fields.length === 0) return files;
  const predicate = compileFilter(filter, partitioning.fields, true, partitioning.booleanTexts);
  return files.filter((file) => partitioning.admits(file, predicate));
}

/** The code that types partition keys is loaded only where there are some. */
async function partitioningOf(
  files: readonly DataFile[],
  options: OpenOptions,
  sample?: DataFile,
): Promise<Partitioning> {
  if (options.partitionTypes === undefined && files.every(({ found }) => found.pairs.length === 0))
    return new Partitioning();
  return (await import('./hive/find-keys.js').catch(notLoaded)).findPartitioning(files, options, sample);
}

/** The file whose footer is read first: one that the filter likely admits, going by the paths alone. */
async function chooseSample(
  files: readonly DataFile[],
  options: OpenOptions,
  filter: unknown,
): Promise<DataFile | undefined> {
  if (filter === undefined) return files[0];
  try {
    return admittedBy(filter, files, await partitioningOf(files, options))[0] ?? files[0];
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
    let described = [file];
    if (summaryOf) {
      await file.load(signal);
      described = await (await import('./summary.js').catch(notLoaded)).filesInSummary(file, summaryOf, context);
    }
    for (const inner of described) {
      held.add(inner);
      const identity = inner.found.identity ?? inner;
      if (!byName.has(identity)) byName.set(identity, inner);
    }
  }
  const files = [...byName.values()];
  for (const [i, file] of files.entries()) file.position = i;
  const sample = await chooseSample(files, options, filter);
  await sample?.load(signal);
  const partitioning = await partitioningOf(files, options, sample);
  const selected = options.loadInitial === false ? [] : admittedBy(filter, files, partitioning);
  await loadAll(selected, options);
  return { files, selection: select(context, partitioning, selected, sample) };
}
