// The worker threads, which all calls share.

import type { MessagePort, Worker } from 'node:worker_threads';
import { Stage } from './staging.js';
import {
  type Answer,
  type Assignment,
  type Demand,
  type Envelope,
  enclose,
  type Report,
  type Task,
  type Thread,
} from './threads.js';

/** The tasks that a worker holds: enough to stay busy while the main thread does one of its own. */
const SLOTS = 3;
/** Past this, memory bandwidth limits the work, and each thread still costs about 15 MB. */
const MAX_AUTOMATIC_THREADS = 8;
const IDLE_MILLISECONDS = 10_000;
/** A column of a whole row group, of the default size, is staged in less. */
const MAX_KEPT_STAGE_BYTES = 256 << 20;
/** After this many workers have died, no more are started. */
const MAX_DEATHS = 3;

const pool: WorkerThread[] = [];
let deaths = 0;

class WorkerThread implements Thread {
  readonly #threads = process.getBuiltinModule('node:worker_threads');
  readonly #claims = new Int32Array(new SharedArrayBuffer(4 * SLOTS));
  readonly #reports = new Array<Report | undefined>(SLOTS).fill(undefined);
  readonly #stages = Array.from({ length: SLOTS }, () => new Stage());
  readonly #worker: Worker;
  readonly #port: MessagePort;
  readonly #idle: NodeJS.Timeout;
  #lastId = 0;
  #ended = false;
  /** An idle thread collects no garbage, so one that holds much gives it back only by ending. */
  #isSwollen = false;

  constructor(script: URL) {
    const { port1, port2 } = new this.#threads.MessageChannel();
    this.#port = port1;
    try {
      // Flags and preloaded modules are for the user's program, not for this one.
      this.#worker = new this.#threads.Worker(script, {
        execArgv: [],
        env: {},
        // It prints nothing, and piping its output takes half of the time that this call does.
        stdout: true,
        stderr: true,
        // Tasks make few objects, and each collection of those frees the buffers that died with them.
        resourceLimits: { maxYoungGenerationSizeMb: 4 },
        workerData: { port: port2, claims: this.#claims },
        transferList: [port2],
      });
    } catch (error) {
      port1.close();
      throw error;
    }
    this.#idle = setTimeout(() => this.#busy || this.#end(), IDLE_MILLISECONDS).unref();
    const die = (): void => {
      if (!this.#ended) deaths++;
      this.#end();
    };
    this.#worker.on('error', die).on('exit', die).unref();
    port1
      .on('message', ([answer]: Envelope<Answer>) => this.#receive(answer))
      .on('messageerror', die)
      .unref();
  }

  get #busy(): boolean {
    return this.#reports.some((report) => report !== undefined);
  }

  get hasRoom(): boolean {
    return !this.#ended && this.#reports.includes(undefined);
  }

  give(task: Task, report: Report): () => boolean {
    const slot = this.#reports.indexOf(undefined);
    const id = (this.#lastId % 2 ** 30) + 1;
    this.#lastId = id;
    try {
      const assignment: Assignment = { id, slot, task: this.#stages[slot].put(task) };
      Atomics.store(this.#claims, slot, id);
      this.#port.postMessage(enclose(assignment));
    } catch {
      // There is no memory to share it in.
      report();
      return () => false;
    }
    this.#reports[slot] = report;
    this.#worker.ref();
    return () => {
      if (this.#ended || Atomics.compareExchange(this.#claims, slot, id, 0) !== id) return false;
      this.#free(slot);
      return true;
    };
  }

  collect(): void {
    while (this.#busy) {
      const received = this.#threads.receiveMessageOnPort(this.#port);
      if (!received) return;
      const [answer]: Envelope<Answer> = received.message;
      this.#receive(answer);
    }
  }

  #free(slot: number): void {
    this.#reports[slot] = undefined;
    if (this.#busy || this.#ended) return;
    this.#worker.unref();
    if (this.#isSwollen || this.#stages.some(({ size }) => size > MAX_KEPT_STAGE_BYTES)) this.#end();
    else this.#idle.refresh();
  }

  #receive({ slot, outcome, isSwollen = false }: Answer): void {
    this.#isSwollen ||= isSwollen;
    const report = this.#reports[slot];
    this.#free(slot);
    report?.(outcome);
  }

  #end(): void {
    if (this.#ended) return;
    this.#ended = true;
    pool.splice(pool.indexOf(this), 1);
    clearTimeout(this.#idle);
    this.#port.close();
    void this.#worker.terminate();
    for (let slot = 0; slot < SLOTS; slot++) this.#receive({ slot });
  }
}

function startWorker(): void {
  try {
    // A bundle has no such file beside it, and may have no `import.meta`.
    const script = new URL('herringbone-worker.cjs', import.meta.url);
    process.getBuiltinModule('node:fs').accessSync(script);
    pool.push(new WorkerThread(script));
  } catch {
    deaths = MAX_DEATHS;
  }
}

/** A worker takes some 40 ms to start, in which the main thread gets through about this much by itself. */
const START_BYTES = 24 << 20;
/**
 * On two cores a worker's start takes its time from V8's own threads, which compile and collect garbage. A process's
 * first read gains by it from about this size. One that reads again is taken to go on.
 */
const FIRST_READ_BYTES = 128 << 20;

let automatic: number | undefined;
let firstRead: Demand | undefined;

function repaysStart(demand: Demand, isAutomatic: boolean): boolean {
  if (demand.bytes < START_BYTES) return false;
  if (!demand.isLight || !isAutomatic || automatic !== 2) return true;
  firstRead ??= demand;
  return demand !== firstRead || demand.bytes >= FIRST_READ_BYTES;
}

/** The workers that a call on `threads` threads may use. Those that are missing are started, if its demand repays that. */
export function workerThreads(threads: number | undefined, demand?: Demand): readonly Thread[] {
  if ((demand?.bytes ?? 0) < START_BYTES && pool.length === 0) return pool;
  automatic ??= Math.min(process.getBuiltinModule('node:os').availableParallelism(), MAX_AUTOMATIC_THREADS);
  const wanted = (threads ?? automatic) - 1;
  const start = demand !== undefined && repaysStart(demand, threads === undefined);
  while (start && pool.length < wanted && deaths < MAX_DEATHS) startWorker();
  return pool.slice(0, wanted);
}
