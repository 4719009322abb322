// Rows at random: each set of so many is equally likely, and they keep their order.
import { createHash, randomBytes } from 'node:crypto';
import type { Dataset } from '../../dataset/dataset.js';
import type { Table } from '../../table/table.js';
import type { Batch } from '../../vector/data.js';
import type { Call } from '../call.js';
import { scanOptionsOf } from '../sources.js';
import { pickRows, tableLike } from './batches.js';

/** Gives a whole number below a limit. */
export type Random = (limit: number) => number;

/** Rows are fetched this many at a time. */
const TAKEN_ROWS = 65536;

/** Chris Doty-Humphrey's generator sfc32, since `Math.random` takes no seed. */
export function randomOf(seed: number | undefined): Random {
  const bytes = seed === undefined ? randomBytes(16) : createHash('sha256').update(String(seed)).digest();
  const state = Int32Array.from([0, 4, 8, 12], (at) => bytes.readInt32LE(at));
  const word = (): number => {
    const sum = state[0] + state[1] + state[3]++;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return sum >>> 0;
  };
  return (limit) => Math.floor((((word() >>> 11) * 2 ** 32 + word()) / 2 ** 53) * limit);
}

/** `count` different numbers below `total`, in ascending order. */
export function* choosePlaces(total: number, count: number, random: Random): Generator<number> {
  if (count > total / 16) {
    for (let place = 0, left = count; place < total; place++) {
      if (random(total - place) >= left) continue;
      left--;
      yield place;
    }
    return;
  }
  // Few are drawn twice, and those are drawn again.
  const places = new Float64Array(count);
  for (let distinct = 0; distinct < count; ) {
    for (let i = distinct; i < count; i++) places[i] = random(total);
    distinct = 0;
    for (const place of places.sort()) if (distinct === 0 || place !== places[distinct - 1]) places[distinct++] = place;
  }
  yield* places;
}

/** A sample of all the rows of Parquet, from only the pages that hold it. */
export async function* sampleStoredRows(call: Call, dataset: Dataset, count: number): AsyncGenerator<Table> {
  const { columns, signal } = scanOptionsOf(call, dataset.schema.columns);
  const places: number[] = [];
  for (const place of choosePlaces(dataset.numRows, count, randomOf(call.flags.seed))) {
    if (places.length === TAKEN_ROWS) yield await dataset.take(places.splice(0), { columns, signal });
    places.push(place);
  }
  yield await dataset.take(places, { columns, signal });
}

/** A sample of one table or more, in one pass (Algorithm R). It holds about twice the sample. */
export async function* sampleRows(tables: AsyncIterable<Table>, count: number, random: Random): AsyncGenerator<Table> {
  let model: Table | undefined;
  /** The rows that have entered the sample, and for each whether it has left again. */
  let [pool, hasLeft]: [Batch[], boolean[]] = [[], []];
  /** Where the sample's rows are in the pool. */
  let slots: number[] = [];
  let seen = 0;
  const sweep = ({ fields }: Table): Batch[] => {
    let at = 0;
    const staying = ({ length }: Batch) => Int32Array.from({ length }, (_, i) => i).filter(() => !hasLeft[at++]);
    pool = pool.map((batch) => pickRows(fields, batch, staying(batch))).filter(({ length }) => length > 0);
    [slots, hasLeft] = [slots.map((_, i) => i), slots.map(() => false)];
    return pool;
  };
  for await (const table of tables) {
    model ??= tableLike(table, []);
    for (const batch of table.batches()) {
      const entering: number[] = [];
      for (let row = 0; row < batch.length; row++, seen++) {
        const slot = seen < count ? seen : random(seen + 1);
        if (slot >= count) continue;
        if (seen >= count) hasLeft[slots[slot]] = true;
        slots[slot] = hasLeft.push(false) - 1;
        entering.push(row);
      }
      if (entering.length > 0) pool.push(pickRows(model.fields, batch, Int32Array.from(entering)));
      if (hasLeft.length > 2 * count) sweep(model);
    }
  }
  if (model) yield tableLike(model, sweep(model));
}
