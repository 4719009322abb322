// Sorts batches in memory.
import type { Field } from '../schema/types.js';
import type { Batch, Data } from '../vector/data.js';
import { joinData } from '../vector/join.js';
import { countsUp, takeData } from '../vector/take.js';
import type { ResolvedKeys } from './keys.js';
import { sortOrder } from './order.js';

/**
 * The rows of some batches in the order of some keys, as one batch that shares no memory with them. `discard` is given
 * each copy that has served its turn, of which only the dictionary is still in use.
 */
export function sortBatches(
  fields: readonly Field[],
  keys: ResolvedKeys,
  batches: readonly Batch[],
  discard?: (data: Data) => void,
): Batch {
  const length = batches.reduce((sum, batch) => sum + batch.length, 0);
  const joinColumn = (i: number): Data =>
    joinData(
      fields[i].type,
      batches.map(({ columns }) => columns[i]),
    );
  const joined: Data[] = [];
  for (const { positions } of keys) joined[positions[0]] ??= joinColumn(positions[0]);
  const order = sortOrder(keys, { length, columns: joined });
  const isSorted = countsUp(order);
  // The other columns are joined only now, so that each is still in the cache as it is reordered.
  const columns = fields.map(({ type }, i) => {
    const data = joined[i] ?? joinColumn(i);
    if (isSorted) return data;
    const taken = takeData(type, data, order);
    discard?.(data);
    return taken;
  });
  return { length, columns };
}
