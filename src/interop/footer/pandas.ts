// The `pandas` key, which has a frame's index and the dtypes that Arrow lacks. pandas believes it over the file's schema.
import { isPlainObject } from '../../base/options.js';
import { type Field, integerTraits, sameLayout } from '../../schema/types.js';
import { type Document, documentsIn, parseDocument, withMembers } from './document.js';

export const PANDAS_KEY = 'pandas';

/** Entries from before pyarrow 0.8 have only a `name`. */
const columnOf = (entry: Document): unknown => entry.field_name ?? entry.name;

/** pandas parses the names of all columns as numbers or tuples if the frame's were such. */
const hasTextNames = (levels: unknown): boolean =>
  documentsIn(levels)?.every((level, i) => i === 0 && level.pandas_type === 'unicode') ?? true;

/** The columns that are categoricals. */
export function categoricalsIn(text: string | undefined): unknown[] {
  const entries = documentsIn(parseDocument(text ?? '')?.columns) ?? [];
  return entries.filter((entry) => entry.pandas_type === 'categorical').map(columnOf);
}

/** Whether the key has a RangeIndex that says more than the rows' positions do. */
export function labelsByPosition(text: string | undefined): boolean {
  const indexes = text === undefined ? [] : [parseDocument(text)?.index_columns].flat();
  return indexes.some(
    (index) => isPlainObject(index) && (index.start !== 0 || index.step !== 1 || index.name !== null),
  );
}

/**
 * Drops a RangeIndex, which labels rows by their positions, unless it is of `sameRows` rows. That is given only for rows
 * that are in their first order.
 */
export function fitRangeIndex(text: string, sameRows: number | undefined): string {
  const isTrue = (index: unknown): boolean => {
    if (!isPlainObject(index) || index.kind !== 'range') return true;
    return Math.max(0, Math.ceil((Number(index.stop) - Number(index.start)) / Number(index.step))) === sameRows;
  };
  return withMembers(text, ({ index_columns: indexes }) =>
    Array.isArray(indexes) ? { index_columns: indexes.filter(isTrue) } : {},
  );
}

/** The entry of a column whose type has changed. With `object`, pandas goes by the file's type. */
function retyped(entry: Document, { type }: Field): Document {
  const traits = integerTraits(type);
  if (traits && /^U?Int\d+$/.test(String(entry.numpy_type))) {
    // Without a nullable dtype, integers beside a null would be read as floats.
    const dtype = `${traits.signed ? '' : 'U'}Int${traits.bits}`;
    return { ...entry, pandas_type: dtype.toLowerCase(), numpy_type: dtype };
  }
  return { ...entry, pandas_type: 'object', numpy_type: 'object', metadata: null };
}

/** A `pandas` key, and the columns that it came with. */
interface Frame {
  readonly text: string;
  readonly origin: readonly Field[];
}

function fittedEntries({ text, origin }: Frame, fields: ReadonlyMap<unknown, Field>): Document[] {
  const before = new Map<unknown, Field>(origin.map((field) => [field.name, field]));
  return (documentsIn(parseDocument(text)?.columns) ?? []).flatMap((entry) => {
    const [was, is] = [before.get(columnOf(entry)), fields.get(columnOf(entry))];
    // pyarrow describes the partition keys too, which no file has.
    if (!is) return was ? [] : [entry];
    return [was && sameLayout(was.type, is.type) ? entry : retyped(entry, is)];
  });
}

/**
 * The key for a file that has `fields`, or `undefined` if the first frame lists no columns. The index is that of the first
 * frame, and each column is as the first frame that has it describes it.
 */
export function fitPandas(frames: readonly Frame[], fields: readonly Field[]): string | undefined {
  const { text } = frames[0];
  if (!documentsIn(parseDocument(text)?.columns)) return undefined;
  const byName = new Map<unknown, Field>(fields.map((field) => [field.name, field]));
  const [own, ...others] = frames.map((frame) => fittedEntries(frame, byName));
  const entries = new Map(own.map((entry) => [columnOf(entry), entry]));
  const hasNewColumns = fields.some(({ name }) => !entries.has(name));
  for (const entry of others.flat()) {
    const name = columnOf(entry);
    if (byName.has(name) && !entries.has(name)) entries.set(name, { ...entry, name });
  }
  return withMembers(text, ({ index_columns: indexes, column_indexes: levels }) => {
    return {
      columns: [...entries.values()],
      ...(Array.isArray(indexes) && {
        index_columns: indexes.filter((index) => typeof index !== 'string' || entries.has(index) || byName.has(index)),
      }),
      ...(hasNewColumns && !hasTextNames(levels) && { column_indexes: [] }),
    };
  });
}

/** The key for columns that go by other names. An index follows the first name of its column. */
export function renamePandas(text: string, namesOf: (old: string) => readonly string[]): string {
  return withMembers(text, ({ columns, index_columns: indexes, column_indexes: levels }) => {
    const before = documentsIn(columns);
    const entries = before?.flatMap((entry) => {
      const old = String(columnOf(entry));
      return namesOf(old).map((name) => (name === old ? entry : { ...entry, name, field_name: name }));
    });
    return {
      columns: entries ?? columns,
      ...(Array.isArray(indexes) && {
        index_columns: indexes.flatMap((index) => (typeof index === 'string' ? namesOf(index).slice(0, 1) : [index])),
      }),
      ...(!hasTextNames(levels) && entries?.some((entry) => !before?.includes(entry)) && { column_indexes: [] }),
    };
  });
}

/** Equal for keys that differ only in their range index, or in the versions that wrote them. */
export function pandasIdentity(text: string): string {
  const document = parseDocument(fitRangeIndex(text, undefined));
  return document ? JSON.stringify({ ...document, creator: undefined, pandas_version: undefined }) : text;
}
