// Other tools' metadata knows columns by name, and a frame's rows by position. It follows them here when they move.
import { withField } from '../../schema/types.js';
import { GEO_KEY, renameGeo } from '../geoparquet.js';
import { documentsIn, withMembers } from './document.js';
import { fitRangeIndex, labelsByPosition, PANDAS_KEY, renamePandas } from './pandas.js';
import { changePairs, type Described, type NamesOf, OPAQUE_SCHEMA, type Pairs, SPARK_SCHEMA_KEY } from './revise.js';

/** Metadata that says of each column what it said under the column's old name. */
export function renameDescribed({ metadata, origin }: Described, namesOf: NamesOf): Described {
  const fields = origin.flatMap((field) => namesOf(field.name).map((name) => withField(field, { name })));
  const isSame = fields.length === origin.length && fields.every(({ name }, i) => name === origin[i].name);
  const rename = (key: string, text: string): string | undefined => {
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
