// The places of rows, as users give them.
import { describeValue, ParquetError } from '../base/errors.js';
import { badOption } from '../base/options.js';

/** Places of rows, counted from 0: an array, a typed array or a vector of whole numbers. */
export type RowIndexes = Iterable<number | bigint>;

/** Checks places among `numRows` rows, and copies them. `owner` is what has the rows. */
export function toIndexes(indexes: RowIndexes, numRows: number, owner: string): Float64Array {
  if (typeof indexes !== 'object' || typeof indexes?.[Symbol.iterator] !== 'function')
    throw badOption('The indexes of take', 'an array of whole numbers', indexes);
  const given = (ArrayBuffer.isView(indexes) || Array.isArray(indexes) ? indexes : [...indexes]) as ArrayLike<unknown>;
  const places = new Float64Array(given.length);
  for (let i = 0; i < places.length; i++) {
    const value = given[i];
    const index = (typeof value === 'bigint' ? Number(value) : value) as number;
    if (!Number.isInteger(index)) throw badOption(`Index ${i} of take`, 'a whole number', value);
    if (index < 0 || index >= numRows) {
      const advice = numRows > 0 ? `Give indexes from 0 to ${numRows - 1}.` : 'Give no index.';
      const reason = `take was given ${describeValue(value)}, but the ${owner} has ${numRows} rows. ${advice}`;
      throw new ParquetError('ARGUMENT', reason);
    }
    places[i] = index;
  }
  return places;
}
