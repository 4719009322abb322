// Expands dictionaries on several threads within one synchronous call. Most of the cost is in touching fresh memory,
// which threads do side by side.
import { workerThreads } from '#parallel-platform';
import { type Data, makeData } from '../vector/data.js';
import { type FlattenTask, runFlatten } from './flatten-task.js';

/** A shorter chunk is done before a worker has received it. */
const MIN_SHARED_VALUES = 32768;
/** A worker that has not answered by then is left behind. */
const PATIENCE_MILLISECONDS = 250;

/** The tasks' data, expanded where running workers made that worth doing here. The rest is returned as it is. */
export function flattenTogether(tasks: readonly FlattenTask[], threads: number | undefined): Data[] {
  const results = tasks.map(({ data }) => data);
  const workers = workerThreads(threads);
  const waiting = [...tasks.keys()].filter((i) => results[i].dictionary && results[i].length >= MIN_SHARED_VALUES);
  if (workers.length === 0 || waiting.length < 2) return results;
  const given = new Map<number, { undo?: () => boolean }>();
  const keep = (i: number, result: unknown): void => {
    const { length, validity, nullCount } = tasks[i].data;
    if (result) results[i] = makeData(length, { ...(result as Data), validity, nullCount });
  };
  const takeBack = (): number | undefined => [...given].findLast(([i, { undo }]) => undo?.() && given.delete(i))?.[0];
  for (let deadline = Infinity; (waiting.length > 0 || given.size > 0) && performance.now() < deadline; ) {
    const own = waiting.shift() ?? takeBack();
    for (const worker of workers) {
      worker.collect();
      while (worker.hasRoom && waiting.length > 0) {
        const i = waiting.shift() as number;
        const entry: { undo?: () => boolean } = {};
        given.set(i, entry);
        entry.undo = worker.give(tasks[i], (outcome) => given.delete(i) && keep(i, outcome?.result));
      }
    }
    if (own !== undefined) keep(own, runFlatten(tasks[own]));
    deadline = own === undefined ? Math.min(deadline, performance.now() + PATIENCE_MILLISECONDS) : Infinity;
  }
  given.clear();
  return results;
}
