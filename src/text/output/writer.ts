// Tables as text, in blocks that threads share and that are passed on in order.
import { fromRow } from '../../base/errors.js';
import type { Warn } from '../../base/warnings.js';
import { counted } from '../../base/wording.js';
import type { TaskQueue } from '../../parallel/queue.js';
import { turnTaker } from '../../parallel/turns.js';
import { markReleasable } from '../../storage/release.js';
import { rangesOf } from '../../table/batches.js';
import type { Table } from '../../table/table.js';
import { represented } from '../../table/vector.js';
import { printBlock, textPrinter } from '../../text-blocks/print.js';
import type { PrintedBlock } from '../../text-blocks/tasks.js';
import { plainSize } from '../../vector/data.js';
import { BlockWriter } from './block.js';
import type { RowFormat } from './format.js';

/** The cells of a block, whose text then stays in the processor's cache. */
const BLOCK_CELLS = 1 << 16;
const MIN_BLOCK_ROWS = 256;
/** Text is about this many times the work of its values' bytes. */
const COST_FACTOR = 4;
const MAX_PENDING_BYTES = 32 << 20;

export class TextWriter {
  /** The rows that have been passed on. */
  numRows = 0;
  #taken = 0;
  #hasHead = false;
  readonly #tally = { guarded: 0 };
  readonly #pending: { block: Promise<PrintedBlock>; rows: number; size: number }[] = [];
  readonly #takeTurn = turnTaker();

  constructor(
    private readonly format: RowFormat,
    private readonly queue: TaskQueue,
    private readonly write: (bytes: Uint8Array) => Promise<void>,
  ) {}

  #start(writer: BlockWriter, start: number, end: number): { block: Promise<PrintedBlock>; size: number } {
    // One row may be of any size, and is made under the limits on that.
    if (!this.format.isFast || end - start === 1 || !textPrinter()) {
      const block = writer.withCare(start, end);
      return { block: Promise.resolve(block), size: block.bytes.length };
    }
    const tally = { guarded: 0 };
    const task = writer.taskFor(start, end, tally);
    const size = plainSize(task.data);
    const block = this.queue
      .run({ cost: COST_FACTOR * size, task, run: () => printBlock(task) })
      .then((printed) =>
        printed
          ? { bytes: markReleasable(printed.bytes), guarded: printed.guarded + tally.guarded }
          : writer.withCare(start, end),
      );
    block.catch(() => {});
    return { block, size };
  }

  async #passOn(): Promise<void> {
    const [{ block, rows }] = this.#pending.splice(0, 1);
    const { bytes, guarded } = await block;
    if (this.numRows === 0 && this.format.opening) bytes[0] = this.format.opening.charCodeAt(0);
    this.#tally.guarded += guarded;
    this.numRows += rows;
    await this.write(bytes);
  }

  get #isFull(): boolean {
    const pending = this.#pending;
    return (
      pending.length > 5 * this.queue.width || pending.reduce((sum, { size }) => sum + size, 0) > MAX_PENDING_BYTES
    );
  }

  /** Takes a table, whose memory must stay as it is until {@link flush} or {@link finish}. */
  async add(table: Table): Promise<void> {
    const head = this.#hasHead ? '' : this.format.head(table.columnNames, this.#tally);
    this.#hasHead = true;
    if (head !== '') await this.write(Buffer.from(head));
    const [vectors, firstRow] = [table.vectors.map((vector) => represented(vector)), this.#taken];
    const writer = new BlockWriter(this.format, vectors, firstRow);
    const ranges = rangesOf(
      vectors,
      table.numRows,
      Math.max(Math.ceil(BLOCK_CELLS / (vectors.length || 1)), MIN_BLOCK_ROWS),
      'text',
    );
    this.#taken += table.numRows;
    for (;;) {
      const { value, done } = fromRow(firstRow, () => ranges.next());
      if (done) return;
      this.#pending.push({ ...this.#start(writer, ...value), rows: value[1] - value[0] });
      while (this.#isFull) await this.#passOn();
      await this.#takeTurn();
      this.queue.signal.throwIfAborted();
    }
  }

  async flush(): Promise<void> {
    while (this.#pending.length > 0) await this.#passOn();
  }

  async finish(warn: Warn): Promise<void> {
    await this.flush();
    const tail = this.format.tail(this.numRows);
    if (tail !== '') await this.write(Buffer.from(tail));
    if (this.#tally.guarded === 0) return;
    const cells = `${counted(this.#tally.guarded, 'cell')} that a spreadsheet would run as a formula`;
    warn('FORMULA', `put a ' before ${cells}. \`allowFormulas: true\` leaves it out.`, {});
  }
}
