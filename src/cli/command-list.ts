// The commands, and what each takes.
import type { FlagName } from './flags.js';

export interface Command {
  readonly summary: string;
  readonly usage: string;
  /** How many operands it takes. */
  readonly operands: readonly [least: number, most: number];
  readonly flags: readonly FlagName[];
  readonly examples: readonly string[];
  /** Set where an interrupt must wait for unfinished files to be removed. */
  readonly writes?: boolean;
}

/** The flags that every command takes. */
export const COMMON_FLAGS: readonly FlagName[] = ['json', 'width', 'quiet', 'header', 'no-sign-request', 'help'];

/** The flags that are about CSV, be it read or written. */
export const CSV_FLAGS: readonly FlagName[] = ['delimiter', 'null', 'no-header'];
/** The flags that are about CSV input alone. */
export const CSV_INPUT_FLAGS: readonly FlagName[] = [
  'decimal',
  'serial-dates',
  'skip',
  'header-rows',
  'skip-last',
  'ragged',
  'keep-blank-rows',
  'no-trim',
  'no-quotes',
];
/** The flags that no plain read of Parquet takes. */
export const TEXT_INPUT_FLAGS: readonly FlagName[] = [
  'from',
  'types',
  'encoding',
  'date-order',
  ...CSV_INPUT_FLAGS,
  'records',
];

const SOURCES = { usage: 'SOURCE...', operands: [1, Infinity] } as const;
const FILTERS: FlagName[] = ['where', 'filter'];
const SORT: FlagName[] = ['sort', 'sort-memory'];
const SCAN: FlagName[] = ['columns', ...FILTERS, ...SORT, 'limit', 'offset'];
const VALUES: FlagName[] = ['strings', 'json-text'];
const ROWS: FlagName[] = [
  ...SCAN,
  ...VALUES,
  'format',
  ...CSV_FLAGS,
  'allow-formulas',
  'int96-unit',
  'keys',
  'limits',
  ...TEXT_INPUT_FLAGS,
];
const PICKED_ROWS = ROWS.filter((name) => name !== 'offset');

/** The flags that only a write to a tree takes. */
export const TREE_FLAGS: readonly FlagName[] = ['partition-by', 'mode', 'key', 'job-id', 'dry-run'];
/** The flags that say how Parquet is written. */
export const PARQUET_FLAGS: readonly FlagName[] = [
  'codec',
  'compression-level',
  'row-group-rows',
  'compatible-with',
  ...TREE_FLAGS,
];

export type CommandName =
  | 'head'
  | 'tail'
  | 'sample'
  | 'cat'
  | 'count'
  | 'schema'
  | 'meta'
  | 'stats'
  | 'pages'
  | 'tree'
  | 'convert'
  | 'compact'
  | 'delete'
  | 'recover'
  | 'diff'
  | 'verify';

export const COMMANDS: Readonly<Record<CommandName, Command>> = {
  head: {
    ...SOURCES,
    summary: 'Show the first 10 rows',
    flags: ROWS,
    examples: [
      'head flights.parquet',
      'head -n 3 -c origin,delay flights.parquet',
      'head flights.parquet --sort delay:desc',
    ],
  },
  tail: {
    ...SOURCES,
    summary: 'Show the last 10 rows',
    flags: PICKED_ROWS,
    examples: ['tail flights.parquet', 'tail lake -n 3 --where "delay > 100"'],
  },
  sample: {
    ...SOURCES,
    summary: 'Show 10 rows at random',
    flags: ['seed', ...PICKED_ROWS],
    examples: ['sample flights.parquet', 'sample lake -n 1000 --seed 7 --format csv'],
  },
  cat: {
    ...SOURCES,
    summary: 'Print rows as a table, JSON, CSV, Markdown or Arrow',
    flags: ROWS,
    examples: ['cat flights.parquet --format csv', 'cat lake --json --where "id = 42"'],
  },
  count: {
    ...SOURCES,
    summary: 'Print the number of rows',
    flags: [...FILTERS, 'keys', 'limits', ...CSV_FLAGS, ...TEXT_INPUT_FLAGS],
    examples: ['count flights.parquet', `count lake --where "origin in ('SFO', 'OAK')"`],
  },
  schema: {
    ...SOURCES,
    summary: 'Show the columns and their types',
    flags: ['message', 'typescript', 'keys', 'limits', ...CSV_FLAGS, ...TEXT_INPUT_FLAGS],
    examples: ['schema flights.parquet', 'schema lake --message'],
  },
  meta: {
    ...SOURCES,
    summary: 'Show sizes, metadata and the bytes by column',
    flags: ['row-groups', 'keys', 'limits'],
    examples: ['meta flights.parquet', 'meta https://example.com/a.parquet --json'],
  },
  stats: {
    ...SOURCES,
    summary: "Show each column's nulls, minimum and maximum",
    flags: ['columns', 'scan', 'keys', 'limits'],
    examples: ['stats flights.parquet', 'stats lake -c price --scan'],
  },
  pages: {
    ...SOURCES,
    summary: 'List the pages of each column chunk',
    flags: ['columns', 'row-group', 'keys', 'limits'],
    examples: ['pages flights.parquet -c delay --row-group 0'],
  },
  tree: {
    ...SOURCES,
    summary: 'Show the partitions of a directory',
    flags: ['files', 'keys', 'limits'],
    examples: ['tree lake', 'tree s3://bucket/events --files'],
  },
  convert: {
    summary: 'Convert among Parquet, CSV, JSON and Arrow',
    usage: 'IN... OUT',
    operands: [2, Infinity],
    flags: [
      ...(['from', 'to', 'types'] as const),
      ...SCAN,
      ...VALUES,
      ...PARQUET_FLAGS,
      ...(['encoding', 'delimiter', 'date-order', 'null', 'no-header'] as const),
      ...CSV_INPUT_FLAGS,
      ...(['records', 'bad-rows', 'allow-formulas', 'int96-unit', 'keys', 'limits'] as const),
    ],
    examples: [
      'convert sales.csv sales.parquet --codec zstd',
      "convert a.csv a.parquet -t 'eur=decimal(9,2)'",
      "convert 'logs/*.jsonl' lake --partition-by day",
      'convert new.csv lake --mode upsert --key id',
      'convert a.csv a.parquet --sort day,eur:desc',
      'convert lake - --to csv',
    ],
    writes: true,
  },
  compact: {
    summary: 'Merge small files, in place or into OUT',
    usage: 'DIRECTORY | SOURCE... OUT',
    operands: [1, Infinity],
    flags: [
      'target-size',
      'copy-rows',
      'codec',
      'compression-level',
      'row-group-rows',
      ...SORT,
      'drop-metadata',
      'dry-run',
      'recover',
    ],
    examples: ['compact lake --dry-run', 'compact a.parquet b.parquet all.parquet'],
    writes: true,
  },
  delete: {
    summary: 'Remove the rows that match from a tree',
    usage: 'DIRECTORY',
    operands: [1, 1],
    flags: [...FILTERS, 'job-id', 'dry-run', 'keys', 'limits'],
    examples: [`delete lake --where "user = 'ada'"`, 'delete lake --filter \'{"id": 42}\' --dry-run'],
    writes: true,
  },
  recover: {
    summary: 'Finish or undo what crashed jobs left',
    usage: 'DIRECTORY',
    operands: [1, 1],
    flags: ['older-than', 'dry-run'],
    examples: ['recover lake --dry-run', 'recover s3://bucket/events --older-than 2h'],
    writes: true,
  },
  diff: {
    summary: 'Say how two sources differ',
    usage: 'FIRST SECOND',
    operands: [2, 2],
    flags: [
      'columns',
      ...FILTERS,
      ...VALUES,
      'key',
      'sort-memory',
      'ignore-order',
      'ignore-column-order',
      'check-nullability',
      'tolerance',
      'max-differences',
      'keys',
      'limits',
    ],
    examples: ['diff old.parquet new.parquet', 'diff old new --key id', 'diff a b --ignore-order --tolerance 1e-9'],
  },
  verify: {
    ...SOURCES,
    summary: 'Decode everything, and check it',
    flags: ['for', ...VALUES, 'keys', 'limits'],
    examples: ['verify flights.parquet', 'verify lake --json', 'verify lake --for spark,polars'],
  },
};
