// Finds the partition keys in some files' paths, and decides their types.

import { corrupt, locate } from '../../base/errors.js';
import { unknownColumn } from '../../base/options.js';
import { toFields } from '../../schema/column-type.js';
import { PARTITIONING_KEY } from '../../schema/own-keys.js';
import { Schema } from '../../schema/schema.js';
import { type Field, withField } from '../../schema/types.js';
import type { DataFile } from '../file.js';
import type { OpenOptions } from '../options.js';
import { checkKeyType, inferKeyType, parsePartitionValue } from './partition-values.js';
import { Partitioning, textOf } from './partitioning.js';

/** The partition keys that a loaded file records, if it does. */
export function recordedKeys({ footer, name }: DataFile): readonly Field[] | undefined {
  const text = footer.metadata[PARTITIONING_KEY];
  try {
    return text === undefined ? undefined : Schema.parse(text).columns;
  } catch (cause) {
    throw locate(corrupt(`the metadata under ${PARTITIONING_KEY} is not a schema`, cause), { file: name });
  }
}

/**
 * Iceberg spells a null `null` and a space `+`, so such a path leaves the value open. Its files lie below `data`, and
 * store their keys as columns with field ids.
 */
function isIcebergSpelling(text: string | null, { name = '' }: DataFile): boolean {
  return (text === 'null' || !!text?.includes('+')) && /(^|\/)data\//.test(name);
}

/** `sample` is a loaded file, whose metadata or columns may give the keys' types. */
export function findPartitioning(
  files: readonly DataFile[],
  options: OpenOptions,
  sample: DataFile | undefined,
): Partitioning {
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
  const booleanTexts: string[] = [];
  const keys = [...texts].map(([name, values]) => {
    const present = [...values.keys()].filter((text) => text !== null);
    const field = known.find((each) => each.name === name && each.type.kind !== 'null') ?? {
      name,
      type: inferKeyType(name, present),
      nullable: true,
    };
    checkKeyType(field);
    if (field.type.kind === 'string' && present.every((text) => /^(true|True|TRUE|false|False|FALSE)$/.test(text)))
      booleanTexts.push(name);
    const isStored = sample?.footer.schema.columns.some((each) => each.name === name && each.fieldId !== undefined);
    const spelled = [...values].filter(([text, file]) => !(isStored && isIcebergSpelling(text, file)));
    const byText = new Map(spelled.map(([text, file]) => [text, parsePartitionValue(field, text, file.name)]));
    const hasNull = [...byText.values()].some((data) => data.nullCount > 0);
    const nullable = field.nullable || hasNull || files.some((file) => textOf(file, name) === undefined);
    return { field: withField(field, { nullable }), byText };
  });
  return new Partitioning(keys, booleanTexts);
}
