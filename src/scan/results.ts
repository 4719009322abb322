// The batches of a scan as tables.

import type { GroupPlace, Selection } from '../catalog/selection.js';
import { toRecord } from '../decode/footer.js';
import { turnTaker } from '../parallel/turns.js';
import { choose, subjectOf } from '../schema/column-option.js';
import { type Field, isNested } from '../schema/types.js';
import { joinLeafMetadata } from '../table/leaf-metadata.js';
import { Table } from '../table/table.js';
import { Vector } from '../table/vector.js';
import { type Representation, representationOf } from '../values/representation.js';
import { joinSummaries, type Summary } from '../vector/summary.js';
import { numbersSummary, sourceOf, summaryAs } from './column-source.js';
import type { Query } from './query.js';
import { ALL_AT_ONCE, type ScanBatch, STREAMING, scanBatches } from './scan.js';
import { StoredChunk } from './stored-chunk.js';

const DEFAULT_BATCH_ROWS = 65536;
const MAX_NAMED_WRITERS = 3;

function summaryIn(selection: Selection, group: GroupPlace, field: Field): Summary {
  const source = sourceOf(group.file, selection, field);
  if (source.kind === 'numbered') return numbersSummary(group);
  if (source.kind === 'constant') {
    const bound = source.data.nullCount === 0 ? source.data : undefined;
    return bound ? { min: bound, max: bound, nullCount: 0 } : { nullCount: group.numRows };
  }
  const chunk = new StoredChunk(selection.context, group, source.leaves[0], undefined);
  return summaryAs(chunk.summary, chunk.leaf, field);
}

function metadataIn(
  selection: Selection,
  group: GroupPlace,
  field: Field,
): Readonly<Record<string, string>> | undefined {
  const source = sourceOf(group.file, selection, field);
  if (source.kind !== 'stored') return undefined;
  const chunks = source.leaves.map((leaf) => new StoredChunk(selection.context, group, leaf, undefined));
  return joinLeafMetadata(
    source.binding,
    chunks.map(({ entry }) => toRecord(entry.metaData.keyValueMetadata)),
  );
}

/** The row groups of some batches, if those hold them whole. */
function wholeGroups(batches: readonly ScanBatch[]): GroupPlace[] | undefined {
  const groups = [...new Set(batches.map((batch) => batch.group))];
  const missing = batches.reduce(
    (sum, batch) => sum - batch.length,
    groups.reduce((sum, group) => sum + group.numRows, 0),
  );
  return missing === 0 ? groups : undefined;
}

/** Makes what turns a query's batches into tables. `firstRow` is the row of the first among all results, for errors. */
function tableMaker<R>({ selection, fields }: Query): (batches: readonly ScanBatch[], firstRow: number) => Table<R> {
  const { context, metadata, origin, partitioning, schema } = selection;
  const { options, limits } = context;
  const writers = [...new Set(selection.files.map(({ footer }) => footer.writer.label))];
  const writer = (): string =>
    writers.slice(0, MAX_NAMED_WRITERS).join(' or ') + (writers.length > MAX_NAMED_WRITERS ? ' or another writer' : '');
  const representations: Representation[] = fields.map((field) => ({
    ...representationOf(field, field.name === selection.fileNameColumn ? {} : options, limits),
    writer,
  }));
  const trusts = fields.map((field) => choose(options.useStatistics, subjectOf(field)).value ?? true);
  let described: { group: GroupPlace; columns: (Readonly<Record<string, string>> | undefined)[] } | undefined;
  return (batches, firstRow) => {
    const group = batches[0]?.group;
    if (group && described?.group !== group)
      described = { group, columns: fields.map((field) => metadataIn(selection, group, field)) };
    const groups = wholeGroups(batches);
    const vectors = fields.map((field, i) => {
      const summary = (): Summary => {
        if (!groups || isNested(field.type)) return {};
        const parts = groups.map((each) => summaryIn(selection, each, field));
        return joinSummaries(
          field.type,
          parts,
          groups.map((each) => each.numRows),
        );
      };
      const traits = {
        how: representations[i],
        metadata: described?.columns[i],
        summary,
        useStatistics: trusts[i],
        firstRow,
        spellsBooleans: partitioning.booleanTexts.includes(field.name),
      };
      return new Vector(
        field,
        batches.map((batch) => batch.columns[i]),
        traits,
      );
    });
    const numRows = batches.reduce((sum, batch) => sum + batch.length, 0);
    return new Table(vectors, numRows, { metadata, origin, schema: fields === schema.columns ? schema : undefined });
  };
}

export async function readTable<R>(query: Query): Promise<Table<R>> {
  const batches: ScanBatch[] = [];
  for await (const batch of scanBatches(query, ALL_AT_ONCE, query.options.batchRows)) batches.push(batch);
  return tableMaker<R>(query)(batches, 0);
}

export async function* scanTables<R>(query: Query, sizes = STREAMING): AsyncGenerator<Table<R>> {
  const toTable = tableMaker<R>(query);
  let firstRow = 0;
  for await (const batch of scanBatches(query, sizes, query.options.batchRows ?? DEFAULT_BATCH_ROWS)) {
    yield toTable([batch], firstRow);
    firstRow += batch.length;
  }
}

/** Counts a query's rows. It has no columns, so only those of the filter are read, and only where the footer leaves doubt. */
export async function countRows(query: Query): Promise<number> {
  let count = 0;
  for await (const batch of scanBatches(query, STREAMING)) count += batch.length;
  return count;
}

/** The rows of some tables, one at a time. A generator would spend several promises on each. */
export function rowsOf<R>(tables: AsyncGenerator<Table<R>>, signal: AbortSignal | undefined): AsyncIterableIterator<R> {
  async function* blocksOf(): AsyncGenerator<R[]> {
    for await (const table of tables) yield* table.blocks();
  }
  const blocks = blocksOf();
  let [block, at] = [[] as R[], 0];
  const takeTurn = turnTaker();
  let refilling: Promise<boolean> | undefined;
  const refill = async (): Promise<boolean> => {
    try {
      await takeTurn();
      if (signal?.aborted) await blocks.throw(signal.reason);
      const { value, done } = await blocks.next();
      [block, at] = [done ? [] : value, 0];
      return !done;
    } finally {
      refilling = undefined;
    }
  };
  const iterator: AsyncIterableIterator<R> = {
    next() {
      if (!refilling && at < block.length && !signal?.aborted)
        return Promise.resolve({ value: block[at++], done: false });
      refilling ??= Promise.resolve().then(refill);
      return refilling.then((more) => (more ? iterator.next() : { value: undefined, done: true }));
    },
    async return() {
      block = [];
      await blocks.return(undefined);
      return { value: undefined, done: true };
    },
    [Symbol.asyncIterator]: () => iterator,
  };
  return iterator;
}
