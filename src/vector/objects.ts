// Code generated for a set of property names, with a plain loop where `eval` is barred. Names enter it only as JSON.
import { isPlainObject } from '../options.js';

const MAX_CACHED = 200;
/** Beyond this many properties an engine keeps an object as a hash table, and generated code gains nothing. */
const MAX_GENERATED_NAMES = 1000;
const cache = new Map<string, unknown>();
let barred = false;

function generate<Made>(names: readonly string[], source: () => string): Made | undefined {
  if (barred || names.length > MAX_GENERATED_NAMES) return undefined;
  const body = source();
  let made = cache.get(body);
  if (made === undefined) {
    try {
      made = new Function(`'use strict'; return ${body}`)();
    } catch {
      barred = true;
      return undefined;
    }
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(body, made);
  }
  return made as Made;
}

/** Sets an own property, even one named `__proto__`. */
export function setOwn(target: Record<string, unknown>, name: string, value: unknown): void {
  if (name !== '__proto__') target[name] = value;
  else Object.defineProperty(target, name, { value, writable: true, enumerable: true, configurable: true });
}

/** Whether an object is of a class that shows no property, so that copying its properties would lose all it holds. */
export function isOpaque(object: object): boolean {
  for (const _ in object) return false;
  return !isPlainObject(object);
}

/** Fills `target`, from `at` on, with `count` objects that have a property for each column. */
export type MakeObjects = (
  columns: readonly ArrayLike<unknown>[],
  count: number,
  target: unknown[],
  at: number,
) => void;

let lastingMakers = 0;

/**
 * `lasting` is for many objects that will all be kept. V8 learns for each literal whether to make its objects among the
 * long-lived ones, and a "no" is final; so these get a literal of their own.
 */
export function objectMaker(names: readonly string[], lasting?: boolean): MakeObjects {
  const key = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name));
  const literal = (value: (k: number) => string): string =>
    `{ ${names.map((name, k) => `${key(name)}: ${value(k)}`)} }`;
  // V8 gives a property that has only held numbers a box of its own in each object, and changes the layout when a
  // fraction or a null first comes. After a specimen of nulls, the layout is final and equal numbers can share a box.
  const generated = generate<MakeObjects>(
    names,
    () => `Object.assign(function (columns, count, target, at) {
      ${names.map((_, k) => `const c${k} = columns[${k}];`).join('')}
      for (let i = 0; i < count; i++) target[at + i] = ${literal((k) => `c${k}[i]`)};
    }, { specimen: ${literal(() => 'null')} }) // ${lasting ? ++lastingMakers : 0}`,
  );
  return (
    generated ??
    ((columns, count, target, at) => {
      for (let i = 0; i < count; i++) {
        const object: Record<string, unknown> = {};
        for (let k = 0; k < names.length; k++) setOwn(object, names[k], columns[k][i]);
        target[at + i] = object;
      }
    })
  );
}

/** What takes the properties of objects, each in its own place. */
export interface PropertyTaker {
  readonly takers: readonly { push(value: unknown): void }[];
  /** Refuses an object with a property that has no taker. It is called unless the keys come in the expected order. */
  checkKeys(object: object): void;
}

/** Pushes each property of an object to its taker. */
export type ReadObject = (object: Record<string, unknown>, to: PropertyTaker) => void;

export function objectReader(names: readonly string[]): ReadObject {
  // A missing `constructor` or `toString` is null, not what every object inherits.
  const inherited = names.map((name) => name in Object.prototype);
  const access = (name: string, k: number): string => {
    const key = JSON.stringify(name);
    return inherited[k] ? `Object.hasOwn(object, ${key}) ? object[${key}] : null` : `object[${key}]`;
  };
  const generated = generate<ReadObject>(
    names,
    () => `((names) => function (object, to) {
      let k = 0;
      for (const key in object) if (key !== names[k++]) { to.checkKeys(object); break; }
      const takers = to.takers;
      ${names.map((name, k) => `takers[${k}].push(${access(name, k)});`).join('')}
    })(${JSON.stringify(names)})`,
  );
  return (
    generated ??
    ((object, to) => {
      to.checkKeys(object);
      for (const [k, name] of names.entries()) {
        to.takers[k].push(inherited[k] && !Object.hasOwn(object, name) ? null : object[name]);
      }
    })
  );
}
