// What pandas, Arrow, Polars, Spark and GeoParquet keep in a footer describes a file's columns and rows, and their readers
// believe it over the file itself. So whatever writes other columns or rows has it revised here.

import { isPlainObject } from '../../base/options.js';
import { type Field, sameLayout } from '../../schema/types.js';
import { fitArrowSchema } from '../arrow/embedded.js';
import { decodeSchema, encodeSchema } from '../arrow/schema-message.js';
import { ARROW_SCHEMA_KEY } from '../arrow/shapes.js';
import { fitGeo, GEO_KEY, joinGeo } from '../geoparquet.js';
import { documentsIn, parseDocument, withMembers } from './document.js';
import { fitPandas, fitRangeIndex, PANDAS_KEY } from './pandas.js';

export type Pairs = Readonly<Record<string, string>>;

/** Key-value metadata, and the columns that it came with. */
export interface Described {
  readonly metadata: Pairs;
  readonly origin: readonly Field[];
}

/** What a new file holds. */
export interface Contents {
  readonly fields: readonly Field[];
  /** The number of its rows, if they come from one source and keep their order. */
  readonly sameRows?: number;
  /** The `geo` of each source of its rows, or `undefined` for one that has none. */
  readonly geos: Iterable<string | undefined>;
}

export const SPARK_SCHEMA_KEY = 'org.apache.spark.sql.parquet.row.metadata';

/** The keys that give columns their types, which a file needs in order to be read with the others of a tree. */
export const TYPE_KEYS: readonly string[] = [PANDAS_KEY, ARROW_SCHEMA_KEY, SPARK_SCHEMA_KEY, GEO_KEY];

/** Schemas that are not revised, and so hold only for the same columns. */
export const OPAQUE_SCHEMA = /^((parquet\.)?avro\.schema|iceberg\.schema)$/;

const sameField = (a: Field | undefined, b: Field): boolean =>
  a?.name === b.name && a.nullable === b.nullable && sameLayout(a.type, b.type);

const sameColumns = (a: readonly Field[], b: readonly Field[]): boolean =>
  a.length === b.length && a.every((field, i) => sameField(field, b[i]));

/** Spark reads only the columns that its key lists, so the key must have all of them. */
function fitSparkSchema(text: string, origin: readonly Field[], fields: readonly Field[]): string | undefined {
  const entries = new Map(documentsIn(parseDocument(text)?.fields)?.map((entry) => [entry.name, entry]));
  const before = new Map(origin.map((field) => [field.name, field]));
  if (!fields.every((field) => entries.has(field.name) && sameField(before.get(field.name), field))) return undefined;
  return withMembers(text, () => ({ fields: fields.map(({ name }) => entries.get(name)) }));
}

/** The value of a key that all of `sources` have, or `undefined` if none can be true. */
function revisedValue(key: string, sources: readonly Described[], contents: Contents): string | undefined {
  const { fields, sameRows, geos } = contents;
  const [{ metadata, origin }] = sources;
  const text = metadata[key];
  const ifSame = (): string | undefined => (sameColumns(origin, fields) ? text : undefined);
  switch (key) {
    case PANDAS_KEY: {
      const frames = sources.map((source) => ({ text: source.metadata[key], origin: source.origin }));
      const fitted = fitPandas(frames, fields) ?? ifSame();
      return fitted && fitRangeIndex(fitted, sameRows);
    }
    case SPARK_SCHEMA_KEY:
      return ifSame() ?? fitSparkSchema(text, origin, fields);
    case GEO_KEY: {
      const joined = joinGeo(text, geos);
      return joined && fitGeo(joined, origin, fields);
    }
    default:
      return OPAQUE_SCHEMA.test(key) ? ifSame() : text;
  }
}

function revisedPairs(sources: readonly Described[], contents: Contents): Pairs {
  const keys = new Set(sources.flatMap(({ metadata }) => Object.keys(metadata)));
  keys.delete(ARROW_SCHEMA_KEY);
  const pairs = [...keys].flatMap((key) => {
    const having = sources.filter(({ metadata }) => Object.hasOwn(metadata, key));
    const value = revisedValue(key, having, contents);
    return value === undefined ? [] : [[key, value]];
  });
  return Object.fromEntries(pairs);
}

/**
 * The metadata of some sources, made true of a new file. The first source that has a key, or describes a column, wins.
 * `complete` has the last word on the pairs.
 */
export function reviseKeyValues(
  sources: readonly Described[],
  contents: Contents,
  complete = (pairs: Pairs): Pairs => pairs,
): Pairs {
  const file = complete(revisedPairs(sources, contents));
  if (Object.hasOwn(file, ARROW_SCHEMA_KEY)) return file;
  const embedded = sources.flatMap(({ metadata, origin }) => {
    const schema = Object.hasOwn(metadata, ARROW_SCHEMA_KEY) && decodeSchema(metadata[ARROW_SCHEMA_KEY]);
    return schema ? [{ schema, metadata, origin }] : [];
  });
  if (embedded.length === 0) return file;
  // pyarrow shows only the embedded schema's metadata, so that repeats the file's. It may have keys of its own too.
  const [{ schema, metadata, origin }] = embedded;
  const own = Object.fromEntries([...schema.metadata].filter(([key]) => !Object.hasOwn(metadata, key)));
  const joined = {
    ...schema,
    fields: embedded.flatMap((each) => each.schema.fields),
    metadata: new Map(Object.entries(revisedPairs([{ metadata: own, origin }], contents))),
  };
  return { ...file, [ARROW_SCHEMA_KEY]: encodeSchema(fitArrowSchema(joined, contents.fields, file)) };
}

/** GeoParquet's `geo` without what it says of the values. An empty list of types means that they are unknown. */
export function withoutExtents(geo: string): string {
  return withMembers(geo, ({ columns }) => {
    if (!isPlainObject(columns)) return {};
    const entries = Object.entries(columns).map(([name, entry]) => [
      name,
      isPlainObject(entry) ? { ...entry, bbox: undefined, geometry_types: [] } : entry,
    ]);
    return { columns: Object.fromEntries(entries) };
  });
}

/** The names that the values of a column now go by. There is none if they are gone, and there are more for copies. */
export type NamesOf = (old: string) => readonly string[];

type Change = (key: string, text: string) => string | undefined;

function changeEach(pairs: Iterable<[string, string]>, change: Change): [string, string][] {
  return [...pairs].flatMap(([key, text]) => {
    const changed = change(key, text);
    return changed === undefined ? [] : [[key, changed]];
  });
}

/** Changes a file's pairs, and the copies of them in its Arrow schema. What needs no change is kept to the byte. */
export function changePairs(metadata: Pairs, change: Change, namesOf: NamesOf = (old) => [old]): Pairs {
  const pairs = changeEach(Object.entries(metadata), (key, text) => {
    const schema = key === ARROW_SCHEMA_KEY && decodeSchema(text);
    if (!schema) return change(key, text);
    const names = schema.fields.map(({ name }) => namesOf(name ?? ''));
    const fields = schema.fields.flatMap((field, i) => names[i].map((name) => ({ ...field, name })));
    const copies = new Map(changeEach(schema.metadata, change));
    const isSame =
      schema.fields.every(({ name }, i) => names[i].length === 1 && names[i][0] === (name ?? '')) &&
      [...schema.metadata].every(([name, value]) => copies.get(name) === value);
    return isSame ? text : encodeSchema({ ...schema, fields, metadata: copies });
  });
  return Object.freeze(Object.fromEntries(pairs));
}

/** A file's metadata without what is known to tell of rows that are deleted. */
export function withoutTraces(metadata: Pairs): Pairs {
  return changePairs(metadata, (key, text) => {
    if (key === PANDAS_KEY) return fitRangeIndex(text, undefined);
    return key === GEO_KEY ? withoutExtents(text) : text;
  });
}
