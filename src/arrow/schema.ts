// Schemas to and from Arrow's.
import * as arrow from 'apache-arrow';
import { badOption, checkOptions } from '../base/options.js';
import { fitArrowSchema } from '../interop/arrow/embedded.js';
import { type FlechetteSchema, restateSchema } from '../interop/arrow/flechette.js';
import { decodeSchema } from '../interop/arrow/schema-message.js';
import { ARROW_SCHEMA_KEY, type ArrowSchema } from '../interop/arrow/shapes.js';
import { storedField } from '../interop/arrow/stored-type.js';
import { Schema } from '../schema/schema.js';
import type { Field } from '../schema/types.js';
import { ARROW_CHECKS, type ArrowOptions } from './options.js';
import { FieldMaker } from './types.js';

type Metadata = Readonly<Record<string, string>>;

/** @internal The Arrow schema of some fields, as plain data. */
export function planSchema(fields: readonly Field[], metadata: Metadata, options: ArrowOptions): ArrowSchema {
  const encoded = options.embeddedSchema === false ? undefined : metadata[ARROW_SCHEMA_KEY];
  return fitArrowSchema(encoded === undefined ? undefined : decodeSchema(encoded), fields, metadata);
}

/** @internal The Arrow schema of some fields. */
export function makeSchema(fields: readonly Field[], metadata: Metadata, options: ArrowOptions): arrow.Schema {
  const planned = planSchema(fields, metadata, options);
  const maker = new FieldMaker(planned, options);
  return new arrow.Schema(
    fields.map((field, i) => maker.field(field, planned.fields[i])),
    new Map(planned.metadata),
  );
}

/**
 * The Arrow schema of a schema, or of a table or dataset, whose metadata and embedded Arrow schema then count too.
 *
 * @example
 * toArrowSchema(schema({ id: t.int64() })).fields[0].type; // Int64
 */
export function toArrowSchema(
  source: Schema | { readonly schema: Schema; readonly metadata: Readonly<Record<string, string>> },
  options: ArrowOptions = {},
): arrow.Schema {
  checkOptions(options, ARROW_CHECKS);
  if (source instanceof Schema) return makeSchema(source.columns, {}, options);
  if (source?.schema instanceof Schema) return makeSchema(source.schema.columns, source.metadata ?? {}, options);
  throw badOption('The argument of toArrowSchema', 'a Schema, Table or Dataset of herringbone', source);
}

/** The schema that stores data of a schema of Arrow JS or of flechette. */
export function fromArrowSchema(schema: {
  readonly fields: readonly { readonly type: { readonly typeId: number } }[];
}): Schema {
  if (!Array.isArray(schema?.fields) || !schema.fields.every((field) => typeof field?.type?.typeId === 'number')) {
    throw badOption('The argument of fromArrowSchema', 'an Arrow schema', schema);
  }
  const { fields } =
    'dictionaries' in schema ? (schema as unknown as ArrowSchema) : restateSchema(schema as FlechetteSchema);
  return Schema.fromFields(fields.map((field) => storedField(field)));
}
