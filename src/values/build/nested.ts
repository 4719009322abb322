// Builders of lists, maps and structs, and the choice of a builder for any type.
import { describeValue, ParquetError, quote } from '../../base/errors.js';
import { isPlainObject, suggest } from '../../base/options.js';
import { childrenOf, type Field, formatType, integerTraits, type TimeUnit, withField } from '../../schema/types.js';
import { type Data, layoutOf } from '../../vector/data.js';
import { checkBufferSize } from '../../vector/take.js';
import { isList, isMap, isPlainRecord, isRecordLike, unwrapDeclared } from '../instances/instances.js';
import { objectReader, type PropertyTaker, type ReadObject } from '../object-reader.js';
import { TextBuilder } from '../text/builder.js';
import { VariantBuilder } from '../variant/builder.js';
import { type BuildContext, Builder, lengthened, type Rules } from './builder.js';
import {
  BooleanBuilder,
  DateBuilder,
  DoubleBuilder,
  FixedBytesBuilder,
  Int64Builder,
  IntegerBuilder,
  NarrowFloatBuilder,
  NullBuilder,
  TimestampBuilder,
  UnitsBuilder,
} from './fixed.js';
import { faithfulTypes, findRepeat } from './map-keys.js';
import { BytesBuilder } from './variable.js';

abstract class RepeatedBuilder extends Builder {
  readonly slotBytes = 4;
  protected readonly children = childrenOf(this.type).map((child, i) =>
    builderFor(this.type.kind === 'map' && i === 0 ? withField(child, { nullable: false }) : child, this.context),
  );
  readonly #entryBytes = this.children.reduce((sum, child) => sum + child.slotBytes, 0);
  #offsets = new Int32Array(1);
  /** The entries of an average slot in the last chunk. */
  #entriesEach = 0;

  override expect(count: number): void {
    super.expect(count);
    for (const child of this.children) child.expect(Math.ceil(count * this.#entriesEach * 1.05));
  }

  override truncate(length: number): void {
    super.truncate(length);
    for (const child of this.children) child.truncate(this.#offsets[length]);
  }

  /** Ends the slot whose entries the children have just been given. */
  protected endSlot(): void {
    const end = this.children[0].length;
    checkBufferSize(end);
    this.context.tally.bytes += (end - this.#offsets[this.length]) * this.#entryBytes;
    this.#offsets[this.length + 1] = end;
  }

  protected override storeNull(): void {
    this.#offsets[this.length + 1] = this.#offsets[this.length];
  }

  protected resize(capacity: number): void {
    this.#offsets = lengthened(this.#offsets, capacity + 1, this.length + 1);
  }

  protected release(): Partial<Data> {
    const offsets = this.#offsets.subarray(0, this.length + 1);
    this.#offsets = new Int32Array(1);
    this.#entriesEach = this.children[0].length / Math.max(this.length, 1);
    return { offsets, children: this.children.map((child) => child.finish()) };
  }
}

class ListBuilder extends RepeatedBuilder {
  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (!isList(value)) {
      this.pushOther(value);
      return;
    }
    const element = this.children[0];
    if (Array.isArray(value) || !element.pushTyped(value))
      for (let i = 0; i < value.length; i++) element.push(value[i]);
    this.endSlot();
    this.length++;
  }
}

class MapBuilder extends RepeatedBuilder {
  readonly #key = childrenOf(this.type)[0];
  readonly #faithful = faithfulTypes(this.#key.type);
  #trial: Builder | undefined;

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    this.pushOther(value);
  }

  protected override store(value: unknown): void {
    let entries: Iterable<[unknown, unknown]>;
    if (isMap(value)) entries = value;
    else if (this.context.inferred) throw this.mismatch(value);
    else if (isPlainObject(value)) entries = Object.entries(value);
    else if (Array.isArray(value) && value.every((pair) => Array.isArray(pair) && pair.length === 2)) entries = value;
    else throw this.mismatch(value);
    if (Array.isArray(value) && new Map(value).size < value.length) {
      throw this.refuse("a map's pairs repeat a key, and readers keep only its last value. Use a list of structs.");
    }
    let keyType: string | undefined;
    for (const [key, item] of entries) {
      keyType = keyType === undefined || keyType === typeof key ? typeof key : 'mixed';
      if (key === null || key === undefined) throw this.refuse(`a map's key is ${key}, which no key can be.`);
      this.children[0].push(key);
      this.children[1].push(item);
    }
    if (keyType && !this.#faithful.includes(keyType)) this.#checkStoredKeys(Array.from(entries, ([key]) => key));
    this.endSlot();
  }

  #checkStoredKeys(keys: readonly unknown[]): void {
    if (keys.length < 2) return;
    this.#trial ??= builderFor(this.#key, { ...this.context, tally: { bytes: 0 } });
    this.#trial.truncate(0);
    for (const key of keys) this.#trial.push(key);
    const repeat = findRepeat(this.#key.type, this.#trial.finish());
    if (!repeat) return;
    const both = repeat.map((i) => describeValue(keys[i])).join(' and ');
    throw this.refuse(
      `a map's keys ${both} are one key as ${formatType(this.#key.type)}, and readers keep only its last value. Leave one out.`,
    );
  }
}

/** The error for a key or column that the schema lacks. `hint` has a name that it may be a slip for. */
export function extraKey(column: string, what: string, hint: string, rules: Rules | undefined): ParquetError {
  const advice = `Declare ${quote(column)} as .optional() in \`schema\` or \`types\`, or ${rules?.extraKeyAdvice ?? 'leave it out'}.`;
  return new ParquetError('SCHEMA', `the schema is fixed, and has no ${what}.${hint} ${advice}`, { column });
}

/** Gives each property of objects to the builder of its field. */
export class FieldBuilders implements PropertyTaker {
  readonly takers: readonly Builder[];
  readonly read: ReadObject;
  readonly slotBytes: number;
  readonly names: ReadonlySet<string>;

  /** `prefix` comes before each name in errors. */
  constructor(
    fields: readonly Field[],
    contextOf: (field: Field) => BuildContext,
    private readonly prefix: string,
    private readonly rules: Rules | undefined,
  ) {
    this.takers = fields.map((field) => builderFor(field, contextOf(field)));
    this.read = objectReader(fields.map((field) => field.name));
    this.slotBytes = this.takers.reduce((sum, taker) => sum + taker.slotBytes, 0);
    this.names = new Set(fields.map((field) => field.name));
  }

  checkKeys(object: Record<string, unknown>): void {
    for (const key of Object.keys(object)) {
      if (this.names.has(key) || object[key] === undefined) continue;
      const column = this.prefix + key;
      if (!this.rules?.passesOver(column, object[key]))
        throw extraKey(column, quote(key), suggest(key, [...this.names]), this.rules);
    }
  }
}

class StructBuilder extends Builder {
  readonly #fields = new FieldBuilders(
    childrenOf(this.type),
    ({ name }) => {
      const column = `${this.context.column}.${name}`;
      return {
        ...this.context,
        column,
        ...(this.context.rules?.declared.has(column) && { inferred: false, undeclared: false }),
      };
    },
    `${this.context.column}.`,
    this.context.rules,
  );
  readonly slotBytes = this.#fields.slotBytes;

  push(value: unknown): void {
    if (this.length === this.capacity) this.grow();
    if (!isPlainRecord(value)) {
      this.pushOther(value);
      return;
    }
    this.#fields.read(value, this.#fields);
    this.length++;
  }

  protected override unwrap(value: object): unknown {
    return this.context.undeclared ? super.unwrap(value) : unwrapDeclared(value, this.#fields.names);
  }

  protected override store(value: unknown): void {
    if (!isRecordLike(value)) throw this.mismatch(value);
    this.#fields.read(value, this.#fields);
  }

  override expect(count: number): void {
    super.expect(count);
    for (const child of this.#fields.takers) child.expect(count);
  }

  override truncate(length: number): void {
    super.truncate(length);
    for (const child of this.#fields.takers) child.truncate(length);
  }

  protected override storeNull(): void {
    for (const child of this.#fields.takers) child.pushNull();
  }

  protected resize(): void {}

  protected release(): Partial<Data> {
    return { children: this.#fields.takers.map((child) => child.finish()) };
  }
}

/** The builder for a field's type. */
export function builderFor(field: Field, context: BuildContext): Builder {
  const { type } = field;
  switch (type.kind) {
    case 'null':
      return new NullBuilder(field, context);
    case 'boolean':
      return new BooleanBuilder(field, context);
    case 'float64':
      return new DoubleBuilder(field, context);
    case 'float32':
    case 'float16':
      return new NarrowFloatBuilder(field, context);
    case 'int64':
      return new Int64Builder(field, context);
    case 'date':
      return new DateBuilder(field, context);
    case 'timestamp':
      return new TimestampBuilder(field as Field & { type: { unit: TimeUnit } }, context);
    case 'string':
    case 'enum':
      return new TextBuilder(field, context);
    case 'uuid':
    case 'interval':
    case 'fixed':
      return new FixedBytesBuilder(field, context);
    case 'list':
      return new ListBuilder(field, context);
    case 'map':
      return new MapBuilder(field, context);
    case 'struct':
      return new StructBuilder(field, context);
    case 'bson':
      return new BytesBuilder(field, context);
    case 'variant':
      return new VariantBuilder(field, context, builderFor);
    default:
      if (layoutOf(type).form === 'variable') return new BytesBuilder(field, context);
      return (integerTraits(type)?.bits ?? 64) < 64
        ? new IntegerBuilder(field, context)
        : new UnitsBuilder(field, context);
  }
}
