// What the task queue needs of a worker thread.
import type { EncodeTask } from '../encode/chunk.js';
import type { TextTask } from '../text-blocks/tasks.js';
import type { DecodeTask } from './decode-task.js';
import type { FlattenTask } from './flatten-task.js';

/** Work as plain data. */
export type Task = DecodeTask | EncodeTask | FlattenTask | TextTask;

/** Called with a task's result, or without one if the thread could not do it. */
export type Report = (outcome?: { result: unknown }) => void;

/** The work of one call, as far as it is known. */
export interface Demand {
  bytes: number;
  /** Whether the bytes are only decoded, which is less work than encoding them. */
  readonly isLight: boolean;
}

export interface Thread {
  /** Whether it can be given another task. */
  readonly hasRoom: boolean;
  /**
   * Gives it a task, or reports at once that it cannot take it. The function returned takes the task back, unless the
   * thread has begun it.
   */
  give(task: Task, report: Report): () => boolean;
  /** Reports the tasks that it has finished, without waiting for a turn of the event loop. */
  collect(): void;
}

/** What the main thread sends. A task is claimed by swapping its `id` in its slot for 0. */
export interface Assignment {
  readonly id: number;
  readonly slot: number;
  readonly task: Task;
}

/** What a worker answers. */
export interface Answer {
  readonly slot: number;
  /** Whether the worker has had to use far more memory than ordinary pages take. */
  readonly isSwollen?: boolean;
  readonly outcome?: { result: unknown };
}

/** A message between threads. Deno visits every element of a message's typed arrays to look for ports, but does not look in a set. */
export type Envelope<Message> = ReadonlySet<Message>;
export const enclose = <Message>(message: Message): Envelope<Message> => new Set([message]);
