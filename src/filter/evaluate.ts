// Predicates on decoded values: a bit for each row.

import { compareRanges, viewAs } from '../base/bytes.js';
import { countBits, getBit, newBitmap, unpackBits } from '../kernels/bitmap.js';
import { decoders } from '../kernels/decode.js';
import type { Indexes } from '../kernels/values.js';
import { childrenOf, type DataType } from '../schema/types.js';
import { clearVariantNulls } from '../values/variant/shredding.js';
import { type Data, layoutOf } from '../vector/data.js';
import { decimalWords } from '../vector/decimal-words.js';
import { compareKeys, type Key, keysOf } from '../vector/keys.js';
import { flagEqual, flagPattern } from './patterns.js';
import { type Comparison, type Predicate, type Question, type Test, testedField } from './predicate.js';

type Bound = Extract<Comparison, { kind: 'bound' }>;

/** Whether a value passes a bound, given how it compares with the bound's key. */
export function passes({ side, open }: Bound, order: number): boolean {
  return order * side > 0 || (order === 0 && !open);
}

/** The position of the first of some sorted keys that `order`, a value's comparison with each, does not exceed. */
export function search(keys: readonly Key[], order: (key: Key) => number): number {
  let [low, high] = [0, keys.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (order(keys[middle]) > 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** What finds a value among a comparison's keys. It is built once, however many chunks are tested. */
const numberSets = new WeakMap<Comparison, Set<number>>();
const wordSets = new WeakMap<Comparison, Map<number, number[]>>();

function compareNumbers(values: Int32Array, asks: Comparison, flags: Uint8Array): void {
  if (asks.kind === 'bound') {
    const { side, open } = asks;
    const key = Number(asks.key) * side;
    if (open) for (let i = 0; i < flags.length; i++) flags[i] = +(values[i] * side > key);
    else for (let i = 0; i < flags.length; i++) flags[i] = +(values[i] * side >= key);
  } else if (asks.keys.length === 1) {
    const key = Number(asks.keys[0]);
    for (let i = 0; i < flags.length; i++) flags[i] = +(values[i] === key);
  } else {
    const keys = numberSets.get(asks) ?? new Set(asks.keys.map(Number));
    numberSets.set(asks, keys);
    for (let i = 0; i < flags.length; i++) flags[i] = +keys.has(values[i]);
  }
}

/** Compares 64-bit integers by their halves, so that no `bigint` is made for a row. */
function compareWords(words: Int32Array, signed: boolean, asks: Comparison, flags: Uint8Array): void {
  const halves = (key: Key): [high: number, low: number] =>
    typeof key === 'bigint' ? [Number(key >> 32n), Number(key & 0xffffffffn)] : [key as number, 0];
  const highAt = (i: number): number => (signed ? words[2 * i + 1] : words[2 * i + 1] >>> 0);
  if (asks.kind === 'bound') {
    const [high, low] = halves(asks.key);
    const { side } = asks;
    const least = asks.open ? 1 : 0;
    const wrap = signed ? 0 : 2 ** 32;
    for (let i = 0; i < flags.length; i++) {
      const above = words[2 * i + 1] + (words[2 * i + 1] >>> 31) * wrap - high;
      // The sum is rounded only where it is too far from 0 to change its sign.
      flags[i] = +((above * 2 ** 32 + ((words[2 * i] >>> 0) - low)) * side >= least);
    }
    return;
  }
  if (asks.keys.length === 1) {
    const [high, low] = halves(asks.keys[0]);
    for (let i = 0; i < flags.length; i++) flags[i] = +(words[2 * i] === (low | 0) && highAt(i) === high);
    return;
  }
  const highsByLow = wordSets.get(asks) ?? new Map<number, number[]>();
  if (!wordSets.has(asks)) {
    for (const [high, low] of asks.keys.map(halves)) {
      if (!highsByLow.get(low | 0)?.push(high)) highsByLow.set(low | 0, [high]);
    }
    wordSets.set(asks, highsByLow);
  }
  for (let i = 0; i < flags.length; i++) flags[i] = +(highsByLow.get(words[2 * i])?.includes(highAt(i)) ?? false);
}

/** How each value compares with a key. */
function orderOf(type: DataType, data: Data): (index: number, key: Key) => number {
  const { offsets, values } = data;
  if (offsets && type.kind !== 'decimal') {
    return (i, key) =>
      compareRanges(values as Uint8Array, offsets[i], offsets[i + 1], key as Uint8Array, 0, (key as Uint8Array).length);
  }
  const keyAt = keysOf(type, data);
  return (i, key) => compareKeys(keyAt(i), key);
}

/** Flags the values that pass a comparison, in data that has no dictionary. */
function compare(type: DataType, data: Data, asks: Comparison, flags: Uint8Array): void {
  const { values } = data;
  const { form, array, width } = layoutOf(type);
  const words = type.kind === 'decimal' && array === Uint8Array ? decimalWords(data, width) : undefined;
  if (words) {
    compareWords(words, true, asks, flags);
  } else if (array === BigInt64Array || array === BigUint64Array) {
    compareWords(viewAs(Int32Array, values), array === BigInt64Array, asks, flags);
  } else if (form === 'bits') {
    compareNumbers(unpackBits(values as Uint8Array, flags) as unknown as Int32Array, asks, flags);
  } else if (type.kind === 'uint8' || (array !== Uint8Array && type.kind !== 'float16')) {
    compareNumbers(values as Int32Array, asks, flags);
  } else if (data.offsets && type.kind !== 'decimal' && asks.kind === 'set' && asks.keys.length === 1) {
    flagEqual(values as Uint8Array, data.offsets, asks.keys[0] as Uint8Array, flags);
  } else {
    const order = orderOf(type, data);
    let i = 0;
    const orderHere = (key: Key): number => order(i, key);
    for (; i < flags.length; i++) {
      if (data.validity && !getBit(data.validity, i)) continue;
      const key = asks.kind === 'bound' ? asks.key : asks.keys[search(asks.keys, orderHere)];
      flags[i] = +(asks.kind === 'bound' ? passes(asks, order(i, key)) : key !== undefined && order(i, key) === 0);
    }
  }
}

/** Flags the lists in which any element has the answer yes to a question. */
function flagLists(type: DataType, { offsets, children }: Data, asks: Question, flags: Uint8Array): void {
  const bits = passingBits(childrenOf(type)[0].type, children[0], asks, false);
  const ends = offsets as Int32Array;
  for (let i = 0; i < flags.length; i++) flags[i] = +(countBits(bits, ends[i], ends[i + 1]) > 0);
}

/** Flags the slots whose values have the answer yes to a question. Those of nulls are arbitrary. */
function flagsOf(type: DataType, data: Data, asks: Exclude<Question, { kind: 'null' }>): Uint8Array {
  const flags = new Uint8Array(data.length);
  if (data.dictionary) decoders().gather(flagsOf(type, data.dictionary, asks), 1, data.values as Indexes, flags);
  else if (asks.kind === 'element') flagLists(type, data, asks.asks, flags);
  else if (asks.kind === 'set' || asks.kind === 'bound') compare(type, data, asks, flags);
  else flagPattern(type, data, asks, flags);
  return flags;
}

/** Keeps the bits that are also set in `others`, or with `either` adds those. */
function combine(bits: Uint8Array, others: Uint8Array, either = false): Uint8Array {
  if (either) for (let i = 0; i < bits.length; i++) bits[i] |= others[i];
  else for (let i = 0; i < bits.length; i++) bits[i] &= others[i];
  return bits;
}

/** A bitmap of the values that pass a test. */
function passingBits(type: DataType, data: Data, asks: Question, negated: boolean): Uint8Array {
  const { validity, length } = data;
  const bits = newBitmap(length);
  const isNullTest = asks.kind === 'null';
  if (!isNullTest && data.nullCount === length) return bits;
  const flags = isNullTest ? new Uint8Array(length).fill(1) : flagsOf(type, data, asks);
  // DuckDB stores SQL's null as the Variant's own.
  if (isNullTest && type.kind === 'variant')
    clearVariantNulls(type, data, validity ? unpackBits(validity, flags) : flags);
  decoders().markLevels(flags, 1, bits);
  if (isNullTest && validity) combine(bits, validity);
  if (negated !== isNullTest) for (let i = 0; i < bits.length; i++) bits[i] ^= 0xff;
  return validity && !isNullTest ? combine(bits, validity) : bits;
}

/** Whether any of some values passes a test. `data` is that of the tested field. */
export function anyPasses(test: Test, data: Data): boolean {
  return countBits(passingBits(testedField(test).type, data, test.asks, test.negated), 0, data.length) > 0;
}

/** A bitmap of the rows that match. `dataOf` gives the data of each test's field. */
export function evaluate(predicate: Predicate, length: number, dataOf: (test: Test) => Data): Uint8Array {
  if (typeof predicate === 'boolean') return newBitmap(length).fill(predicate ? 0xff : 0);
  if (predicate.op === 'test')
    return passingBits(testedField(predicate).type, dataOf(predicate), predicate.asks, predicate.negated);
  const [first, ...rest] = predicate.terms;
  const bits = evaluate(first, length, dataOf);
  for (const term of rest) combine(bits, evaluate(term, length, dataOf), predicate.op === 'or');
  return bits;
}
