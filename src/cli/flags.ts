// Every flag of every command.

/** A flag. One with a `value`, which names what it takes in the help, is not a switch. */
export interface Flag {
  readonly help: string;
  readonly value?: string;
  readonly short?: string;
  readonly multiple?: true;
  readonly choices?: readonly string[];
  /** Set where the value is a whole number. */
  readonly least?: number;
}

/** The formats of rows as text or as Arrow. */
const ROW_FORMATS = ['table', 'jsonl', 'json', 'csv', 'tsv', 'markdown', 'arrow'] as const;
/** The formats of files. `arrow` is Arrow's file format, and `arrows` its stream format. */
export const FILE_FORMATS = ['parquet', 'csv', 'tsv', 'json', 'jsonl', 'arrow', 'arrows'] as const;
export type FileFormat = (typeof FILE_FORMATS)[number];
/** Markdown is only written. */
export const OUTPUT_FORMATS = [...FILE_FORMATS, 'markdown'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const FLAGS = {
  help: { short: 'h', help: 'Show this help' },
  json: { help: 'Print JSON' },
  width: { value: 'N', least: 20, help: "Fit the output to N columns. Default: the terminal's" },
  quiet: { short: 'q', help: 'Leave out progress and notes' },
  header: { value: "'NAME: VALUE'", short: 'H', multiple: true, help: 'Send a header with HTTP requests' },
  'no-sign-request': { help: 'Reach a public S3 bucket without credentials' },
  keys: { value: 'FILE', help: 'Decrypt with the keys in a JSON file' },
  strings: { value: 'FORM', choices: ['string', 'binary'], help: 'Read text as its bytes, where it is not UTF-8' },
  'json-text': { help: 'Read JSON columns as their text, without parsing it' },
  limits: { value: 'NAME=N,…', multiple: true, help: 'Change limits on reading, as in maxRowBytes=1000000000' },

  columns: { value: 'A,B', short: 'c', multiple: true, help: 'Only these columns' },
  where: { value: 'CONDITION', help: `Only the rows that match, as in "delay > 100 and origin = 'SFO'"` },
  filter: { value: 'JSON', help: 'The same with a filter, as in \'{"delay": {"$gt": 60}}\'' },
  limit: { value: 'N', short: 'n', least: 0, help: 'At most N rows' },
  offset: { value: 'N', least: 0, help: 'Skip the first N matching rows' },
  seed: { value: 'N', least: 0, help: 'Choose the same rows in each run that has the same N' },
  format: { value: 'FORMAT', short: 'f', choices: ROW_FORMATS, help: 'How to print the rows' },
  'allow-formulas': { help: "In CSV output, put no ' before text that a spreadsheet would run" },
  'int96-unit': { value: 'UNIT', choices: ['ms', 'us', 'ns'], help: 'In Arrow output, the unit of INT96' },

  message: { help: "Print Parquet's own message { … } text" },
  typescript: { help: 'Print a TypeScript module with the schema and the type of its rows' },
  'row-group': { value: 'N', least: 0, help: 'Only this row group of each file, counting from 0' },
  'row-groups': { help: 'List the row groups too' },
  scan: { help: 'Read the values, rather than trust what the footers state' },
  files: { help: 'List the files too' },

  from: { value: 'FORMAT', choices: FILE_FORMATS, help: "The input's format, where its name does not tell" },
  to: { value: 'FORMAT', choices: OUTPUT_FORMATS, help: "The output's format, where its name does not tell" },
  types: {
    value: 'A=TYPE,…',
    short: 't',
    multiple: true,
    help: "Set columns' types. The name * stands for all others",
  },
  codec: {
    value: 'CODEC',
    choices: ['snappy', 'zstd', 'gzip', 'brotli', 'lz4_raw', 'uncompressed'],
    help: 'How to compress Parquet',
  },
  'compression-level': { value: 'N', least: 0, help: 'For zstd, gzip and brotli' },
  'row-group-rows': { value: 'N', least: 1, help: 'The most rows in a row group that is written' },
  'compatible-with': {
    value: 'A,B',
    multiple: true,
    help: 'Write only what these read rightly: spark, trino, pandas, polars, duckdb',
  },
  'partition-by': { value: 'A,B', multiple: true, help: 'Write a hive tree with these keys' },
  mode: {
    value: 'MODE',
    choices: ['error', 'append', 'overwrite', 'overwritePartitions', 'upsert'],
    help: 'Write a tree, and do this if it holds data',
  },
  key: {
    value: 'A,B',
    multiple: true,
    help: 'The columns whose values tell rows apart, by which diff and --mode upsert pair them',
  },
  'job-id': { value: 'ID', help: 'Change nothing if a job with this id has taken effect on the tree' },
  sort: {
    value: 'A,B:desc',
    multiple: true,
    help: 'Sort the rows, or those of each partition written. Nulls come last unless :nulls-first is added',
  },
  'sort-memory': { value: 'SIZE', help: 'Past this, a sort uses a temporary file. Default: 256MiB' },
  encoding: { value: 'NAME', help: 'The encoding of text input, such as windows-1252 or shift_jis' },
  delimiter: { value: 'CHAR', short: 'd', help: 'What separates CSV fields, such as ";" or tab' },
  decimal: { value: 'MARK', choices: ['point', 'comma'], help: "CSV input's decimal mark" },
  'date-order': { value: 'ORDER', choices: ['dmy', 'mdy', 'ymd'], help: 'How to read a date such as 01/02/2024' },
  'serial-dates': { help: "In CSV columns that --types makes dates, read numbers as a spreadsheet's days" },
  null: { value: 'TEXT', multiple: true, help: 'What stands for null in CSV, in place of an empty field' },
  skip: { value: 'N', least: 0, help: 'The number of lines above the CSV header' },
  'header-rows': { value: 'N', least: 0, help: 'The rows of the CSV header, of which the first has the names' },
  'no-header': { help: 'The CSV has no header' },
  'skip-last': { value: 'N', least: 0, help: 'Leave out the last N rows of CSV input, such as totals' },
  ragged: { help: 'Fill CSV rows that have too few fields with nulls' },
  'keep-blank-rows': { help: 'Keep CSV rows whose fields are all empty' },
  'no-trim': { help: 'Keep the spaces around CSV fields that are not quoted' },
  'no-quotes': { help: 'Take quotation marks in CSV input as ordinary text' },
  'bad-rows': { value: 'FILE', help: 'Leave out the rows that cannot be read, and keep them in FILE as JSON Lines' },
  records: { value: 'KEY', help: 'The key of the array of rows, in JSON that wraps it in an object' },

  'target-size': { value: 'SIZE', help: 'How large a merged file may grow. Default: 128MB' },
  'copy-rows': { value: 'N', least: 0, help: 'Copy row groups of N rows or more as they are. Default: 100000' },
  'drop-metadata': { help: 'Merge files whose metadata differs too, without the keys that differ' },
  'dry-run': { help: 'Say what would be done, and change nothing' },
  recover: { help: 'First do what the recover command does' },
  'older-than': {
    value: 'TIME',
    help: 'Take a job to have crashed after this long, as in 0, 30m or 2h. Default: 10m in its commit, 24h before it',
  },

  for: { value: 'A,B', multiple: true, help: 'Check that these read it rightly: spark, trino, pandas, polars, duckdb' },

  'ignore-order': { help: 'Let the rows come in any order. Both sides are then read into memory' },
  'ignore-column-order': { help: 'Let the columns come in any order' },
  'check-nullability': { help: 'Tell optional columns from required ones' },
  tolerance: { value: 'X', help: 'How far apart floats may be' },
  'max-differences': { value: 'N', least: 0, help: 'How many differing cells or rows to list. Default: 10' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;

/** The flag that a name stands for. `--sort-by` is another name of `--sort`, as the library has `sortBy`. */
export const flagFor = (name: string): string => (name === 'sort-by' ? 'sort' : name);

type ValueOf<F> = F extends { multiple: true }
  ? string[]
  : F extends { choices: readonly (infer Choice)[] }
    ? Choice
    : F extends { least: number }
      ? number
      : F extends { value: string }
        ? string
        : boolean;

/** The flags that were given, checked. */
export type Flags = { readonly [Name in FlagName]?: ValueOf<(typeof FLAGS)[Name]> };
