// The partition keys of a dataset, their types, and each file's values.

import { corrupt, locate, ParquetError } from '../../base/errors.js';
import { unknownColumn } from '../../base/options.js';
import { anyPasses } from '../../filter/evaluate.js';
import { type Predicate, simplify } from '../../filter/predicate.js';
import { toFields } from '../../schema/column-type.js';
import { PARTITIONING_KEY } from '../../schema/own-keys.js';
import { Schema } from '../../schema/schema.js';
import { type Field, withField } from '../../schema/types.js';
import type { Data } from '../../vector/data.js';
import type { DataFile } from '../file.js';
import type { OpenOptions } from '../options.js';
import { checkKeyType, inferKeyType, parsePartitionValue } from './partition-values.js';

/** The partition keys that a loaded file records, if it does. */
export function recordedKeys({ footer, name }: DataFile): readonly Field[] | undefined {
  const text = footer.metadata[PARTITIONING_KEY];
  try {
    return text === undefined ? undefined : Schema.parse(text).columns;
  } catch (cause) {
    throw locate(corrupt(`the metadata under ${PARTITIONING_KEY} is not a schema`, cause), { file: name });
  }
}

/** The text of a file's value for a key: `null` for a null, and `undefined` if its path has no such key. */
export function textOf({ found }: DataFile, key: string): string | null | undefined {
  return found.pairs.findLast(([name]) => name === key)?.[1];
}

/**
 * Iceberg spells a null `null` and a space `+`, so such a path leaves the value open. Its files lie below `data`, and
 * store their keys as columns with field ids.
 */
function isIcebergSpelling(text: string | null, { name = '' }: DataFile): boolean {
  return (text === 'null' || !!text?.includes('+')) && /(^|\/)data\//.test(name);
}

export class Partitioning {
  /** The keys, outermost first. */
  readonly fields: readonly Field[];
  /** The keys that are text, but have only the values true and false, as Spark and pandas write a boolean. */
  readonly booleanTexts: string[] = [];
  readonly #values = new Map<string, { field: Field; byText: Map<string | null, Data> }>();

  /** `sample` is a loaded file, whose metadata or columns may give the keys' types. */
  constructor(files: readonly DataFile[], options: OpenOptions, sample: DataFile | undefined) {
    const texts = new Map<string, Map<string | null, DataFile>>();
    for (const file of files) {
      for (const [key, text] of file.found.pairs) texts.set(key, (texts.get(key) ?? new Map()).set(text, file));
    }
    const declared = toFields(options.partitionTypes ?? {}, 'partitionTypes');
    for (const { name } of files.length > 0 ? declared : []) {
      if (!texts.has(name)) throw unknownColumn(name, [...texts.keys()], 'partitionTypes');
    }
    const stated = texts.size > 0 && sample ? [...(recordedKeys(sample) ?? []), ...sample.footer.schema.columns] : [];
    const known = [...declared, ...(options.schema?.columns ?? []), ...stated];
    this.fields = [...texts].map(([name, values]) => {
      const present = [...values.keys()].filter((text) => text !== null);
      const field = known.find((each) => each.name === name && each.type.kind !== 'null') ?? {
        name,
        type: inferKeyType(name, present),
        nullable: true,
      };
      checkKeyType(field);
      if (field.type.kind === 'string' && present.every((text) => /^(true|True|TRUE|false|False|FALSE)$/.test(text)))
        this.booleanTexts.push(name);
      const isStored = sample?.footer.schema.columns.some((each) => each.name === name && each.fieldId !== undefined);
      const spelled = [...values].filter(([text, file]) => !(isStored && isIcebergSpelling(text, file)));
      const byText = new Map(spelled.map(([text, file]) => [text, parsePartitionValue(field, text, file.name)]));
      const hasNull = [...byText.values()].some((data) => data.nullCount > 0);
      const nullable = field.nullable || hasNull || files.some((file) => textOf(file, name) === undefined);
      this.#values.set(name, { field: withField(field, { nullable }), byText });
      return withField(field, { nullable });
    });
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
