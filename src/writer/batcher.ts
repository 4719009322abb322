// Turns data of every form into batches of one schema.

import { locate, ParquetError } from '../base/errors.js';
import { turnTaker } from '../parallel/turns.js';
import { Schema } from '../schema/schema.js';
import { childrenOf, type DataType, type Field } from '../schema/types.js';
import { batchesOf } from '../table/batches.js';
import { type NamedColumns, toVectors, typingOf } from '../table/columns.js';
import { Vector } from '../table/vector.js';
import { loadBsonFor } from '../values/bson/library.js';
import type { Declared } from '../values/build/declared.js';
import { keysAdvice } from '../values/build/guess.js';
import { Inference } from '../values/build/infer.js';
import { RowsBuilder, recordOf, type Typing } from '../values/build/rows.js';
import type { Batch } from '../vector/data.js';
import { Extension, extended } from './extension.js';
import { checkGeometries, checkSpace } from './geospatial-check.js';
import { rowOf, sliceColumns, takeGoodParts } from './good-parts.js';
import { isAboutRow, type Leniency } from './leniency.js';
import { buildOptimistically } from './optimistic-rows.js';
import type { SizeLimit } from './row-groups.js';
import { SAMPLE_ROWS, Sample } from './sample.js';

/**
 * Whose memory batches are in: ours; a scan's, in buffers that the next batches share; the user's, until the call
 * resolves; or the user's, until the write is over.
 */
export type Memory = 'own' | 'scanned' | 'borrowed' | 'lent';

/** Where the batches go. */
export interface BatchSink {
  /** Called before any batch, and with `extraKeys: 'add'` again before the first of each wider schema. It may change the types that were inferred. */
  start(typing: Typing): Promise<Typing>;
  /** How much it takes before it would write. */
  readonly limit: SizeLimit;
  /** `vectors` are those that the batches came from, if they did. */
  accept(batches: Iterable<Batch>, memory: Memory, vectors?: readonly Vector[]): Promise<void>;
}

/** Small enough that a batch's buffers are reused by the allocator rather than mapped afresh. */
const BATCH: SizeLimit = { rows: 65536, bytes: 8 << 20 };

export class Batcher {
  /** The rows that have come so far, including any that were left out. */
  #count = 0;
  #typing: Typing | undefined;
  #builder: RowsBuilder | undefined;
  #limit = BATCH;
  readonly #inference: Inference;
  /** The rows that wait until the schema is fixed, or is widened by `#extension`. */
  #sample: Sample | undefined = new Sample();
  #extension: Extension | undefined;
  readonly #addedKeys = { keys: 0 };
  /** Set while the rows of a sample are built, for which the schema is as wide as it gets. */
  #isReplaying = false;
  /** The errors of rows that were refused before their turn to be built, by index. */
  readonly #refused = new Map<number, unknown>();
  /** Whether a row that is refused may not be the end. */
  readonly #isLenient: boolean;
  readonly #takeTurn = turnTaker();

  constructor(
    readonly declared: Declared,
    readonly leniency: Leniency,
    private readonly sink: BatchSink,
    private readonly signal: AbortSignal,
  ) {
    this.#inference = new Inference(declared);
    this.#isLenient = leniency.skips || leniency.adds;
  }

  get count(): number {
    return this.#count;
  }

  #warnOfKeys({ sparse }: Inference): void {
    for (const { path, names } of sparse) {
      const reason = `the objects have ${names.length} different keys, and each has few of them. Every key becomes a column.`;
      this.leniency.warn('SPARSE_KEYS', `${reason} ${keysAdvice(path)}`, { column: path });
    }
  }

  /** Starts the sink on a schema, and then builds the rows that have waited for it. */
  async #fix(found: Typing): Promise<Typing> {
    const names = found.fields.map((field) => field.name);
    const column =
      names.length === new Set(names).size ? undefined : names.find((name, i) => names.indexOf(name) !== i);
    if (column !== undefined)
      throw new ParquetError('SCHEMA', 'several columns have this name. Rename one.', { column });
    const { fields, inferred } = await this.sink.start(found);
    await loadBsonFor(fields);
    // The stored form may be stricter than the data's own, as in a map's keys.
    const schema = Schema.fromFields(fields);
    this.leniency.check(schema);
    this.#typing = { ...found, fields: schema.columns, inferred, undeclared: found.inferred, rules: this.leniency };
    this.#builder = undefined;
    await this.#replay();
    return this.#typing;
  }

  async #replay(): Promise<void> {
    const rows = this.#sample?.rows ?? [];
    [this.#sample, this.#extension] = [undefined, undefined];
    this.#count -= rows.length;
    this.#isReplaying = true;
    await this.rows(rows, true);
    this.#isReplaying = false;
  }

  /** Goes on with a struct of wider columns. Those that `isGuessed` accepts were inferred from JavaScript values. */
  async #widen(wider: DataType, isGuessed: (name: string) => boolean): Promise<void> {
    const typing = this.#typing as Typing;
    const fields = childrenOf(wider);
    if (fields === typing.fields) return this.#replay();
    await this.#flushBuilder();
    const known = new Set(typing.fields.filter(({ type }) => type.kind !== 'null').map(({ name }) => name));
    const added = fields.map(({ name }) => name).filter((name) => !known.has(name) && isGuessed(name));
    await this.#fix({ ...typing, fields, inferred: new Set([...(typing.undeclared ?? []), ...added]) });
  }

  /** Fixes the schema on what is known so far. */
  async fix(): Promise<Typing> {
    if (this.#extension) await this.#widen(this.#extension.wider, () => true);
    if (this.#typing) return this.#typing;
    this.#warnOfKeys(this.#inference);
    return this.#fix(this.declared.whole ?? this.declared.resolveRows(this.#inference.fields()));
  }

  #startBatch(expected: number): RowsBuilder {
    const { limit } = this.sink;
    this.#limit = { rows: Math.min(limit.rows, BATCH.rows), bytes: Math.min(limit.bytes, BATCH.bytes) };
    this.#builder ??= new RowsBuilder(this.#typing as Typing);
    if (expected > 0) this.#builder.expect(Math.min(expected, this.#limit.rows), this.#limit.bytes);
    return this.#builder;
  }

  /** Takes a row as it is now. If that gives a promise, nothing more may be passed until it resolves. */
  row(row: unknown): Promise<unknown> | undefined {
    if (this.#sample) return this.#sampleRow(this.#sample, row);
    const builder = this.#builder?.length ? this.#builder : this.#startBatch(0);
    if (this.#isLenient) return this.#tryRow(builder, row);
    builder.push(row, this.#count++);
    return builder.fills(this.#limit) ? this.#flushAndYield() : undefined;
  }

  #tryRow(builder: RowsBuilder, row: unknown): Promise<unknown> | undefined {
    const [{ leniency }, index] = [this, this.#count++];
    leniency.hasDrifted = false;
    try {
      if (this.#refused.size > 0 && this.#refused.has(index)) throw this.#refused.get(index);
      builder.push(row, index);
    } catch (error) {
      builder.undo();
      this.#refused.delete(index);
      if (!leniency.adds || !leniency.hasDrifted || this.#isReplaying)
        return leniency.refuse(error, row) ?? this.#takeTurn();
      // The rows that follow are likely to have more that is new, which then takes just one change of files.
      this.#count--;
      this.#sample = new Sample();
      this.#extension = Extension.of((this.#typing as Typing).fields, this.declared, this.#addedKeys);
      return this.#sampleRow(this.#sample, row);
    }
    return builder.fills(this.#limit) ? this.#flushAndYield() : undefined;
  }

  /** Lets a row tell of the types, and gives the object that has its columns. */
  #look(row: unknown, index: number): unknown {
    try {
      if (!this.#extension) return this.declared.isWhole ? row : this.#inference.addRow(row, index);
      const { sampledWith } = this.#typing as Typing;
      const record = sampledWith ? recordOf(row, index, sampledWith, false) : row;
      this.#extension.add(record);
      return record;
    } catch (error) {
      if (!this.leniency.skips || !isAboutRow(error)) throw locate(error, { row: index });
      this.#refused.set(index, locate(error, { row: index }));
      return row;
    }
  }

  #sampleRow(sample: Sample, row: unknown): Promise<unknown> | undefined {
    const index = this.#count++;
    sample.add(this.#look(row, index), this.#extension ? undefined : this.declared.names);
    if (sample.isEndless && this.leniency.skips && !this.leniency.drops && !this.declared.isWhole) {
      this.#refused.set(
        index,
        new ParquetError('VALUE', 'the row holds itself. Leave out what refers back.', { row: index }),
      );
    } else if (sample.isEndless) return this.fix();
    const isSettled = this.#extension !== undefined || !this.#inference.open;
    const enough = sample.rows.length >= Math.min(SAMPLE_ROWS, this.sink.limit.rows) && isSettled;
    return (this.declared.isWhole && !this.#extension) || sample.isFull || enough ? this.fix() : undefined;
  }

  /** Converts all the rows of an array by the types that its first ones imply, and tells whether those held. */
  async #takeOptimistically(rows: readonly unknown[]): Promise<boolean> {
    // A key that would be dropped from the first rows' types is one of the array's own.
    const rules = this.leniency.drops || this.leniency.adds ? undefined : this.leniency;
    const built = rules && (await buildOptimistically(rows, this.declared, rules, BATCH, this.signal));
    if (!built) return false;
    this.#warnOfKeys(built.inference);
    // The sink may have chosen other types, for which the rows are converted again.
    if ((await this.#fix(built.typing)).inferred.size !== built.typing.inferred.size) return false;
    this.#count = rows.length;
    await this.sink.accept(built.batches, 'own');
    return true;
  }

  /** Takes an array of rows. With `last`, no other data is to come, so they need not be kept as a sample. */
  async rows(rows: readonly unknown[], last: boolean): Promise<void> {
    const { isWhole } = this.declared;
    if (!this.#typing && this.#count === 0 && !isWhole && (await this.#takeOptimistically(rows))) return;
    if (!this.#typing && ((last && rows.length > 0) || rows.length >= SAMPLE_ROWS || isWhole)) {
      for (let i = 0; i < rows.length && !isWhole; i++) {
        this.#look(rows[i], this.#count + i);
        if ((i + 1) % SAMPLE_ROWS === 0) await this.#yield();
      }
      await this.fix();
    }
    let done = 0;
    for (; done < rows.length && (this.#sample || this.#isLenient); done++) {
      const pending = this.row(rows[done]);
      if (pending) await pending;
    }
    while (done < rows.length) {
      const [start, left] = [done, rows.length - done];
      const builder = this.#builder?.length ? this.#builder : this.#startBatch(last || left >= BATCH.rows ? left : 0);
      done = builder.pushAll(rows, start, this.#count - start, this.#limit);
      this.#count += done - start;
      if (builder.fills(this.#limit)) await this.#flushAndYield();
    }
  }

  /** The typing for some columns, which they fix or widen if they can. */
  async #typingFor(named: NamedColumns): Promise<Typing> {
    const { declared, leniency } = this;
    if (!this.#typing) {
      const found = typingOf(named, declared, this.#inference, leniency.skips);
      this.#warnOfKeys(this.#inference);
      await this.#fix(found);
    }
    const isGuessed = (name: string): boolean => !(named.columns.get(name) instanceof Vector);
    if (leniency.adds) {
      const extension = Extension.of((this.#typing as Typing).fields, declared, this.#addedKeys);
      const typed: Field[] = [];
      for (const [name, values] of named.columns) {
        if (values instanceof Vector) typed.push({ ...values.field, name });
        else for (let i = 0; i < values.length; i++) extension.add({ [name]: values[i] });
      }
      await this.#widen(extended(extension.wider, { kind: 'struct', fields: typed }), isGuessed);
    }
    return this.#typing as Typing;
  }

  async columns(named: NamedColumns, memory: Memory): Promise<void> {
    await this.flush();
    const [typing, first] = [await this.#typingFor(named), this.#count];
    const take = (start: number, end: number): Promise<void> => {
      const vectors = toVectors(sliceColumns(named, start, end), typing, first + start);
      for (const vector of vectors) {
        const [{ name, type }, given] = [vector.field, named.columns.get(vector.field.name)];
        if (given instanceof Vector && !this.declared.has(name))
          checkSpace(type, given.type, { column: name, row: first });
        checkGeometries(vector, first + start);
      }
      this.#count = first + end;
      return this.sink.accept(batchesOf(vectors, end - start), memory, vectors);
    };
    if (!this.leniency.skips) await take(0, named.length);
    else await takeGoodParts(0, named.length, take, (error, row) => this.leniency.refuse(error, rowOf(named, row)));
    this.#count = first + named.length;
    await this.#yield();
  }

  async #flushBuilder(): Promise<void> {
    if (this.#builder?.length) await this.sink.accept([this.#builder.finish()], 'own');
  }

  /** Passes on the rows that are held back. */
  async flush(): Promise<void> {
    if (this.#sample?.rows.length) await this.fix();
    await this.#flushBuilder();
  }

  async #flushAndYield(): Promise<void> {
    await this.flush();
    await this.#yield();
  }

  /** A source that never waits would otherwise keep timers, and so an abort, from running. */
  async #yield(): Promise<void> {
    await this.#takeTurn();
    this.signal.throwIfAborted();
  }
}
