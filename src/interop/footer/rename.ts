// Other tools' metadata knows columns by name, and a frame's rows by position. It follows them here when they move.
import { withField } from '../../schema/types.js';
import { decodeSchema, encodeSchema } from '../arrow/schema-message.js';
import { ARROW_SCHEMA_KEY } from '../arrow/shapes.js';
import { GEO_KEY, renameGeo } from '../geoparquet.js';
import { documentsIn, withMembers } from './document.js';
import { fitRangeIndex, labelsByPosition, PANDAS_KEY, renamePandas } from './pandas.js';
import { type Described, OPAQUE_SCHEMA, type Pairs, SPARK_SCHEMA_KEY } from './revise.js';

/** The names that the values of a column now go by. There is none if they are gone, and there are more for copies. */
export type NamesOf = (old: string) => readonly string[];

type Change = (key: string, text: string) => string | undefined;

/** Changes a file's pairs, and the copies of them in its Arrow schema. What needs no change is kept to the byte. */
function changePairs(metadata: Pairs, change: Change, namesOf: NamesOf = (old) => [old]): Pairs {
  const changeAll = (pairs: Iterable<[string, string]>, each: Change): [string, string][] =>
    [...pairs].flatMap(([key, text]) => {
      const changed = each(key, text);
      return changed === undefined ? [] : [[key, changed]];
    });
  const pairs = changeAll(Object.entries(metadata), (key, text) => {
    const schema = key === ARROW_SCHEMA_KEY && decodeSchema(text);
    if (!schema) return change(key, text);
    const fields = schema.fields.flatMap((field) => namesOf(field.name ?? '').map((name) => ({ ...field, name })));
    const encoded = encodeSchema({ ...schema, fields, metadata: new Map(changeAll(schema.metadata, change)) });
    return encoded === encodeSchema(schema) ? text : encoded;
  });
  return Object.freeze(Object.fromEntries(pairs));
}

/** Metadata that says of each column what it said under the column's old name. */
export function renameDescribed({ metadata, origin }: Described, namesOf: NamesOf): Described {
  const fields = origin.flatMap((field) => namesOf(field.name).map((name) => withField(field, { name })));
  const isSame = fields.length === origin.length && fields.every(({ name }, i) => name === origin[i].name);
  const rename: Change = (key, text) => {
    if (key === PANDAS_KEY) return renamePandas(text, namesOf);
    if (key === GEO_KEY) return renameGeo(text, namesOf);
    if (key !== SPARK_SCHEMA_KEY) return isSame || !OPAQUE_SCHEMA.test(key) ? text : undefined;
    return withMembers(text, ({ fields: entries }) => ({
      fields: documentsIn(entries)?.flatMap((entry) => namesOf(String(entry.name)).map((name) => ({ ...entry, name }))),
    }));
  };
  return { metadata: changePairs(metadata, rename, namesOf), origin: fields };
}

/** Metadata for rows that have moved. A pandas RangeIndex would give them each other's labels. */
export function forMovedRows(metadata: Pairs): Pairs {
  if (!labelsByPosition(metadata[PANDAS_KEY])) return metadata;
  return changePairs(metadata, (key, text) => (key === PANDAS_KEY ? fitRangeIndex(text, undefined) : text));
}
