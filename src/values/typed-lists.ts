// Lists of numbers as typed arrays, which `lists: 'typed'` asks for.
import { type TypedArray, type TypedArrayClass, viewAs } from '../base/bytes.js';
import { ParquetError } from '../base/errors.js';
import { countBits } from '../kernels/bitmap.js';
import { isValid, layoutOf, sliceData } from '../vector/data.js';
import { flatten } from '../vector/take.js';
import { markAsList } from './byte-lists.js';
import type { Converter } from './convert-flat.js';
import type { Convert } from './convert-leaf.js';
import type { Representation } from './representation.js';

/** Makes lists of a class. They are views of the stored numbers, or of one copy of those for all the lists of a block. */
export function toTypedLists(kind: TypedArrayClass, element: Representation, { convert }: Converter): Convert {
  const { type } = element.fields[element.fields.length - 1];
  return (data, start, end) => {
    const offsets = data.offsets as Int32Array;
    const base = offsets[start];
    const elements = sliceData(type, data.children[0], base, offsets[end]);
    let numbers: TypedArray;
    if (kind === layoutOf(type).array) numbers = viewAs(kind, flatten(type, elements).values);
    else {
      numbers = new kind(elements.length);
      numbers.set(convert(elements, 0, elements.length) as never[]);
    }
    const { buffer, byteOffset } = numbers;
    const output = new Array<unknown>(end - start).fill(null);
    for (let i = start; i < end; i++) {
      if (!isValid(data, i)) continue;
      const from = offsets[i] - base;
      const length = offsets[i + 1] - offsets[i];
      if (elements.validity && countBits(elements.validity, from, from + length) < length) {
        const reason =
          "a list has a null element, which a typed array cannot hold. Read this column with lists: 'array'.";
        throw new ParquetError('VALUE', reason);
      }
      const list = new kind(buffer, byteOffset + from * kind.BYTES_PER_ELEMENT, length);
      output[i - start] = type.kind === 'uint8' ? markAsList(list) : list;
    }
    return output;
  };
}
