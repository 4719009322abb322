// Reads columns of one row group as the dataset's types.

import { type ErrorPlace, locate } from '../base/errors.js';
import { enforceNullSize } from '../base/limits.js';
import type { OpenOptions } from '../catalog/options.js';
import type { GroupPlace, Selection } from '../catalog/selection.js';
import { checkNulls } from '../catalog/selection.js';
import { joinLeaves } from '../decode/projection.js';
import { countRows, type RowRanges } from '../decode/row-ranges.js';
import type { TaskQueue } from '../parallel/queue.js';
import type { Leaf } from '../schema/binding.js';
import { choose } from '../schema/column-option.js';
import { leafSubjects } from '../schema/leaf-subjects.js';
import type { Field } from '../schema/types.js';
import { conform } from '../values/conform.js';
import { type Data, filledBytes, nullWidth, repeatData } from '../vector/data.js';
import { ChunkReader, type LeafSettings } from './chunk-reader.js';
import { type ColumnSource, rowNumbers, sourceOf } from './column-source.js';
import { decodeSmall } from './small-chunks.js';
import { StoredChunk } from './stored-chunk.js';

const FETCH_AHEAD_BYTES = 2 << 20;
const DEFAULT_SETTINGS: LeafSettings = { lazyDictionary: true, eagerPageScanning: true, parallelPages: false };
const SETTINGS = Object.keys(DEFAULT_SETTINGS) as (keyof LeafSettings)[];

function settingsOf(options: OpenOptions, source: ColumnSource & { kind: 'stored' }, leaf: Leaf): LeafSettings {
  if (SETTINGS.every((name) => options[name] === undefined)) return DEFAULT_SETTINGS;
  const [[, subject]] = leafSubjects(source.whole).filter(([each]) => each === leaf);
  const chosen = SETTINGS.map((name) => [name, choose(options[name], subject).value ?? DEFAULT_SETTINGS[name]]);
  return Object.fromEntries(chosen);
}

/** A row group, for one call. */
export class GroupReader {
  readonly #readers = new Map<Leaf, ChunkReader>();
  readonly #sources = new Map<Field, ColumnSource>();

  constructor(
    private readonly selection: Selection,
    readonly group: GroupPlace,
    private readonly queue: TaskQueue,
    private readonly mayUseIndex: boolean,
  ) {}

  get place(): ErrorPlace {
    return { file: this.group.file.name, rowGroup: this.group.index };
  }

  /** Where a top-level field comes from. */
  source(field: Field): ColumnSource {
    const source = this.#sources.get(field) ?? sourceOf(this.group.file, this.selection, field);
    this.#sources.set(field, source);
    return source;
  }

  /** The readers of the leaves that a top-level field needs. */
  readers(field: Field): ChunkReader[] {
    const source = this.source(field);
    if (source.kind !== 'stored') return [];
    const { context } = this.selection;
    return source.leaves.map((leaf) => {
      let reader = this.#readers.get(leaf);
      if (!reader) {
        const chunk = new StoredChunk(context, this.group, leaf, this.queue.signal);
        reader = new ChunkReader(chunk, settingsOf(context.options, source, leaf), this.queue, this.mayUseIndex);
        this.#readers.set(leaf, reader);
      }
      return reader;
    });
  }

  /** The chunks that some fields need, each once. */
  chunks(fields: readonly Field[]): ChunkReader[] {
    return [...new Set(fields.flatMap((field) => this.readers(field)))];
  }

  /** Where a round trip costs more than the bytes do, fetches the chunks of some fields together, needed or not. */
  async fetchAhead(fields: readonly Field[]): Promise<void> {
    const chunks = this.chunks(fields).map(({ chunk }) => chunk);
    const size = chunks.reduce((sum, { entry }) => sum + entry.metaData.totalCompressedSize, 0);
    if (size > FETCH_AHEAD_BYTES || !(await this.group.file.source(this.queue.signal)).remote) return;
    await Promise.all(chunks.map((chunk) => chunk.located(() => chunk.fetchWhole())));
  }

  /** Some rows of top-level fields. */
  async read(fields: readonly Field[], rows: RowRanges): Promise<Data[]> {
    const readers = this.chunks(fields);
    const whole = countRows(rows) === this.group.numRows;
    const small = new Set(readers.filter((reader) => whole && reader.isSmall));
    const others = readers.filter((reader) => !small.has(reader));
    const [leafArrays, ...rest] = await Promise.all([
      decodeSmall([...small], this.queue),
      ...others.map((reader) => reader.read(rows)),
    ]);
    for (const [i, reader] of others.entries()) leafArrays.set(reader, rest[i]);
    return fields.map((field) =>
      this.#join(
        field,
        this.readers(field).map((reader) => reader.chunk.inGregorian(leafArrays.get(reader) as Data)),
        rows,
      ),
    );
  }

  #join(field: Field, leafArrays: readonly Data[], rows: RowRanges): Data {
    const source = this.source(field);
    if (source.kind === 'numbered') return rowNumbers(this.group.firstRow, rows);
    const { size } = this.group.file.footer;
    const { limits, options } = this.selection.context;
    try {
      let data: Data;
      // The nulls that stand for what a file lacks must be in proportion to its size, as stored ones are.
      if (source.kind === 'constant') {
        if (source.data.nullCount > 0) enforceNullSize(limits, countRows(rows) * nullWidth(field.type), size);
        data = repeatData(field.type, source.data, countRows(rows));
      } else {
        data = joinLeaves(source.binding, leafArrays);
        const from = source.binding.field;
        if (from !== field) {
          enforceNullSize(limits, filledBytes(data, from.type, field.type), size);
          data = conform(data, from, field, rows[0], true);
        }
      }
      if (options.schema) checkNulls(field, data, rows);
      return data;
    } catch (error) {
      throw locate(error, { ...this.place, column: field.name });
    }
  }
}
