// The types of JavaScript values. Only their JS types count, so that the same code gives the same schema every day.
import { describeValue, ParquetError } from '../../base/errors.js';
import { DEFAULT_LIMITS } from '../../base/limits.js';
import { type DataType, type Field, type LeafType, sameLayout } from '../../schema/types.js';
import { isBinary } from '../byte-lists.js';
import { ClassValue } from '../instances/class-value.js';
import { isInheritedMethod, isList, isMap, isPlainRecord, isRecordLike, unwrap } from '../instances/instances.js';
import { stringifyJson } from '../json/stringify.js';
import { isDate } from '../units.js';

const ARRAY_KINDS: Readonly<Record<string, LeafType['kind'] | undefined>> = {
  Int8Array: 'int8',
  Int16Array: 'int16',
  Int32Array: 'int32',
  BigInt64Array: 'int64',
  Uint8Array: 'uint8',
  Uint8ClampedArray: 'uint8',
  Uint16Array: 'uint16',
  Uint32Array: 'uint32',
  BigUint64Array: 'uint64',
  Float16Array: 'float16',
  Float32Array: 'float32',
  Float64Array: 'float64',
};

/** The type of a typed array's elements, or `undefined` for anything else. */
export function typedArrayType(value: unknown): LeafType | undefined {
  const kind = ArrayBuffer.isView(value) ? ARRAY_KINDS[(value as Uint8Array)[Symbol.toStringTag]] : undefined;
  return kind && ({ kind } as LeafType);
}

type Kind = DataType['kind'];
/** A list or map takes two levels of a schema, which must stay within what readers follow by default. */
const MAX_DEPTH = Math.floor(DEFAULT_LIMITS.maxSchemaDepth / 2) - 1;
const isContainer = (kind: Kind): boolean => kind === 'list' || kind === 'struct' || kind === 'json';

/** The kind of the values that plain rows have, which stand for themselves. */
function usualKindOf(value: unknown): Kind | undefined {
  switch (typeof value) {
    case 'number':
      return 'float64';
    case 'string':
      return 'string';
    case 'bigint':
      return 'int64';
    case 'boolean':
      return 'boolean';
    case 'object':
      if (value instanceof Date) return 'timestamp';
      if (Array.isArray(value)) return 'list';
      return isPlainRecord(value) ? 'struct' : undefined;
    default:
      return undefined;
  }
}

function kindOf(value: unknown): Kind {
  const usual = usualKindOf(value);
  if (usual) return usual;
  if (isRecordLike(value)) return 'struct';
  if (isBinary(value) || value instanceof ArrayBuffer) return 'binary';
  if (isList(value)) return 'list';
  if (isMap(value)) return 'map';
  if (isDate(value)) return 'timestamp';
  throw new ParquetError('VALUE', `no Parquet type holds ${describeValue(value)}. Convert it first.`);
}

/** The type that built-in values of a kind without children have. */
const builtInType = (kind: Kind): DataType =>
  kind === 'timestamp' ? { kind, unit: 'ms', utc: true } : ({ kind } as LeafType);

/** The type of objects that have had no key. It is JSON unless something else tells what they are. */
export const EMPTY_OBJECTS: DataType = { kind: 'json' };

const isPlainNumber = (kind: Kind): boolean => /^(?:u?int(?:8|16|32)|float\d+)$/.test(kind);

/** What the guesses about one write's data share. */
export interface Scope {
  /** The dotted paths that have a declared type. */
  readonly declared: ReadonlySet<string>;
  readonly maxKeys: number;
  /** What takes back each change that the current value has made. */
  readonly undo: (() => void)[];
}

/** What the values seen so far in one place have in common. */
export class Guess {
  kind: Kind = 'null';
  /** Set once they have nothing in common. */
  mixed = false;
  /** The whole type, if a value class gave it. */
  natural: DataType | undefined;
  #children: Guess[] = [];
  #members: Members<Guess> | undefined;
  readonly #isDeclared: boolean;
  #fromTypedArrays = true;

  constructor(
    private readonly scope: Scope,
    private readonly path: string,
    private readonly depth = 0,
  ) {
    this.#isDeclared = depth > 0 && scope.declared.has(path);
  }

  /** Is called before any change. */
  #save(): void {
    const [{ kind, mixed, natural }, fromTypedArrays] = [this, this.#fromTypedArrays];
    this.scope.undo.push(() => {
      Object.assign(this, { kind, mixed, natural });
      this.#fromTypedArrays = fromTypedArrays;
    });
  }

  #set(kind: Kind): void {
    this.#save();
    this.kind = kind;
  }

  /** Returns false if the value leaves no single type. */
  add(given: unknown): boolean {
    if (given === null || given === undefined || this.#isDeclared) return true;
    let value: unknown = given;
    let kind = usualKindOf(value);
    if (kind === undefined) {
      value = unwrap(given);
      if (value === null || value === undefined) return true;
      if (value instanceof ClassValue) return this.#addClassValue(value);
      kind = kindOf(value);
    }
    if (kind !== this.kind && !this.#become(kind)) return false;
    if (this.natural !== undefined) return this.#agrees(builtInType(kind));
    // A value that holds itself twice would be followed down 2^MAX_DEPTH paths, where serializing refuses it at once.
    if (this.depth >= MAX_DEPTH && this.kind === 'json') stringifyJson(value);
    else if (this.kind === 'list') this.#addList(value as ArrayLike<unknown>);
    else if (this.kind === 'struct' && !this.#members?.add(value as Record<string, unknown>)) this.#set('json');
    else if (this.kind === 'map') this.#addMap(value as Map<unknown, unknown>);
    return true;
  }

  #addClassValue(value: ClassValue): boolean {
    const { type } = value.forms;
    if (!type) throw value.untyped();
    if (this.kind !== 'null') return this.#agrees(type);
    this.#set(type.kind);
    this.natural = type;
    return true;
  }

  #agrees(type: DataType): boolean {
    const agrees = type.kind === this.kind && sameLayout(type, this.natural ?? builtInType(this.kind));
    if (!agrees) this.#save();
    this.mixed ||= !agrees;
    return agrees;
  }

  #become(kind: Kind): boolean {
    const { scope, path, depth } = this;
    if (this.kind === 'null') {
      this.#set(depth >= MAX_DEPTH && (isContainer(kind) || kind === 'map') ? 'json' : kind);
      if (kind === 'list' || kind === 'map') this.#children = [0, 1].map(() => new Guess(scope, path, depth + 1));
      if (kind === 'struct')
        this.#members = new Members(scope, path, (name) => new Guess(scope, `${path}.${name}`, depth + 1));
    } else if (isContainer(kind) && isContainer(this.kind)) {
      if (this.kind !== 'json') this.#set('json');
    } else if (isPlainNumber(kind) && isPlainNumber(this.kind)) {
      // The elements of typed arrays of several kinds, or of those and arrays, are all numbers.
      if (this.kind !== 'float64') this.#set('float64');
    } else {
      this.#save();
      this.mixed = true;
      return false;
    }
    return true;
  }

  #addList(values: ArrayLike<unknown>): void {
    const element = this.#children[0];
    const typed = Array.isArray(values) ? undefined : typedArrayType(values);
    if (this.#fromTypedArrays && !typed) this.#save();
    this.#fromTypedArrays &&= typed !== undefined;
    if (typed) {
      if (typed.kind !== element.kind && !element.#become(typed.kind)) this.#set('json');
      return;
    }
    for (let i = 0; i < values.length; i++) if (!element.add(values[i])) this.#set('json');
  }

  #addMap(map: Map<unknown, unknown>): void {
    for (const [key, value] of map) {
      if (!this.#children[0].add(key))
        throw new ParquetError('VALUE', `a Map has keys of several types. Give them one.`);
      this.#children[1].add(value);
    }
  }

  get #parts(): readonly Guess[] {
    if (this.kind === 'struct') return this.#members?.guesses ?? [];
    return this.#children.slice(0, this.kind === 'list' ? 1 : this.kind === 'map' ? 2 : 0);
  }

  /** Whether some part has been null or empty so far. */
  get open(): boolean {
    return (this.kind === 'null' && !this.#isDeclared) || this.#parts.some((part) => part.open);
  }

  /** The objects, here or within, whose keys look like data. */
  get sparse(): Members<Taker>[] {
    const own = this.kind === 'struct' && this.#members?.isSparse ? [this.#members] : [];
    return [...own, ...this.#parts.flatMap((part) => part.sparse)];
  }

  field(name: string, nullable = true): Field {
    return { name, type: this.#type(), nullable };
  }

  #type(): DataType {
    const [first, second] = this.#children;
    switch (this.mixed ? 'json' : this.kind) {
      case 'json':
        return { kind: 'json' };
      case 'list':
        return { kind: 'list', element: first.field('element', !this.#fromTypedArrays) };
      case 'map': {
        // Keys cannot be null, so those of empty maps need some other type.
        const key: Field =
          first.kind === 'null'
            ? { name: 'key', type: { kind: 'string' }, nullable: false }
            : first.field('key', false);
        return { kind: 'map', key, value: second.field('value') };
      }
      case 'struct': {
        const { names, guesses } = this.#members as Members<Guess>;
        return names.length > 0
          ? { kind: 'struct', fields: names.map((name, i) => guesses[i].field(name)) }
          : EMPTY_OBJECTS;
      }
      default:
        return this.natural ?? builtInType(this.kind);
    }
  }
}

export interface Taker {
  add(value: unknown): boolean;
}

const SPARSE_KEYS = 1000;
const SPARSE_SHARE = 50;

/** What to do about objects whose keys are data. */
export function keysAdvice(path: string | undefined): string {
  const where = path === undefined ? 'put them in one column, and declare that' : 'declare it in `types`';
  return `If its keys are data, such as ids, ${where} as t.map(t.string(), …) or t.json().`;
}

export function tooManyKeys(column: string | undefined, limit: number): ParquetError {
  const reason = `the objects have over ${limit} different keys, each of which would be a column. ${keysAdvice(column)} Otherwise raise \`maxInferredKeys\`.`;
  return new ParquetError('LIMIT', reason, { column });
}

/** What is kept for each property of some objects, in order of appearance. */
export class Members<Kept extends Taker> {
  readonly names: string[] = [];
  readonly guesses: Kept[] = [];
  /** The property at which `add` stopped. */
  current = '';
  readonly #byName = new Map<string, Kept>();

  #objects = 0;
  #keys = 0;
  #mostKeys = 0;

  /** `path` is that of the objects, unless they are rows. */
  constructor(
    private readonly scope: Scope,
    readonly path: string | undefined,
    private readonly create: (name: string) => Kept,
  ) {}

  /** Whether there are many keys, of which an object has few. */
  get isSparse(): boolean {
    return this.names.length > SPARSE_KEYS && this.#keys < (this.#objects * this.names.length) / SPARSE_SHARE;
  }

  get(name: string): Kept {
    let kept = this.#byName.get(name);
    if (kept === undefined) {
      kept = this.create(name);
      this.#byName.set(name, kept);
      this.names.push(name);
      this.guesses.push(kept);
      this.scope.undo.push(() => this.#byName.delete(this.names.pop() as string) && this.guesses.pop());
    }
    return kept;
  }

  add(object: Record<string, unknown>): boolean {
    let k = 0;
    for (const name in object) {
      const value = object[name];
      if (typeof value === 'function' && isInheritedMethod(object, name, value)) continue;
      this.current = name;
      if (!(this.names[k] === name ? this.guesses[k] : this.get(name)).add(value)) return false;
      k++;
    }
    this.#objects++;
    this.#keys += k;
    if (k > this.#mostKeys) this.#mostKeys = k;
    if (this.names.length - this.#mostKeys > this.scope.maxKeys) throw tooManyKeys(this.path, this.scope.maxKeys);
    return true;
  }
}
