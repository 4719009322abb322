// Brings new data to the schema of the tree that it is added to.
import { ParquetError, quote } from '../base/errors.js';
import type { Catalog } from '../catalog/catalog.js';
import { parsePartitionValue } from '../catalog/hive/partition-values.js';
import { recordedKeys, textOf } from '../catalog/hive/partitioning.js';
import { PARTITIONING_KEY } from '../schema/own-keys.js';
import {
  childrenOf,
  type DataType,
  type Field,
  formatType,
  integerTraits,
  isFloat,
  isNested,
  sameLayout,
  withChildren,
  withField,
} from '../schema/types.js';
import { uniteFields } from '../schema/unite.js';
import { EMPTY_OBJECTS } from '../values/build/guess.js';
import type { Typing } from '../values/build/rows.js';

/** Whether the JavaScript values from which one type was inferred are how another is read. */
function readsAs(inferred: DataType, stored: DataType): boolean {
  const bits = integerTraits(stored)?.bits;
  switch (inferred.kind) {
    case 'float64':
      return isFloat(stored) || (bits ?? 64) < 64;
    case 'int64':
      return bits === 64;
    case 'string':
      return bits === 64 || ['enum', 'uuid', 'decimal', 'time'].includes(stored.kind);
    case 'timestamp':
      return ['timestamp', 'int96', 'date'].includes(stored.kind);
    case 'binary':
      return ['fixed', 'geometry', 'geography'].includes(stored.kind);
    default:
      return inferred.kind === 'null' || (inferred.kind === 'struct' && stored.kind === 'interval');
  }
}

/** Whether `coerce` is set for a column. */
type Coerces = (column: string, type: DataType) => boolean;

/** An inferred field as the tree has it, wherever the same JavaScript values stand for both. */
function adopt(inferred: Field, stored: Field, column: string, coerces: Coerces): Field {
  const [ours, theirs] = [inferred.type, stored.type];
  if (theirs.kind === 'null') return inferred;
  if (['json', 'bson', 'variant'].includes(theirs.kind) || sameLayout(ours, theirs) || readsAs(ours, theirs))
    return stored;
  if (ours === EMPTY_OBJECTS && (theirs.kind === 'struct' || theirs.kind === 'map')) return stored;
  if (!isNested(ours) && !isNested(theirs) && coerces(column, theirs)) return stored;
  if (!isNested(ours) || ours.kind !== theirs.kind) return inferred;
  const children = childrenOf(ours).map((child, i) => {
    const match =
      ours.kind === 'struct' ? childrenOf(theirs).find(({ name }) => name === child.name) : childrenOf(theirs)[i];
    return match ? adopt(child, match, ours.kind === 'struct' ? `${column}.${child.name}` : column, coerces) : child;
  });
  return withField(stored, { type: withChildren(ours, children) });
}

const listOf = (names: readonly string[]): string => (names.length > 0 ? names.map(quote).join(', ') : 'nothing');

/** Refuses keys that are not those of all the tree's files, in their order. */
export function checkKeyNames({ files }: Catalog, keys: readonly string[]): void {
  for (const { found, name } of files) {
    const theirs = found.pairs.map(([key]) => key);
    if (theirs.length === keys.length && theirs.every((key, i) => key === keys[i])) continue;
    const reason = `the tree is partitioned by ${listOf(theirs)}, but partitionBy has ${listOf(keys)}. Make them agree, or use mode 'overwrite'.`;
    throw new ParquetError('SCHEMA', reason, { file: name });
  }
}

/** The types that files give their keys, in metadata or as columns. */
export function statedKeys({ files, selection }: Catalog): Field[] {
  const isKey = ({ name }: Field): boolean => selection.partitioning.fields.some((key) => key.name === name);
  const samples = new Map(files.map((file) => [file.footer.metadata[PARTITIONING_KEY] ?? file.footer.schema, file]));
  return [...samples.values()].flatMap((file) => recordedKeys(file) ?? file.footer.schema.columns.filter(isKey));
}

/** An inferred key as a tree's paths spell it, where its type is known from them alone: as a whole number or a day. */
function adoptSpelling(inferred: Field, { selection }: Catalog): Field {
  const guessed = selection.partitioning.fields.find(({ name }) => name === inferred.name);
  if (!guessed) return inferred;
  const { kind } = inferred.type;
  if (kind === 'float64' && integerTraits(guessed.type)) return withField(inferred, { type: { kind: 'int64' } });
  return kind === 'timestamp' && guessed.type.kind === 'date' ? guessed : inferred;
}

function checkKey({ files }: Catalog, key: Field, recorded: Field | undefined): void {
  if (key.type.kind === 'null') return;
  if (recorded && !sameLayout(recorded.type, key.type)) {
    const reason = `the partition key is ${formatType(key.type)} in the data, but ${formatType(recorded.type)} in the tree. Give it the tree's type.`;
    throw new ParquetError('SCHEMA', reason, { file: files[0].name, column: key.name });
  }
  const byText = new Map(recorded ? [] : files.map((file) => [textOf(file, key.name) ?? null, file]));
  const advice = "Give the key a type that fits the tree's values too, in `types` or `schema`.";
  for (const [text, file] of byText) parsePartitionValue(key, text, file.name, advice);
}

/** The texts that a tree's paths have for a key. */
export function textsOfKey(tree: Catalog | undefined, key: string): string[] {
  return [...new Set(tree?.files.map((file) => textOf(file, key)))].filter((text) => typeof text === 'string');
}

/** The fields whose types a tree fixes: its columns, and the keys whose types its files state. */
export function fixedFields(tree: Catalog): Field[] {
  const isKey = ({ name }: Field): boolean => tree.selection.partitioning.fields.some((key) => key.name === name);
  return [...tree.selection.schema.columns.filter((field) => !isKey(field)), ...statedKeys(tree).toReversed()];
}

/** The typing by which data is taken, and the columns of the new files: the tree's own, widened or added to at need. */
export function fitToTree(
  tree: Catalog,
  typing: Typing,
  keys: readonly string[],
  coerces: Coerces = () => false,
): { typing: Typing; stored: Field[] } {
  const [sample] = tree.files;
  const isKey = ({ name }: Field): boolean => keys.includes(name);
  const recorded = statedKeys(tree).filter(({ type }) => type.kind !== 'null');
  const theirs = tree.selection.schema.columns.filter((field) => !isKey(field));
  const known = new Map([...theirs, ...recorded.toReversed()].map((field) => [field.name, field]));
  const fields = typing.fields.map((field) => {
    const stored = known.get(field.name);
    if (!typing.inferred.has(field.name)) return field;
    return stored ? adopt(field, stored, field.name, coerces) : adoptSpelling(field, tree);
  });
  for (const key of fields.filter(isKey)) checkKey(tree, key, known.get(key.name));
  const missing = theirs.find(({ name, nullable }) => !nullable && !fields.some((field) => field.name === name));
  if (missing) {
    const reason = 'the data lacks this column, which the tree requires. Add it.';
    throw new ParquetError('SCHEMA', reason, { file: sample.name, column: missing.name });
  }
  const ours = fields.filter((field) => !isKey(field));
  const stored = uniteFields(theirs, ours, ({ column, ours: inTree, theirs: inData }) => {
    const reason = `it is ${inData} in the data, but ${inTree} in the tree. Give it the tree's type, in \`types\` or \`schema\`.`;
    return new ParquetError('SCHEMA', reason, { file: sample.name, column });
  });
  const inferred = new Set(
    fields.filter((field, i) => field === typing.fields[i] && typing.inferred.has(field.name)).map(({ name }) => name),
  );
  return { typing: { fields, inferred }, stored };
}
