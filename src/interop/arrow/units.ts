// Parquet has no type for a duration, nor for seconds. They are bare integers, whose unit only `ARROW:schema` tells.
import { ParquetError } from '../../base/errors.js';
import { childrenOf, type Field, isNested, isRepeated } from '../../schema/types.js';
import { hintsByName, isBareInteger, nestsAlike } from './hints.js';
import { decodeSchema } from './schema-message.js';
import { ARROW_SCHEMA_KEY, type ArrowField, arrowChildrenOf, TIME_UNITS, TypeId, valueTypeOf } from './shapes.js';

const TEMPORAL_KINDS = ['timestamp', 'int96', 'time', 'date'];

const MEASURES: Partial<Record<number, string>> = {
  [TypeId.Duration]: 'duration',
  [TypeId.Timestamp]: 'timestamp',
  [TypeId.Time]: 'time',
  [TypeId.Date]: 'date',
};

/** What the integers of each temporal leaf below a field count, by dotted path. */
function* unitsOf(
  { type }: Field,
  hint: ArrowField | undefined,
  path: string,
): Generator<[column: string, unit: string]> {
  const stated = hint && valueTypeOf(hint.type);
  if (isNested(type)) {
    const children = childrenOf(type);
    const inner = stated && nestsAlike(type, stated) ? arrowChildrenOf(stated) : [];
    const hints = isRepeated(type) ? inner : hintsByName(children, inner);
    for (const [i, child] of children.entries()) {
      // Writers differ in what they name the children of lists and maps.
      const name = type.kind === 'list' ? 'element' : type.kind === 'map' ? ['key', 'value'][i] : child.name;
      yield* unitsOf(child, hints[i], `${path}.${name}`);
    }
  } else if (TEMPORAL_KINDS.includes(type.kind)) {
    // These are converted among themselves, but would take a bare integer as being of their own unit.
    yield [path, 'a Parquet date, time or timestamp'];
  } else if (stated && (stated.typeId === TypeId.Duration ? type.kind === 'int64' : isBareInteger(type, stated))) {
    yield [path, `a ${MEASURES[stated.typeId]} in ${TIME_UNITS[stated.unit as number]}`];
  }
}

/** What the integers of a source's temporal columns count, by dotted path. */
export function unitsIn(fields: readonly Field[], hints: readonly ArrowField[]): Map<string, string> {
  return new Map(hintsByName(fields, hints).flatMap((hint, i) => [...unitsOf(fields[i], hint, fields[i].name)]));
}

/** The fields of the Arrow schema in some metadata, if it has one that is sound. */
export function hintsIn(metadata: Readonly<Record<string, string>>): readonly ArrowField[] {
  const encoded = metadata[ARROW_SCHEMA_KEY];
  return (encoded !== undefined && decodeSchema(encoded)?.fields) || [];
}

/** Refuses to join sources whose integers count different units. */
export class JoinedUnits {
  readonly #units = new Map<string, { unit: string; source: string }>();
  /** The first embedded schema, which will describe the columns of all. */
  #first: { hints: readonly ArrowField[]; source: string } | undefined;
  #last: { encoded: string | undefined; fields: readonly Field[] } | undefined;

  /** `source` is how errors name it. */
  add(metadata: Readonly<Record<string, string>>, fields: readonly Field[], source: string): void {
    const encoded = metadata[ARROW_SCHEMA_KEY];
    const last = this.#last;
    if (last && last.encoded === encoded && fields.every((field, i) => field === last.fields[i])) return;
    this.#last = { encoded, fields };
    const hints = hintsIn(metadata);
    const own = unitsIn(fields, hints);
    if (this.#first) {
      const lent = [...unitsIn(fields, this.#first.hints)].filter(([column, unit]) => own.get(column) !== unit);
      this.#note(lent, this.#first.source);
    } else if (encoded !== undefined) {
      this.#first = { hints, source };
    }
    this.#note(own, source);
  }

  #note(units: Iterable<[column: string, unit: string]>, source: string): void {
    for (const [column, unit] of units) {
      const known = this.#units.get(column) ?? { unit, source };
      this.#units.set(column, known);
      if (known.unit === unit) continue;
      const reason = `it is ${unit} in ${source}, but ${known.unit} in ${known.source}. Convert one of them.`;
      throw new ParquetError('SCHEMA', reason, { column });
    }
  }
}
