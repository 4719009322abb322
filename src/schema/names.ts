// Types only: the column names in a call's options, as the editor offers them and the compiler checks them.
import type { TypeTag } from './shapes.js';

type Flat = string | number | bigint | boolean | Date | ArrayBufferView | ReadonlyMap<unknown, unknown>;

/** A list's elements. Past a few levels, which a JSON type may nest without end, they may be anything. */
type Elements<Value, Depth extends 0[] = []> = Value extends readonly (infer Element)[]
  ? Depth['length'] extends 4
    ? unknown
    : Elements<Element, [...Depth, 0]>
  : Value;

type NamesIn<Value> = Value extends Flat ? never : Value extends object ? `${keyof Value & (string | number)}` : never;

/** The columns of a row type, and the fields just below them. */
type Offered<R> = {
  [Name in keyof R & (string | number)]: `${Name}` | `${Name}.${NamesIn<Elements<R[Name]>>}`;
}[keyof R & (string | number)];

/** Includes `true` if a dotted path leads to something within a value. */
type Leads<Value, Path> = unknown extends Value
  ? true
  : Value extends Flat | null | undefined
    ? never
    : {
        [Name in keyof Value & (string | number)]: Path extends `${Name}`
          ? true
          : Path extends `${Name}.${infer Rest}`
            ? Leads<Elements<Value[Name]>, Rest>
            : never;
      }[keyof Value & (string | number)];

/** A name, if it is a literal that the rows lack. One that may be any of several is wrong only if all of them are. */
type WrongName<Name, R> = [Name] extends [string]
  ? Record<never, never> extends Record<Name, 0>
    ? never
    : true extends Leads<R, Name>
      ? never
      : Name
  : never;

/** In a name, a sort key, or an array of them. */
type WrongItems<Given, R> = Given extends readonly unknown[]
  ? { [Index in keyof Given]: WrongItem<Given[Index], R> }[number]
  : WrongItem<Given, R>;
type WrongItem<Item, R> = WrongName<[Item] extends [{ readonly column: infer Name }] ? Name : Item, R>;

/** An optional key may well be absent, so only the others count. */
type WrongKeys<Given, R> = {
  [Key in keyof Given]-?: Record<never, never> extends Pick<Given, Key> ? never : WrongName<Key, R>;
}[keyof Given];

type WrongChoices<Given, R> = Given extends { readonly perColumn: { readonly names?: TypeTag<infer Name> } }
  ? WrongEach<Name, R>
  : Given extends object
    ? WrongKeys<Given, R>
    : never;
type WrongEach<Name, R> = Name extends unknown ? WrongName<Name, R> : never;

type Connective = '$and' | '$or' | '$not';

type WrongInFilter<Given, R, Depth extends 0[] = []> = Depth['length'] extends 8
  ? never
  : Given extends readonly (infer Each)[]
    ? WrongInFilter<Each, R, [...Depth, 0]>
    : Given extends object
      ? Exclude<WrongKeys<Given, R>, Connective> | WrongInFilter<Given[keyof Given & Connective], R, [...Depth, 0]>
      : never;

/** What a wrong name must have, and cannot: the compiler's message shows it. */
type NoSuchColumn<Wrong> = { readonly 'no such column': Wrong };

type ByName<R, Wrong> = { readonly [Name in Offered<R>]?: unknown } & {
  readonly [Name in Wrong & string]?: NoSuchColumn<Name>;
};

type FilterBy<R, Wrong> = ByName<R, Wrong> & {
  readonly $and?: readonly FilterBy<R, Wrong>[];
  readonly $or?: readonly FilterBy<R, Wrong>[];
  readonly $not?: FilterBy<R, Wrong>;
};

type Item<R> = Offered<R> | { readonly column: Offered<R> };

/** For each option that names columns, the row type in which they are sought. */
interface Scopes {
  /** Options whose value is a name, a sort key, or an array of them. */
  readonly items: object;
  /** Options whose value may be a record by name. */
  readonly keys: object;
  /** The rows that `filter` is about. */
  readonly filter: unknown;
}

type WrongIn<Options, Where extends Scopes> =
  | {
      [Key in keyof Where['items'] & keyof Options]: WrongItems<Options[Key], Where['items'][Key]>;
    }[keyof Where['items'] & keyof Options]
  | {
      [Key in keyof Where['keys'] & keyof Options]: WrongChoices<Options[Key], Where['keys'][Key]>;
    }[keyof Where['keys'] & keyof Options]
  | WrongInFilter<Options[keyof Options & 'filter'], Where['filter']>;

type UnknownOptions<Options, All> = {
  [Key in keyof Options]-?: undefined extends Options[Key] ? never : Exclude<Key, keyof All>;
}[keyof Options];

/** Options as they should be. */
type RightNames<Where extends Scopes, Wrong> = {
  readonly [Key in keyof Where['items']]?: Item<Where['items'][Key]> | readonly Item<Where['items'][Key]>[];
} & {
  readonly [Key in keyof Where['keys']]?: string | number | boolean | ByName<Where['keys'][Key], Wrong>;
} & (unknown extends Where['filter'] ? unknown : { readonly filter?: FilterBy<Where['filter'], Wrong> });

/**
 * Anything, or nothing at all for `never`. Within a caller's generic function the compiler cannot know which, and then
 * accepts what fits both branches. So options pass unless a name is known to be wrong.
 */
type Gate<IsOpen> = IsOpen extends true ? unknown : unknown;

/** A row type in which names are sought. Where its own names are not known, any will do. */
export type Scope<R> = string extends keyof R ? unknown : [keyof R] extends [never] ? unknown : R;

declare const noSuchColumn: unique symbol;

/**
 * What was given, unless something in it is wrong. Nothing fits the second member, which is there for the editor's offers
 * and the compiler's message. The symbol that sees to that is offered by no editor.
 */
type Checked<Given, Wrong, Right> =
  (Given & Gate<[Wrong] extends [never] ? true : never>) | NoInfer<{ readonly [noSuchColumn]: Wrong } & Right>;

/** Options whose names are right. `All` has every option of the call. */
export type Named<Options, All, Where extends Scopes> = Checked<
  Options,
  WrongIn<Options, Where> | UnknownOptions<Options, All>,
  Omit<All, keyof Where['keys']> & RightNames<Where, WrongIn<Options, Where>>
>;

/** A filter whose names are right. */
export type NamedFilter<Given, R> = Checked<
  Given,
  WrongInFilter<Given, Scope<R>>,
  FilterBy<R, WrongInFilter<Given, Scope<R>>>
>;

/** Sort keys whose names are right. */
export type NamedItems<Given, R> =
  (Given & Gate<[WrongItems<Given, Scope<R>>] extends [never] ? true : never>) | Item<R> | readonly Item<R>[];

/**
 * Columns as per-column options reach them. Within lists, maps and Variants those may give the stored path, of which the
 * compiler knows nothing.
 */
export type Reach<Columns> = {
  [Name in keyof Columns]: ReachIn<Columns[Name] extends { readonly optional: infer Inner } ? Inner : Columns[Name]>;
};
type ReachIn<S> = S extends string ? 0 : S extends { readonly struct: infer Fields } ? Reach<Fields> : unknown;

/** The options that can be set for each column. */
export type PerColumnKeys<Options> = {
  [Key in keyof Options]-?: [Extract<Options[Key], { readonly perColumn: unknown }>] extends [never] ? never : Key;
}[keyof Options];
