// Filters as users write them.
import type { Row } from '../schema/shapes.js';

/** A value to compare a column with, in any JavaScript representation of the column's type. */
export type Operand = boolean | number | bigint | string | Date | Uint8Array;

/** Comparisons of one column, all of which must hold. A null matches none of them but `$eq: null`. */
export interface Comparisons {
  $eq?: Operand | null;
  $ne?: Operand | null;
  $gt?: Operand;
  $gte?: Operand;
  $lt?: Operand;
  $lte?: Operand;
  $in?: readonly (Operand | null)[] | ReadonlySet<Operand | null>;
  $nin?: readonly (Operand | null)[] | ReadonlySet<Operand | null>;
  /** Text or bytes that start so. */
  $startsWith?: string | Uint8Array;
  /** Text or bytes that have this part, or a list that has this element. */
  $includes?: Operand | null;
  $not?: Comparisons;
}

/** What a filter asks of one column: a value that it equals, `null`, or comparisons. */
export type Condition = Operand | null | Comparisons;

/** Filters joined. As an interface it would keep a typed filter from serving as an untyped one. */
export type Connectives<R> = {
  $and?: readonly Filter<R>[];
  $or?: readonly Filter<R>[];
  $not?: Filter<R>;
};

/** A filter on columns that the compiler does not know. */
export interface UntypedFilter extends Connectives<Row> {
  readonly [column: string]: Condition | UntypedFilter | readonly UntypedFilter[] | undefined;
}

/**
 * Which rows to read. Its keys are column names or dotted paths into structs, and all its conditions must hold.
 *
 * @example
 * { origin: 'SFO', $or: [{ delay: { $gt: 60 } }, { delay: null }] }
 */
export type Filter<R = Row> = string extends keyof R
  ? UntypedFilter
  : Connectives<R> & { readonly [Name in (keyof R & string) | `${keyof R & string}.${string}`]?: Condition };
