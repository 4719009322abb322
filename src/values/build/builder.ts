import { describeValue, locate, ParquetError } from '../../base/errors.js';
import { keepShape } from '../../base/object-shapes.js';
import { type DataType, type Field, formatType, sameLayout } from '../../schema/types.js';
import { type Data, makeData } from '../../vector/data.js';
import { ClassValue } from '../instances/class-value.js';
import { unwrap } from '../instances/instances.js';
import { acceptedBy } from '../units.js';

/** What a writer's options change about the values that builders take. A column is named by its dotted path. */
export interface Rules {
  /** The paths of the fields that have a declared type, within columns that may not. */
  readonly declared: ReadonlySet<string>;
  /** Makes what converts the values of a column, if `coerce` is set for it. Others stay as they are. */
  coercerFor(column: string, type: DataType): ((value: unknown) => unknown) | undefined;
  /** Whether a key that the schema lacks is passed over. */
  passesOver(column: string, value: unknown): boolean;
  /** What to add to the refusal of a key that the schema lacks. */
  readonly extraKeyAdvice: string;
  /** Is told that a value was refused, and gives what to add to the error. */
  adviceOn(value: unknown, type: DataType, context: BuildContext): string;
}

/** What the builders of one column share. */
export interface BuildContext {
  /** The dotted path, for errors. */
  readonly column: string;
  /** Whether the type was inferred, so that a value of another JS type is a mistake rather than a representation. */
  readonly inferred: boolean;
  /** Whether the user left the type open. It is then either inferred, or taken from the tree that is added to. */
  readonly undeclared?: boolean;
  /** Counts the bytes whose number depends on the values. */
  readonly tally: { bytes: number };
  readonly rules?: Rules;
  /** How deep a Variant may nest, if not as deep as readers follow by default. */
  readonly maxDepth?: number;
}

/**
 * Collects JavaScript values as data of one type. After an error, `truncate` lets it go on. Each subclass has a `push`
 * of its own for its usual JS type, which engines can then inline, and leaves all else to `pushOther`.
 */
export abstract class Builder<Type extends DataType = DataType> {
  length = 0;
  protected capacity = 0;
  protected readonly type: Type;
  /** Whether only the JS type that implies this type is taken. It is off while a value class's plain form is pushed. */
  protected strict: boolean;
  /** A bit for each null: the reverse of a validity bitmap, so that a valid value costs nothing. */
  #nulls = new Uint8Array(0);
  #nullCount = 0;
  #expected = 16;
  readonly #coerce: ((value: unknown) => unknown) | undefined;

  constructor(
    protected readonly field: Field,
    protected readonly context: BuildContext,
  ) {
    this.type = field.type as Type;
    this.strict = context.inferred;
    this.#coerce = context.inferred ? undefined : context.rules?.coercerFor(context.column, field.type);
  }

  /** The bytes that a slot takes whatever its value. */
  abstract readonly slotBytes: number;
  abstract push(value: unknown): void;
  /** Makes room for `capacity` slots, keeping the first `length`. */
  protected abstract resize(capacity: number): void;
  /** The buffers of the first `length` slots. The builder lets go of them. */
  protected abstract release(): Partial<Data>;
  /** Stores a value of an unusual JS type in slot `length`, or throws. */
  protected store(value: unknown): void {
    throw this.mismatch(value);
  }
  /** What an object stands for in a column of this type. */
  protected unwrap(value: object): unknown {
    return unwrap(value);
  }
  /** Fills slot `length` for a null, where zeros will not do. */
  protected storeNull(): void {}

  /** Says how many slots are likely to come before the next `finish`. */
  expect(count: number): void {
    this.#expected = this.length + count;
  }

  /** Adds all the elements of a typed array at once, if its class shows that they fit. It tells whether it did. */
  pushTyped(_values: ArrayLike<unknown>): boolean {
    return false;
  }

  /** Makes room for at least `count` more slots. */
  protected grow(count = 1): void {
    const needed = this.length + count;
    this.capacity = this.#expected >= needed ? this.#expected : Math.max(16, this.length * 2, needed);
    const nulls = new Uint8Array(Math.ceil(this.capacity / 8));
    nulls.set(this.#nulls);
    this.#nulls = nulls;
    this.resize(this.capacity);
  }

  /** Forgets the slots from `length` on, and any value that was refused part of the way through. */
  truncate(length: number): void {
    for (; this.length > length; this.length--) {
      const [at, bit] = [(this.length - 1) >>> 3, 1 << ((this.length - 1) & 7)];
      if (this.#nulls[at] & bit) this.#nullCount--;
      this.#nulls[at] &= ~bit;
    }
    this.strict = this.context.inferred;
  }

  /** Adds a null even to a required field, as under a struct that is null. */
  pushNull(): void {
    if (this.length === this.capacity) this.grow();
    this.#nulls[this.length >>> 3] |= 1 << (this.length & 7);
    this.#nullCount++;
    this.storeNull();
    this.length++;
  }

  /** Adds anything but the usual. The caller has made room. */
  protected pushOther(value: unknown): void {
    if (value === null || value === undefined) {
      if (!this.field.nullable) {
        const found = value === null ? 'null' : 'missing';
        throw this.refuse(`the value is ${found}, but it is required. Give it one, or make its type .optional().`);
      }
      this.pushNull();
      return;
    }
    try {
      const unwrapped = typeof value === 'object' ? this.unwrap(value) : value;
      const plain = this.#coerce ? this.#coerce(unwrapped) : unwrapped;
      if (Object.is(plain, value)) {
        this.store(value);
        this.length++;
      } else if (plain instanceof ClassValue) this.#pushClassValue(plain);
      else this.push(plain);
    } catch (error) {
      const { rules, column } = this.context;
      const advice = error instanceof ParquetError && rules?.adviceOn(value, this.type, this.context);
      throw locate(advice ? new ParquetError(error.code, error.reason + advice, { column }) : error, { column });
    }
  }

  #pushClassValue(value: ClassValue): void {
    const { type, context } = this;
    const natural = value.forms.type;
    if (context.inferred && !natural) throw value.untyped();
    if (context.inferred && natural && !sameLayout(natural, type)) throw this.mismatch(value.source);
    // Any class can print itself, but a column holds that text only if the user asked for it.
    const isText = type.kind === 'string' || type.kind === 'enum';
    const plain = isText && context.undeclared && natural?.kind !== 'string' ? undefined : value.as(type);
    if (plain === undefined) {
      const advice = natural ? `Declare it as ${formatType(natural)}, or convert it first.` : undefined;
      throw value.unfit(formatType(type), advice);
    }
    this.strict = false;
    this.push(plain);
    this.strict = context.inferred;
  }

  protected refuse(reason: string): ParquetError {
    return new ParquetError('VALUE', reason, { column: this.context.column });
  }

  /** The error for a value that is no representation of the type. */
  protected mismatch(value: unknown): ParquetError {
    const [found, type] = [describeValue(value), formatType(this.type)];
    // BSON is never inferred: the `bson` option asks for it.
    if (!this.context.inferred || this.type.kind === 'bson')
      return this.refuse(`${found} is not a value of ${type}, which takes ${acceptedBy(this.type)}.`);
    return this.refuse(
      `${found} does not fit ${type}, which earlier rows implied. Give the column's type in \`types\`.`,
    );
  }

  /** Returns what has been pushed, and starts afresh. */
  finish(): Data {
    if (this.capacity === 0) this.resize(0);
    const { length } = this;
    const validity = this.#nullCount > 0 ? this.#nulls.subarray(0, Math.ceil(length / 8)).map((byte) => ~byte) : null;
    const data = makeData(length, { ...this.release(), validity, nullCount: this.#nullCount });
    this.#nulls = new Uint8Array(0);
    this.#expected = length;
    this.length = this.capacity = this.#nullCount = 0;
    keepShape(this);
    return data;
  }
}

/** A longer typed array that starts with the first `used` elements of another. */
export function lengthened<Array extends Uint8Array | Int32Array>(array: Array, length: number, used: number): Array {
  const longer = new (array.constructor as new (length: number) => Array)(length);
  longer.set(array.subarray(0, used));
  return longer;
}
