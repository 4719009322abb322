// An Arrow schema as Parquet files embed it: an IPC message (Arrow's Message.fbs and Schema.fbs) in Base64.

import { ByteWriter } from '../../base/byte-writer.js';
import { readUint32 } from '../../base/bytes.js';
import { TableReader, type TableValue, writeFlatbuffer } from './flatbuffer.js';
import { type ArrowField, type ArrowSchema, type ArrowType, TypeId, valueTypeOf } from './shapes.js';

const CONTINUATION = 0xffffffff;
const VERSION_5 = 4;
const SCHEMA_HEADER = 1;
const MAX_DEPTH = 255;
/** A key of the message's own metadata, which other libraries neither show nor carry over. */
const SOURCE_KEY = 'herringbone:source';
const ARROW_JS = 'arrow-js';

/** A field of a type's table: a flag, text, or an integer of some bytes with its default and the values it may take. */
type Parameter =
  | readonly [name: keyof ArrowType, form: 'flag' | 'text']
  | readonly [name: keyof ArrowType, form: 2 | 4, fallback: number, choices?: readonly number[]];

const unit = (fallback: number, count: number): Parameter => ['unit', 2, fallback, [0, 1, 2, 3].slice(0, count)];

const PARAMETERS: Partial<Record<number, readonly Parameter[]>> = {
  [TypeId.Int]: [
    // Polars has integers of 128 bits. No Parquet type fits them, so such a column alone loses its hint.
    ['bitWidth', 4, 0, [8, 16, 32, 64, 128]],
    ['isSigned', 'flag'],
  ],
  [TypeId.Float]: [['precision', 2, 0, [0, 1, 2]]],
  [TypeId.Decimal]: [
    ['precision', 4, 0],
    ['scale', 4, 0],
    ['bitWidth', 4, 128, [32, 64, 128, 256]],
  ],
  [TypeId.Date]: [unit(1, 2)],
  [TypeId.Time]: [unit(1, 4), ['bitWidth', 4, 32, [32, 64]]],
  [TypeId.Timestamp]: [unit(0, 4), ['timezone', 'text']],
  [TypeId.Interval]: [unit(0, 3)],
  [TypeId.FixedSizeBinary]: [['byteWidth', 4, 0]],
  [TypeId.FixedSizeList]: [['listSize', 4, 0]],
  [TypeId.Map]: [['keysSorted', 'flag']],
  [TypeId.Duration]: [unit(1, 4)],
};

function typeTable(type: ArrowType): TableValue {
  const slots = PARAMETERS[type.typeId]?.map(([name, form]) =>
    form === 'text' ? (type[name] as string | null) || undefined : Number(type[name] ?? 0),
  );
  return { slots: slots ?? [] };
}

function metadataTables(metadata: ReadonlyMap<string, string>): TableValue[] | undefined {
  return metadata.size > 0 ? Array.from(metadata, (pair) => ({ slots: pair.map(String) })) : undefined;
}

function fieldTable({ name, type, nullable, metadata }: ArrowField, ids: { next: bigint }): TableValue {
  const values = valueTypeOf(type);
  const encoding =
    type.indices && !type.standsIn
      ? { slots: [ids.next++, typeTable(type.indices), Number(type.isOrdered ?? 0)] }
      : undefined;
  const children = (values.children ?? []).map((child) => fieldTable(child, ids));
  return {
    slots: [
      name ?? '',
      Number(nullable),
      values.typeId,
      typeTable(values),
      encoding,
      children,
      metadataTables(metadata),
    ],
  };
}

/** The value of `ARROW:schema` for a schema. */
export function encodeSchema({ fields, metadata, ofArrowJs }: ArrowSchema): string {
  const ids = { next: 0n };
  const schema = { slots: [undefined, fields.map((field) => fieldTable(field, ids)), metadataTables(metadata)] };
  const source = ofArrowJs ? [{ slots: [SOURCE_KEY, ARROW_JS] }] : undefined;
  const message = writeFlatbuffer({ slots: [VERSION_5, SCHEMA_HEADER, schema, undefined, source] });
  const output = new ByteWriter();
  output.uint32(CONTINUATION);
  output.uint32(message.length);
  output.append(message);
  const bytes = output.view();
  let binary = '';
  for (let at = 0; at < bytes.length; at += 4096) binary += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return btoa(binary);
}

function readType(typeId: number, table: TableReader | undefined): ArrowType {
  const parameters = (PARAMETERS[typeId] ?? []).map(([name, form, fallback, choices], slot) => {
    if (!table) throw new RangeError('A type lacks its parameters.');
    if (form === 'text') return [name, table.string(slot) || null];
    if (form === 'flag') return [name, table.integer(slot, 1) !== 0];
    const value = table.integer(slot, form, fallback);
    if (choices ? !choices.includes(value) : value < 0 && name !== 'scale') throw new RangeError(`Bad ${name}.`);
    return [name, value];
  });
  return { typeId, ...Object.fromEntries(parameters) };
}

function readMetadata(pairs: readonly TableReader[]): Map<string, string> {
  return new Map(pairs.map((pair) => [pair.string(0) ?? '', pair.string(1) ?? '']));
}

function readField(table: TableReader, depth: number): ArrowField {
  if (depth > MAX_DEPTH) throw new RangeError('The fields nest too deep.');
  const children = table.tables(5).map((child) => readField(child, depth + 1));
  let type: ArrowType = { ...readType(table.integer(2, 1) & 0xff, table.table(3)), children };
  const encoding = table.table(4);
  if (encoding) {
    const stated = encoding.table(1);
    const indices = stated ? readType(TypeId.Int, stated) : { typeId: TypeId.Int, bitWidth: 32, isSigned: true };
    type = { typeId: TypeId.Dictionary, dictionary: type, indices, isOrdered: encoding.integer(2, 1) !== 0 };
  }
  const nullable = table.integer(1, 1) !== 0;
  return { name: table.string(0) ?? '', type, nullable, metadata: readMetadata(table.tables(6)) };
}

/** The schema in a value of `ARROW:schema`, or `undefined` if it is damaged. */
export function decodeSchema(encoded: string): ArrowSchema | undefined {
  try {
    const binary = atob(encoded);
    const bytes = new Uint8Array(binary.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
    // Before Arrow 0.15 the length came first.
    const message = TableReader.root(bytes.subarray(readUint32(bytes, 0) === CONTINUATION ? 8 : 4));
    const schema = message.integer(1, 1) === SCHEMA_HEADER ? message.table(2) : undefined;
    if (!schema) return undefined;
    return {
      fields: schema.tables(1).map((field) => readField(field, 0)),
      metadata: readMetadata(schema.tables(2)),
      ofArrowJs: readMetadata(message.tables(4)).get(SOURCE_KEY) === ARROW_JS,
    };
  } catch {
    return undefined;
  }
}
