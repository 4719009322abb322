// The partition keys of a dataset, their types, and each file's values.

import { ParquetError } from '../../base/errors.js';
import { anyPasses } from '../../filter/evaluate.js';
import { type Predicate, simplify } from '../../filter/predicate.js';
import type { Field } from '../../schema/types.js';
import type { Data } from '../../vector/data.js';
import type { DataFile } from '../file.js';

/** The text of a file's value for a key: `null` for a null, and `undefined` if its path has no such key. */
export function textOf({ found }: DataFile, key: string): string | null | undefined {
  return found.pairs.findLast(([name]) => name === key)?.[1];
}

/** A key, with the value of each text that a path has for it. */
interface PartitionKey {
  readonly field: Field;
  readonly byText: ReadonlyMap<string | null, Data>;
}

export class Partitioning {
  /** The keys, outermost first. */
  readonly fields: readonly Field[];
  readonly #values: ReadonlyMap<string, PartitionKey>;

  constructor(
    keys: readonly PartitionKey[] = [],
    /** The keys that are text, but have only the values true and false, as Spark and pandas write a boolean. */
    readonly booleanTexts: readonly string[] = [],
  ) {
    this.fields = keys.map(({ field }) => field);
    this.#values = new Map(keys.map((key) => [key.field.name, key]));
  }

  /** A key's field and a file's value for it, as data of one value; or `undefined` if the file's path does not give it. */
  valueOf(file: DataFile, key: string): { field: Field; data: Data } | undefined {
    const entry = this.#values.get(key);
    const text = entry && textOf(file, key);
    const data = text === undefined ? undefined : entry?.byText.get(text);
    return entry && data && { field: entry.field, data };
  }

  /** Whether a file's path leaves it possible that a row matches a predicate compiled against `fields`. */
  admits(file: DataFile, predicate: Predicate): boolean {
    const rest = simplify(predicate, (test) => {
      const value = this.valueOf(file, test.path[0].name);
      return value && anyPasses(test, value.data);
    });
    return rest !== false;
  }
}

/** Whether an error is one that a guess at the keys' types can cause. */
export function isTypeError(error: unknown): boolean {
  return error instanceof ParquetError && error.code === 'ARGUMENT';
}
