import type { CallOptions } from '../base/options.js';
import type { Warn } from '../base/warnings.js';
import { compileFilter } from '../filter/predicate.js';
import { Serial } from '../parallel/ahead.js';
import { checkColumnNames } from '../schema/column-option.js';
import { subjectNames } from '../schema/leaf-subjects.js';
import { resolvePath } from '../schema/paths.js';
import { closedError } from '../storage/source.js';
import { loadBsonFor } from '../values/bson/library.js';
import { addedColumns } from './added-columns.js';
import { discover } from './discover.js';
import { DataFile, loadAll, type ReadContext, readContext } from './file.js';
import type { FoundFile } from './found-file.js';
import { gather } from './gather.js';
import { OPEN_COLUMN_OPTIONS, type OpenOptions, type ScanOptions } from './options.js';
import type { Selection } from './selection.js';
import { select } from './selection.js';

/** Refuses a name in a per-column option that is neither the dataset's nor added by the scan that comes with the opening. */
function checkOptionNames(options: OpenOptions & ScanOptions, selection: Selection): void {
  checkColumnNames(options, OPEN_COLUMN_OPTIONS, () => [
    ...subjectNames(selection.schema.bindings),
    ...addedColumns(options, selection).map(({ name }) => name),
  ]);
}

/** Gathers files. A name that those which the filter admits do not have is looked for in the rest. */
async function gatherFor(
  found: readonly DataFile[],
  context: ReadContext,
  filter: unknown,
  held: Set<DataFile>,
): Promise<{ files: DataFile[]; selection: Selection }> {
  const { files, selection } = await gather(found, context, filter, held);
  const options: OpenOptions & ScanOptions = context.options;
  if (filter === undefined || options.schema || options.loadInitial === false) return { files, selection };
  try {
    const columns = [...selection.schema.columns, ...addedColumns(options, selection)];
    compileFilter(filter, columns, false, selection.partitioning.booleanTexts);
    for (const path of options.columns ?? []) resolvePath(columns, path, true, 'columns');
    checkOptionNames(options, selection);
    return { files, selection };
  } catch {
    // If the name is nowhere, the scan fails in the same way.
    await loadAll(files, options);
    return { files, selection: select(context, selection.partitioning, files, undefined) };
  }
}

/** The files of a dataset, and which of them are selected. */
export class Catalog {
  #selection: Selection;
  #closed = false;
  readonly #appends = new Serial();

  private constructor(
    readonly files: readonly DataFile[],
    /** Every file that may hold something open, summaries included. */
    private readonly held: Iterable<DataFile>,
    selection: Selection,
  ) {
    this.#selection = selection;
  }

  /** Finds a source's files and selects them: none without `loadInitial`, and else those whose paths `filter` admits. */
  static open(source: unknown, options: OpenOptions, filter?: unknown): Promise<Catalog> {
    return Catalog.#load((keep, warn) => discover(source, { ...options, warn }, keep), options, filter);
  }

  /** Selects files that have been found already. */
  static of(found: readonly FoundFile[], options: OpenOptions): Promise<Catalog> {
    const find = async (keep: (file: FoundFile) => void): Promise<readonly FoundFile[]> => {
      for (const file of found) keep(file);
      return found;
    };
    return Catalog.#load(find, options, undefined);
  }

  static async #load(
    find: (keep: (file: FoundFile) => void, warn: Warn) => Promise<readonly FoundFile[]>,
    options: OpenOptions,
    filter: unknown,
  ): Promise<Catalog> {
    const { signal } = options;
    signal?.throwIfAborted();
    const context = readContext(options);
    const byFound = new Map<FoundFile, DataFile>();
    const held = new Set<DataFile>();
    try {
      const found = await find((file) => {
        byFound.set(file, new DataFile(file, context));
        held.add(byFound.get(file) as DataFile);
      }, context.warn);
      const opened = found.map((file) => byFound.get(file) as DataFile);
      const { files, selection } = await gatherFor(opened, context, filter, held);
      checkOptionNames(options, selection);
      await loadBsonFor(selection.schema.columns);
      signal?.throwIfAborted();
      return new Catalog(files, held, selection);
    } catch (error) {
      await Promise.allSettled([...held].map((file) => file.close()));
      throw error;
    }
  }

  /** What is selected. It can be looked at after `close`. */
  get selection(): Selection {
    return this.#selection;
  }

  /** What is selected, for reading. */
  get readable(): Selection {
    if (this.#closed) throw closedError();
    return this.#selection;
  }

  /** Selects more files, all or none, and tells how many row groups that adds. */
  add(wanted: readonly DataFile[], call: CallOptions): Promise<number> {
    return this.#appends.run(async () => {
      const { context, partitioning, files, groups } = this.readable;
      const had = new Set(files);
      const added = wanted.filter((file) => !had.has(file));
      call.signal?.throwIfAborted();
      if (added.length === 0) return 0;
      await loadAll(added, call);
      const selection = select(context, partitioning, [...files, ...added], undefined);
      await loadBsonFor(selection.schema.columns);
      this.#selection = selection;
      return selection.groups.length - groups.length;
    });
  }

  /** Closes every file, and then throws the first failure if there was one. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const outcome of await Promise.allSettled([...this.held].map((file) => file.close()))) {
      if (outcome.status === 'rejected') throw outcome.reason;
    }
  }
}
