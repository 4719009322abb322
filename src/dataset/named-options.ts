// Types only: the options of each call, with the names of columns checked against what the compiler knows.
import type { OpenOptions, ScanOptions } from '../catalog/options.js';
import type { RowOption } from '../scan/take.js';
import type { Named, PerColumnKeys, Reach, Scope } from '../schema/names.js';
import type { Added, Merged, Row, RowOf, ShapesIn } from '../schema/shapes.js';
import type { WriteOptions } from '../writer/write-options.js';

type None = Record<never, never>;

/** Rows with the columns that a scan adds. */
type Widened<R, Options> = unknown extends Scope<R> ? unknown : Merged<R & Added<Options, 0>>;

type Scanned<R, Options> = { items: { columns: Widened<R, Options> }; filter: Widened<R, Options> };
type Stored<Options> = Widened<Reach<ShapesIn<Options>>, Options>;
type Opened<Options> = { keys: Record<PerColumnKeys<OpenOptions>, Stored<Options>> };

/** What the options of a scan must extend. {@link NamedScan} checks their names. */
export interface AnyScanOptions<R> extends Omit<ScanOptions<R>, 'columns'> {
  columns?: readonly string[];
}

/** The same for `take`, whose indexes choose the rows. */
export type TakeOptions = Omit<ScanOptions, RowOption> & { [Option in RowOption]?: never };

export type NamedScan<Options, R, All = AnyScanOptions<R>> = Named<Options, All, Scanned<R, Options> & { keys: None }>;

export type NamedOpen<Options> = Named<Options, OpenOptions, Opened<Options> & { items: None; filter: unknown }>;

/** `R` is the type of the rows where the options have no `schema`. */
export type NamedRead<Options, All = OpenOptions & ScanOptions, R = Row> = Named<
  Options,
  All,
  Scanned<Options extends { readonly schema: object } ? RowOf<Options> : R, Options> & Opened<Options>
>;

/** A tree that is added to, or a schema that grows, may have columns that `schema` lacks. */
type Written<Options> = [
  | Exclude<Options[keyof Options & 'mode'], 'error' | 'overwrite' | undefined>
  | Extract<Options[keyof Options & 'extraKeys'], 'add'>,
] extends [never]
  ? Stored<Options>
  : unknown;

export type NamedWrite<Options, All = WriteOptions> = Named<
  Options,
  All,
  {
    items: { partitionBy: Stored<Options>; key: Stored<Options>; sortBy: Written<Options> };
    keys: Record<PerColumnKeys<WriteOptions> | 'columnMetadata', Written<Options>>;
    filter: unknown;
  }
>;
