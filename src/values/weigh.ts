// About how much memory the JavaScript values of some data will take, before any is made.
import { childrenOf, type DataType, isRepeated } from '../schema/types.js';
import { type Data, isValid, layoutOf } from '../vector/data.js';
import { type Representation, representChild, typedListClass } from './representation.js';

/**
 * What counts besides the values themselves. For a `block`, all their bytes do. For one `row`, only those that a few
 * stored bytes can stand for: copies of dictionary entries, and documents. As `text`, so do names and repeated strings.
 */
export type Weighing = 'block' | 'row' | 'text';

/** A value's place in its column's array, and in the list or object that it ends up in. */
export const SLOT_BYTES = 16;
/** An array or object within a JSON or Variant value. */
export const CONTAINER_BYTES = 56;
/** What V8 adds for a value of these kinds. Bytes are a typed array and its buffer. */
const OBJECT_BYTES: Partial<Record<DataType['kind'], number>> = {
  int64: 24,
  uint64: 24,
  decimal: 24,
  time: 24,
  struct: 24,
  string: 24,
  list: 48,
  date: 96,
  timestamp: 96,
  int96: 96,
  binary: 192,
  fixed: 192,
  geometry: 192,
  geography: 192,
  map: 192,
};
/** What a typed array that is a view takes beyond an array. */
const VIEW_BYTES = 56;
/** Below this, a bound on a block's dictionary entries will do, which spares a look at each index. */
const SMALL_BYTES = 1 << 20;

const longestEntries = new WeakMap<Int32Array, number>();

function entryBytes(data: Data, offsets: Int32Array, start: number, end: number, exact: boolean): number {
  let longest = longestEntries.get(offsets) ?? 0;
  if (!longestEntries.has(offsets)) {
    for (let i = 1; i < offsets.length; i++) longest = Math.max(longest, offsets[i] - offsets[i - 1]);
    longestEntries.set(offsets, longest);
  }
  if (!exact && longest * (end - start) <= SMALL_BYTES) return longest * (end - start);
  let sum = 0;
  for (let i = start; i < end; i++) {
    const entry = data.values[i] as number;
    if (isValid(data, i)) sum += offsets[entry + 1] - offsets[entry];
  }
  return sum;
}

/** The weight of values [start, end). `form` tells which JavaScript values they become. */
export function weigh(
  type: DataType,
  data: Data,
  start: number,
  end: number,
  how: Weighing,
  form: Representation,
): number {
  const { kind } = type;
  const { offsets, children, dictionary } = data;
  const count = end - start;
  let sum = count * (SLOT_BYTES + (OBJECT_BYTES[kind] ?? 0));
  if (children.length > 0) {
    const [from, to] = offsets ? [offsets[start], offsets[end]] : [start, end];
    for (const [i, child] of childrenOf(type).entries()) {
      // Only `lists` is looked up by field, and a wide struct is weighed too often to do that for nothing.
      const inner = form.options.lists ? representChild(form, child) : form;
      const typed = kind === 'list' && form.options.lists && typedListClass(inner);
      if (typed) sum += count * VIEW_BYTES;
      if (typed !== layoutOf(child.type).array) sum += weigh(child.type, children[i], from, to, how, inner);
      else if (children[i].dictionary) sum += (to - from) * typed.BYTES_PER_ELEMENT;
      if (how !== 'row' && !isRepeated(type)) sum += count * child.name.length;
    }
    return sum;
  }
  const entries = dictionary?.offsets;
  let bytes = kind === 'fixed' ? count * type.length : 0;
  if (entries) bytes = entryBytes(data, entries, start, end, how !== 'block');
  else if (offsets) bytes = offsets[end] - offsets[start];
  if (how === 'block' || kind === 'json' || kind === 'bson') return sum + bytes;
  // Strings share their dictionary's entries.
  const isShared = how === 'row' && !form.options.strings && (kind === 'string' || kind === 'enum');
  return !dictionary || isShared ? sum : sum + Math.max(bytes - dictionary.values.byteLength, 0);
}
