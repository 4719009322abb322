// GeoParquet's `geo` metadata, which describes the values and so must change when they do.
import { isPlainObject } from '../base/options.js';
import { type Field, isGeospatial, isNested, sameLayout } from '../schema/types.js';

export const GEO_KEY = 'geo';

type Pairs = Readonly<Record<string, string>>;
type Entry = Readonly<Record<string, unknown>>;
type Columns = readonly (readonly [name: string, entry: Entry])[];

/** The document and its columns, unless the text is something else under the same key. */
function parse(text: string | undefined): { document: Entry; columns: Columns } | undefined {
  try {
    const document = JSON.parse(text ?? '');
    const columns = Object.entries(document.columns);
    return columns.every(([, entry]) => isPlainObject(entry)) ? { document, columns: columns as Columns } : undefined;
  } catch {
    return undefined;
  }
}

const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The text with each column's entry changed, or dropped for `undefined`. Text that needs no change is kept as it is. */
function revise(text: string, change: (name: string, entry: Entry) => Entry | undefined): string | undefined {
  const parsed = parse(text);
  if (!parsed) return text;
  const columns = parsed.columns.flatMap(([name, entry]) => {
    const changed = change(name, entry);
    return changed ? [[name, changed] as const] : [];
  });
  return same(columns, parsed.columns) ? text : print(parsed.document, columns);
}

function print(document: Entry, columns: Columns): string | undefined {
  if (columns.length === 0) return undefined;
  const [primary] = columns.find(([name]) => name === document.primary_column) ?? columns[0];
  return JSON.stringify({ ...document, primary_column: primary, columns: Object.fromEntries(columns) });
}

/** An entry that also holds for values of which nothing is known. */
function weakened({ bbox, orientation, covering, ...entry }: Entry): Entry {
  return { ...entry, geometry_types: [] };
}

function joinBoxes(a: unknown, b: unknown): unknown {
  if (same(a, b)) return a;
  if (!Array.isArray(a) || !Array.isArray(b) || a.length !== b.length) return undefined;
  const half = a.length / 2;
  // A box whose west is beyond its east crosses the antimeridian.
  const isPlain = (box: unknown[]): boolean => box.every(Number.isFinite) && Number(box[0]) <= Number(box[half]);
  return isPlain(a) && isPlain(b) ? a.map((value, i) => (i < half ? Math.min : Math.max)(value, b[i])) : undefined;
}

function joinEntries(a: Entry, b: Entry): Entry | undefined {
  if (a.encoding !== b.encoding || (a.edges ?? 'planar') !== (b.edges ?? 'planar')) return undefined;
  const lists = [a.geometry_types, b.geometry_types];
  const known = lists.every((list) => Array.isArray(list) && list.length > 0);
  const sameSystem = same(a.crs, b.crs);
  return {
    ...Object.fromEntries(Object.entries(a).filter(([key, value]) => key === 'edges' || same(value, b[key]))),
    // No `crs` means OGC:CRS84, and null means that it is unknown.
    ...(!sameSystem && { crs: null }),
    geometry_types: known ? [...new Set(lists.flat())] : [],
    bbox: sameSystem ? joinBoxes(a.bbox, b.bbox) : undefined,
  };
}

/**
 * The `geo` of rows from several sources, each of which has the text given or `undefined`, and then may hold any
 * geometry. `stated` names the columns where no source does.
 */
export function joinGeo(stated: string, sources: Iterable<string | undefined>): string | undefined {
  const texts = new Set(sources);
  if (![...texts].some((text) => text !== undefined)) texts.add(stated);
  if (texts.size === 1) return [...texts][0];
  const parsed = [...texts].map(parse);
  const document = parsed.find((each) => each)?.document;
  if (!document) return stated;
  const entries = new Map<string, Entry[]>();
  for (const [name, entry] of parsed.flatMap((each) => each?.columns ?? [])) {
    entries.get(name)?.push(entry) ?? entries.set(name, [entry]);
  }
  const columns = [...entries].flatMap(([name, [first, ...others]]) => {
    const joined = others.reduce<Entry | undefined>((all, entry) => all && joinEntries(all, entry), first);
    return joined ? [[name, others.length + 1 < texts.size ? weakened(joined) : joined] as const] : [];
  });
  return print(document, columns);
}

/** Metadata with its `geo` replaced by that of all the rows of some sources. */
export function withJoinedGeo(metadata: Pairs, sources: readonly { metadata: Pairs; numRows: number }[]): Pairs {
  if (!Object.hasOwn(metadata, GEO_KEY)) return metadata;
  const { [GEO_KEY]: stated, ...others } = metadata;
  const joined = joinGeo(
    stated,
    sources.filter(({ numRows }) => numRows > 0).map((source) => source.metadata[GEO_KEY]),
  );
  return joined === stated ? metadata : Object.freeze(joined === undefined ? others : { ...others, [GEO_KEY]: joined });
}

function hasPath(fields: readonly Field[], path: unknown): boolean {
  if (!Array.isArray(path)) return false;
  const type = fields.find(({ name }) => name === path[0])?.type;
  return path.length === 1 ? type !== undefined : type?.kind === 'struct' && hasPath(type.fields, path.slice(1));
}

function describes(entry: Entry, field: Field, before: Field | undefined): boolean {
  const { type } = field;
  if (before && sameLayout(before.type, type)) return true;
  if (entry.encoding !== 'WKB') return isNested(type) && !before;
  if (!isGeospatial(type)) return type.kind === 'binary';
  if (before && isGeospatial(before.type)) return false;
  return (type.kind === 'geometry') === ((entry.edges ?? 'planar') === 'planar');
}

/** The `geo` of a file that has `fields`, from that of data that had `origin`. */
export function fitGeo(text: string, origin: readonly Field[], fields: readonly Field[]): string | undefined {
  return revise(text, (name, entry) => {
    const [before, field] = [origin, fields].map((list) => list.find((each) => each.name === name));
    if (!field || !describes(entry, field, before)) return undefined;
    const { covering, ...rest } = entry;
    const paths = Object.values(covering ?? {}).flatMap((kind) => Object.values(kind ?? {}));
    return paths.every((path) => hasPath(fields, path)) ? entry : rest;
  });
}

/** The `geo` for columns that go by other names, or by none if they are gone. */
export function renameGeo(text: string, namesOf: (old: string) => readonly string[]): string | undefined {
  const parsed = parse(text);
  if (!parsed) return text;
  // A covering is a tree of paths. One whose column is gone loses its head, and `fitGeo` then drops it.
  const follow = (part: unknown): unknown => {
    if (Array.isArray(part)) return [namesOf(part[0])[0] ?? null, ...part.slice(1)];
    return isPlainObject(part)
      ? Object.fromEntries(Object.entries(part).map(([key, inner]) => [key, follow(inner)]))
      : part;
  };
  const columns = parsed.columns.flatMap(([old, entry]) =>
    namesOf(old).map((name) => [name, { ...entry, covering: follow(entry.covering) }] as const),
  );
  const [primary_column] = namesOf(String(parsed.document.primary_column));
  return same(columns, parsed.columns) ? text : print({ ...parsed.document, primary_column }, columns);
}
