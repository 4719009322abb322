// What statistics tell of a test without the values.

import { isFloat } from '../schema/types.js';
import type { Data } from '../vector/data.js';
import { compareKeys, type Key, keysOf } from '../vector/keys.js';
import type { Summary } from '../vector/summary.js';
import { passes, search } from './evaluate.js';
import { type Question, type Test, testedField } from './predicate.js';

/** Whether all values between two bounds pass a comparison, or none; `undefined` if that is open. */
function between(asks: Question, min: Key | undefined, max: Key | undefined): boolean | undefined {
  if (asks.kind === 'prefix') {
    // Cutting values to the prefix's length keeps their order, and makes those that match equal to it.
    const cut = (bound: Key | undefined): Key | undefined =>
      (bound as Uint8Array | undefined)?.subarray(0, asks.key.length);
    return between({ kind: 'set', keys: [asks.key] }, cut(min), cut(max));
  }
  if (asks.kind === 'bound') {
    const [worst, best] = asks.side === 1 ? [min, max] : [max, min];
    if (best !== undefined && !passes(asks, compareKeys(best, asks.key))) return false;
    return (worst !== undefined && passes(asks, compareKeys(worst, asks.key))) || undefined;
  }
  if (asks.kind !== 'set') return undefined;
  const first = asks.keys[min === undefined ? 0 : search(asks.keys, (key) => compareKeys(min, key))];
  if (first === undefined || (max !== undefined && compareKeys(first, max) > 0)) return false;
  return (min !== undefined && max !== undefined && compareKeys(min, max) === 0) || undefined;
}

/** Whether all of some rows pass a test, or none; `undefined` if their summary leaves that open. */
export function judge(test: Test, { min, max, nullCount, nanCount }: Summary, rows: number): boolean | undefined {
  const { asks, negated } = test;
  if (asks.kind === 'null') return nullCount === rows ? !negated : nullCount === 0 ? negated : undefined;
  if (nullCount === rows) return false;
  const { type } = testedField(test);
  const keyOf = (bound: Data | undefined): Key | undefined => bound && keysOf(type, bound)(0);
  const onlyNaN = isFloat(type) && nanCount !== undefined && nanCount + (nullCount ?? 0) === rows;
  const verdict = onlyNaN ? false : between(asks, keyOf(min), keyOf(max));
  // Bounds leave out NaN, which fails every comparison.
  if (verdict === undefined || (verdict && isFloat(type) && nanCount !== 0)) return undefined;
  return verdict !== negated && (nullCount === 0 || undefined);
}
