// The Arrow types of the columns in a record, which say what Parquet's lack: a duration's unit, a time zone, categories.
import { arrowFields } from '../interop/arrow/arrow-type.js';
import { arrowTypeOf, isArrowVector } from '../interop/arrow/input.js';
import { decodeSchema, encodeSchema } from '../interop/arrow/schema-message.js';
import { ARROW_SCHEMA_KEY, type ArrowField, TypeId } from '../interop/arrow/shapes.js';
import { hintsIn } from '../interop/arrow/units.js';
import type { Pairs } from '../interop/footer/revise.js';
import { Vector } from './vector.js';

/** The embedded fields of the tables that vectors were taken from. A wide table's are decoded once for all its columns. */
const knownHints = new WeakMap<Pairs, readonly ArrowField[]>();

function hintOf(column: unknown): ArrowField | undefined {
  if (isArrowVector(column)) return { name: '', type: arrowTypeOf(column), nullable: true, metadata: new Map() };
  if (!(column instanceof Vector) || !column.source) return undefined;
  const { metadata, name } = column.source;
  const hints = knownHints.get(metadata) ?? hintsIn(metadata);
  knownHints.set(metadata, hints);
  const hint = hints.find((each) => each.name === name);
  // A dictionary without an order is only a way to store the values.
  if (hint?.type.typeId === TypeId.Dictionary && !hint.type.isOrdered) return undefined;
  const encoded = (given: ArrowField[]): string =>
    encodeSchema({ fields: arrowFields([{ ...column.field, name }], given), metadata: new Map() });
  return hint && encoded([hint]) !== encoded([]) ? hint : undefined;
}

/** Metadata whose Arrow schema also describes the vectors in a record of columns, unless it has their names already. */
export function withColumnHints(metadata: Pairs, columns: Readonly<Record<string, unknown>>): Pairs {
  const hints = Object.entries(columns).flatMap(([name, column]) => {
    const hint = hintOf(column);
    return hint ? [{ ...hint, name }] : [];
  });
  if (hints.length === 0) return metadata;
  const known = Object.hasOwn(metadata, ARROW_SCHEMA_KEY) && decodeSchema(metadata[ARROW_SCHEMA_KEY]);
  const schema = known || { fields: [], metadata: new Map(), ofArrowJs: Object.values(columns).some(isArrowVector) };
  const added = hints.filter(({ name }) => !schema.fields.some((field) => field.name === name));
  return Object.freeze({
    ...metadata,
    [ARROW_SCHEMA_KEY]: encodeSchema({ ...schema, fields: [...schema.fields, ...added] }),
  });
}
