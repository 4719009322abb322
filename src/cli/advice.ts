/** The library's advice names options, for which the command line has flags or nothing. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/, or pass a `schema` to open it as an empty dataset/, ''],
  [
    /Choose the mode 'append', 'overwrite' or 'overwritePartitions'/,
    'Pass --mode append, overwrite or overwritePartitions',
  ],
  [/, or have `keyRetriever` return it|, or set `decryption.allowPlaintext`/, ''],
  [/`decryption\.(\w+)`/g, '"$1" of the --keys file'],
  [/(?:the )?`decryption`(?: option)?/g, 'the --keys file'],
  [/strings: 'binary'/g, '--strings binary'],
  [/(limits\.(\w+) \(\d+\)\. Raise that limit)/, '$1 with --limits $2=N'],
  [/json: 'string'/g, '--json-text'],
  [/in `types` or `schema`|in `partitionTypes`/, 'with --types'],
  [/use mode '(\w+)'/, 'pass --mode $1'],
  [/Read it with readParquet/, 'Pass --from parquet'],
  [/read it with scanCsv/, 'pass --from csv'],
  [/Read the file with `prune: false`/, 'Convert the whole file first'],
  [/Give a file name, or use writeDataset/, 'Give a file name, or pass --mode to write a tree'],
  [/([Rr]un) recoverDataset/g, '$1 herringbone recover'],
  [/with `olderThan: 0`/, 'with --older-than 0'],
  [/ For one file, use writeParquet\./, ''],
  [/(?<=" in |Leave it out of )key(?=\.)|(?<=: )key(?= names it twice| cannot look)/, '--key'],
  [/leave such rows out with `onBadRow`/, 'leave such rows out with --where'],
  [/again with `compatibleWith`/, 'again with convert --compatible-with'],
  [/ For a summary, write with `summary: false`\./, ''],
  [/Use the encoding 'auto'/, 'Rewrite the data with convert'],
  [/Write the data (?:without `encryption`|with `pageVersion: 1`)/, 'Write a copy that is not encrypted with convert'],
  [/, with a `schema` that has every column/, ' with convert'],
  [
    /(?<=Unknown column "(?:[-+][^"]*|[^"]* (?:asc|desc)[^"]*)" in sortBy\.).*/i,
    ' A direction follows a colon, as in --sort price:desc.',
  ],
  [/raise maxBufferedBytes/, 'raise --sort-memory'],
  [/with writeDataset's mode '(\w+)'/, 'with convert --mode $1'],
];

/** A message of the library, with advice that suits the command line. */
export function advise(message: string): string {
  return ADVICE.reduce((text, [option, flag]) => text.replace(option, flag), message);
}
