// A `Uint8Array` is binary, unless it was read from a list of uint8. Those have a private field, which no comparison or
// printing shows. A subclass would show, and a `WeakSet` of millions of arrays would stall the garbage collector.
import { isBytes } from '../base/bytes.js';

/** A subclass adds its fields to whatever this constructor returns. */
class Given {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: this is how an existing object gets a private field
    return object;
  }
}

class ByteList extends Given {
  readonly #isList = true;

  static has(object: object): boolean {
    return #isList in object && object.#isList;
  }
}

/** Marks a new array as a list of numbers, and returns it. */
export function markAsList(array: ArrayBufferView): object {
  return new ByteList(array);
}

/** Whether a value is a `Uint8Array` that stands for binary, where no declared type says what it is. */
export function isBinary(value: unknown): value is Uint8Array {
  return isBytes(value) && !ByteList.has(value);
}
