// The options of opening and scanning.

import { checkDecryption } from '#encryption-platform';
import { checkLimits, type Limits } from '../base/limits.js';
import {
  badOption,
  CALL_CHECKS,
  type CallOptions,
  type Check,
  checkOptions,
  is,
  isBoolean,
  isInteger,
  isRecord,
  isStringArray,
} from '../base/options.js';
import { WARNING_CHECKS, type WarningOptions } from '../base/warnings.js';
import type { CustomCodecs } from '../codec/codec.js';
import { checkCodecs } from '../codec/registry.js';
import type { DecryptionOptions } from '../crypto/decryption-options.js';
import type { Filter } from '../filter/filter.js';
import { THREAD_CHECKS, type ThreadOptions } from '../parallel/queue.js';
import { type ColumnOption, eachColumn } from '../schema/column-option.js';
import { type ColumnTypes, isColumnTypes, isSchema } from '../schema/column-type.js';
import type { Schema } from '../schema/schema.js';
import type { Row } from '../schema/shapes.js';
import { HTTP_CHECKS, STORE_CHECKS, type StoreOptions } from '../storage/locate.js';
import type { HttpOptions } from '../storage/store.js';
import { REPRESENTATION_CHECKS, type RepresentationOptions } from '../values/representation.js';

/** The options of {@link openDataset}. `signal` and `onProgress` are for the opening alone. */
export interface OpenOptions
  extends CallOptions,
    WarningOptions,
    RepresentationOptions,
    StoreOptions,
    HttpOptions,
    ThreadOptions {
  /** The expected schema. The files are checked against it, and the rows have its columns and types. */
  schema?: Schema;
  /** `false` reads INT96 as 12 bytes rather than as a timestamp. Default: `true`. */
  legacy?: boolean;
  /** Fetches all of each file's bytes when it is opened. Default: `false`. */
  preload?: boolean;
  /** `false` discovers the files, but selects none until `append`. Default: `true`. */
  loadInitial?: boolean;
  /** The types of partition keys, by name. */
  partitionTypes?: ColumnTypes;
  /** Checks the checksums of pages that have one. Default: `true`. */
  verifyChecksums?: boolean;
  /** Changes to the caps on what a file may make the reader allocate. */
  limits?: Partial<Limits>;
  /** Codecs that add to or replace the built-in ones. */
  codecs?: CustomCodecs;
  /** The keys of encrypted files. With it, a file that is not encrypted is refused. Node only. */
  decryption?: DecryptionOptions;
  /** Keeps dictionary columns as indexes. Default: `true`. */
  lazyDictionary?: ColumnOption<boolean>;
  /** Lets `min()`, `max()` and `distinctCount()` answer from exact stored statistics. Default: `true`. */
  useStatistics?: ColumnOption<boolean>;
  /** Shares one column chunk's pages among threads. Default: `false`. */
  parallelPages?: ColumnOption<boolean>;
  /** Scans the page headers first, so that the output is allocated once. Default: `true`. */
  eagerPageScanning?: ColumnOption<boolean>;
}

const COLUMN_CHECKS = {
  ...REPRESENTATION_CHECKS,
  lazyDictionary: eachColumn(isBoolean),
  useStatistics: eachColumn(isBoolean),
  parallelPages: eachColumn(isBoolean),
  eagerPageScanning: eachColumn(isBoolean),
};

/** The open options that may name columns. */
export const OPEN_COLUMN_OPTIONS: readonly string[] = Object.keys(COLUMN_CHECKS);

export const OPEN_CHECKS: Record<keyof OpenOptions, Check> = {
  ...CALL_CHECKS,
  ...WARNING_CHECKS,
  ...COLUMN_CHECKS,
  ...STORE_CHECKS,
  ...HTTP_CHECKS,
  ...THREAD_CHECKS,
  schema: isSchema,
  legacy: isBoolean,
  preload: isBoolean,
  loadInitial: isBoolean,
  partitionTypes: isColumnTypes,
  verifyChecksums: isBoolean,
  limits: checkLimits,
  codecs: checkCodecs,
  decryption: checkDecryption,
};

/** A column's name, or a dotted path into one. */
export type ColumnPath<R> = (keyof R & string) | `${keyof R & string}.${string}`;

/** Which part of a dataset to read. */
export interface ScanOptions<R = Row> extends CallOptions, WarningOptions {
  /** The columns, by name or by dotted path into structs. Default: all. */
  columns?: readonly ColumnPath<R>[];
  filter?: Filter<R>;
  /** How many matching rows to skip. */
  offset?: number;
  /** The most matching rows to give. */
  limit?: number;
  /** The most rows in one of `scan`'s batches, or in one chunk of `read`'s table. Default: 65,536 for `scan`. */
  batchRows?: number;
  /** Reads only every `count`th row group, from the one at `index` on. */
  shard?: { readonly index: number; readonly count: number };
  /** `false` ignores statistics, indexes and bloom filters, for files whose writer got them wrong. Default: `true`. */
  prune?: boolean;
  /** Adds a column of this name, with each row's place in its file as an int64, counted from 0. */
  rowNumberColumn?: string;
  /** Adds a column of this name, with the path of each row's file as `dataset.files` has it. */
  fileNameColumn?: string;
}

const isShard: Check = (value, name) => {
  checkOptions(value, { index: () => {}, count: () => {} }, `${name}.`);
  const { index, count } = value as { index: number; count: number };
  isInteger(1)(count, `${name}.count`);
  isInteger(0, count - 1)(index, `${name}.index`);
};

const isCount: Check = (value, name) => {
  if (value !== Infinity && !(Number.isSafeInteger(value) && (value as number) >= 0)) {
    throw badOption(name, 'a whole number of at least 0', value);
  }
};

const isColumnName = is('a name for the column', (value) => typeof value === 'string' && value.isWellFormed());

export const SCAN_CHECKS: Record<keyof ScanOptions, Check> = {
  ...CALL_CHECKS,
  ...WARNING_CHECKS,
  columns: isStringArray,
  filter: isRecord,
  offset: isCount,
  limit: isCount,
  batchRows: isInteger(1),
  shard: isShard,
  prune: isBoolean,
  rowNumberColumn: isColumnName,
  fileNameColumn: isColumnName,
};
