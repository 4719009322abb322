// Stored values of types without children to JavaScript values.

import { parseBson } from '#bson-platform';
import { dataViewOf, viewAs } from '../base/bytes.js';
import { ParquetError, quote } from '../base/errors.js';
import { getBit } from '../kernels/bitmap.js';
import type { Indexes } from '../kernels/values.js';
import type { LeafType } from '../schema/types.js';
import type { Data } from '../vector/data.js';
import { keysOf } from '../vector/keys.js';
import { floorDivide } from '../vector/stored-numbers.js';
import { formatDecimal } from './decimal.js';
import { parseJson } from './json/parse.js';
import { chosen, type Representation } from './representation.js';
import { copyStrings, decodeText, sliceStrings } from './text/decode.js';
import {
  DAY_MILLISECONDS,
  formatDay,
  formatTime,
  formatTimestamp,
  MAX_DATE_MILLISECONDS,
  NANOSECONDS_PER,
} from './time.js';
import { formatUuid } from './uuid.js';

/** The values [start, end) of some data, with `null` for nulls. */
export type Convert = (data: Data, start: number, end: number) => unknown[];

/** A conversion of data that has no dictionary, unless it is `indexed`. */
export interface LeafConverter {
  readonly convert: Convert;
  /** Whether its values are primitives, which all the uses of a dictionary entry may share. */
  readonly primitive: boolean;
  /** Whether its values are the elements of `data.values` as they are. */
  readonly direct?: boolean;
  /** Whether it follows a dictionary's indexes itself. */
  readonly indexed?: boolean;
}

/** A converter from a function of one valid slot. */
function each<Stored>(primitive: boolean, make: (stored: Stored) => unknown, type: LeafType): LeafConverter {
  const convert: Convert = (data, start, end) => {
    const { validity } = data;
    const keyAt = keysOf(type, data);
    const output = new Array<unknown>(end - start);
    for (let i = start; i < end; i++) {
      output[i - start] = validity === null || getBit(validity, i) ? make(keyAt(i) as Stored) : null;
    }
    return output;
  };
  return { convert, primitive };
}

/** Puts `null` where the data has none. */
export function withNulls(output: unknown[], { validity }: Data, start: number): unknown[] {
  if (validity) for (let i = 0; i < output.length; i++) if (!getBit(validity, start + i)) output[i] = null;
  return output;
}

// Engines keep feedback by function, so each kind of array gets a loop of its own. They drop the optimized code of a
// closure along with it, so the busiest loops are not closures.
const copyNumbers: Convert = (data, start, end) => {
  const { values, validity } = data;
  if (validity) {
    // An array of numbers alone would be copied when its first null came.
    const output = new Array<unknown>(end - start).fill(null);
    for (let i = start; i < end; i++) if (getBit(validity, i)) output[i - start] = values[i];
    return output;
  }
  const output = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) output[i - start] = values[i];
  return output;
};

const copyBigInts: Convert = (data, start, end) => {
  const { values, validity } = data;
  const output = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) output[i - start] = validity === null || getBit(validity, i) ? values[i] : null;
  return output;
};

const toBooleans: Convert = (data, start, end) => {
  const output = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) output[i - start] = getBit(data.values as Uint8Array, i) === 1;
  return withNulls(output, data, start);
};

function toNumbers(signed: boolean): Convert {
  return (data, start, end) => {
    const { validity } = data;
    const words = viewAs(Int32Array, data.values);
    const output = new Array<unknown>(end - start);
    for (let i = start; i < end; i++) {
      const value = (signed ? words[2 * i + 1] : words[2 * i + 1] >>> 0) * 2 ** 32 + (words[2 * i] >>> 0);
      const valid = validity === null || getBit(validity, i) === 1;
      if (valid && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
        throw new ParquetError('VALUE', `${data.values[i]} is not exact as a number. Read this column as bigint.`);
      }
      output[i - start] = valid ? value : null;
    }
    return output;
  };
}

function toDate(milliseconds: number, option: string): Date {
  if (Math.abs(milliseconds) <= MAX_DATE_MILLISECONDS) return new Date(milliseconds);
  const day = formatDay(Math.floor(milliseconds / DAY_MILLISECONDS));
  throw new ParquetError('VALUE', `${day} is beyond the range of a Date. Read this column with ${option}: 'string'.`);
}

/** Dates from timestamps, of which `perMillisecond` make a millisecond, or with 0 from days. */
function toDates(data: Data, start: number, end: number, perMillisecond: number): unknown[] {
  const { validity, dictionary } = data;
  const indexes = dictionary && (data.values as Indexes);
  const words = viewAs(Int32Array, (dictionary ?? data).values);
  const output = new Array<unknown>(end - start);
  for (let i = start; i < end; i++) {
    const at = indexes ? indexes[i] : i;
    if (validity !== null && !getBit(validity, i)) output[i - start] = null;
    else if (perMillisecond === 0) output[i - start] = toDate(words[at] * DAY_MILLISECONDS, 'dates');
    else {
      // Long division in two steps, each of which a double holds exactly.
      const high = Math.floor(words[2 * at + 1] / perMillisecond);
      const rest = (words[2 * at + 1] - high * perMillisecond) * 2 ** 32 + (words[2 * at] >>> 0);
      output[i - start] = toDate(high * 2 ** 32 + Math.floor(rest / perMillisecond), 'timestamps');
    }
  }
  return output;
}

function dateConverter(perMillisecond: number): LeafConverter {
  return { convert: (data, start, end) => toDates(data, start, end, perMillisecond), primitive: false, indexed: true };
}

/** The error for a value that breaks its type, as some writers let their users' values do. */
function unchecked({ writer }: Representation, what: string, advice: string, cause?: unknown): ParquetError {
  const reason = `${writer?.() ?? 'the writer'} stored ${what}. Read this column with ${advice}.`;
  return new ParquetError('CORRUPT', reason, { cause });
}

const toBytes = (type: LeafType): LeafConverter => each(false, (bytes: Uint8Array) => bytes.slice(), type);

function textConverter(type: LeafType, how: Representation): LeafConverter {
  if (chosen(how, 'strings') === 'binary') return toBytes(type);
  return toStrings(type, how, () => unchecked(how, 'text that is not valid UTF-8', "strings: 'binary'"));
}

function jsonConverter(type: LeafType, how: Representation): LeafConverter {
  if (chosen(how, 'json') === 'string') return textConverter(type, how);
  const round = chosen(how, 'decimals') === 'number';
  const notText = (): Error => unchecked(how, 'JSON that is not valid UTF-8', "json: 'string' and strings: 'binary'");
  const parse = (bytes: Uint8Array): unknown => {
    const text = decodeText(bytes, notText);
    try {
      return parseJson(text, how.limits, round);
    } catch (error) {
      throw error instanceof ParquetError
        ? error
        : unchecked(how, `the malformed JSON ${quote(text)}`, "json: 'string'", error);
    }
  };
  return each(false, parse, type);
}

const binaryNotText = (): Error =>
  new ParquetError('VALUE', "a binary value is not valid UTF-8. Read this column without binary: 'string'.");

function toStrings(type: LeafType, how: Representation, refuse: () => Error): LeafConverter {
  const single = each(true, (bytes: Uint8Array) => decodeText(bytes, refuse), type);
  const decode = chosen(how, 'copyStrings') ? copyStrings : sliceStrings;
  const convert: Convert = (data, start, end) => {
    if (!data.offsets) return single.convert(data, start, end);
    return withNulls(decode(data.values as Uint8Array, data.offsets, start, end, refuse), data, start);
  };
  return { convert, primitive: true };
}

function toInterval(bytes: Uint8Array): object {
  const view = dataViewOf(bytes);
  return { months: view.getUint32(0, true), days: view.getUint32(4, true), milliseconds: view.getUint32(8, true) };
}

function timestampConverter(type: LeafType, how: Representation): LeafConverter {
  const { unit, utc } = type.kind === 'timestamp' ? type : ({ unit: 'ns', utc: true } as const);
  switch (chosen(how, 'timestamps')) {
    case 'string':
      return each(true, (units: bigint) => formatTimestamp(units * NANOSECONDS_PER[unit], unit, utc), type);
    case 'bigint':
      return each(true, (units: bigint) => units, type);
    default:
      if (type.kind === 'timestamp') return dateConverter(1e6 / Number(NANOSECONDS_PER[unit]));
      return each(false, (units: bigint) => toDate(Number(floorDivide(units, 1_000_000n)), 'timestamps'), type);
  }
}

/** Chooses a type's conversion, once a column. */
export function leafConverter(type: LeafType, how: Representation): LeafConverter {
  switch (type.kind) {
    case 'null':
      return { convert: (_, start, end) => new Array<unknown>(end - start).fill(null), primitive: true };
    case 'boolean':
      return { convert: toBooleans, primitive: true };
    case 'int64':
    case 'uint64':
      if (chosen(how, 'int64') === 'number') return { convert: toNumbers(type.kind === 'int64'), primitive: true };
      return { convert: copyBigInts, primitive: true, direct: true };
    case 'float16':
      return each(true, (value: number) => value, type);
    case 'decimal': {
      const form = chosen(how, 'decimals');
      const text = (unscaled: bigint | number): string => formatDecimal(unscaled, type.scale);
      if (form === 'bigint') return each(true, BigInt, type);
      return each(true, form === 'number' ? (unscaled: bigint | number) => Number(text(unscaled)) : text, type);
    }
    case 'date': {
      const form = chosen(how, 'dates');
      if (form === 'string') return each(true, formatDay, type);
      if (form === 'number') return { convert: copyNumbers, primitive: true, direct: true };
      return dateConverter(0);
    }
    case 'time':
      return each(true, (units: bigint) => formatTime(BigInt(units) * NANOSECONDS_PER[type.unit], type.unit), type);
    case 'timestamp':
    case 'int96':
      return timestampConverter(type, how);
    case 'string':
    case 'enum':
      return textConverter(type, how);
    case 'uuid':
      return each(true, formatUuid, type);
    case 'interval':
      return each(false, toInterval, type);
    case 'json':
      return jsonConverter(type, how);
    case 'bson':
      return each(false, (bytes: Uint8Array) => parseBson(bytes, how.limits), type);
    case 'binary':
    case 'fixed':
    case 'geometry':
    case 'geography':
      if (chosen(how, 'binary') === 'string' && (type.kind === 'binary' || type.kind === 'fixed')) {
        return toStrings(type, how, binaryNotText);
      }
      return toBytes(type);
    default:
      return { convert: copyNumbers, primitive: true, direct: true };
  }
}
