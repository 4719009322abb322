// Data of any type to JavaScript values, a block at a time.

import { locate, ParquetError, quote } from '../base/errors.js';
import { childrenOf, type Field, isNested } from '../schema/types.js';
import type { Data } from '../vector/data.js';
import type { Converter } from './convert-flat.js';
import { flatConverter } from './convert-flat.js';
import { type Convert, withNulls } from './convert-leaf.js';
import { objectMaker } from './objects.js';
import { type Representation, representChild, typedListClass } from './representation.js';
import { toTypedLists } from './typed-lists.js';
import { variantConverter } from './variant/convert.js';

function cutLists(elements: readonly unknown[], offsets: Int32Array, start: number, end: number): unknown[] {
  const base = offsets[start];
  const output = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) output[i - start] = elements.slice(offsets[i] - base, offsets[i + 1] - base);
  return output;
}

function toLists(how: Representation, element: Converter): Convert {
  const typed = typedListClass(how);
  if (typed) return toTypedLists(typed, how, element);
  return (data, start, end) => {
    const offsets = data.offsets as Int32Array;
    const elements = element.convert(data.children[0], offsets[start], offsets[end]);
    return withNulls(cutLists(elements, offsets, start, end), data, start);
  };
}

function toMaps([key, value]: readonly Converter[]): Convert {
  return (data, start, end) => {
    const offsets = data.offsets as Int32Array;
    const base = offsets[start];
    const keys = key.convert(data.children[0], base, offsets[end]);
    const values = value.convert(data.children[1], base, offsets[end]);
    const output = new Array<unknown>(end - start);
    for (let i = start; i < end; i++) {
      const map = new Map<unknown, unknown>();
      for (let at = offsets[i] - base; at < offsets[i + 1] - base; at++) map.set(keys[at], values[at]);
      output[i - start] = map;
    }
    return withNulls(output, data, start);
  };
}

function toObjects(fields: readonly Field[], children: readonly Converter[]): Convert {
  const names = fields.map((field) => field.name);
  const make = objectMaker(names);
  const repeated = new Set(names).size < names.length ? names.find((name, i) => names.indexOf(name) < i) : undefined;
  return (data, start, end) => {
    if (repeated !== undefined) {
      const reason = `several fields are named ${quote(repeated)}, and an object holds only one.`;
      throw new ParquetError('SCHEMA', `${reason} Take them from the vector's chunks.`);
    }
    const columns = children.map((child, k) => child.view(data.children[k], start, end));
    const output = new Array<unknown>(end - start);
    make(columns, end - start, output, 0);
    return withNulls(output, data, start);
  };
}

/** Chooses the conversion of the last field of a representation. `special` may give another for any part of it. */
export function converterFor(how: Representation, special?: (how: Representation) => Convert | undefined): Converter {
  const { type } = how.fields[how.fields.length - 1];
  const own = special?.(how) ?? (type.kind === 'variant' ? variantConverter(how) : undefined);
  if (own) return { convert: own, view: own };
  if (!isNested(type)) return flatConverter(type, how);
  const fields = childrenOf(type);
  const within = fields.map((child) => representChild(how, child));
  const children = within.map((child) => converterFor(child, special));
  const convert =
    type.kind === 'list'
      ? toLists(within[0], children[0])
      : type.kind === 'map'
        ? toMaps(children)
        : toObjects(fields, children);
  return { convert, view: convert };
}

/** Adds to the error of a block's conversion its column, and the first row that causes it. `row` is that of `start`. */
export function locateValue(
  error: unknown,
  { convert }: Converter,
  data: Data,
  start: number,
  end: number,
  place: { column: string; row: number },
): unknown {
  if (!(error instanceof ParquetError)) return error;
  for (let i = start; i < end; i++) {
    try {
      convert(data, i, i + 1);
    } catch (found) {
      return locate(found, { column: place.column, row: place.row + i - start });
    }
  }
  return locate(error, { column: place.column });
}
