import { HEADLINE_WORKLOADS } from './workloads/files.js';

const NATIVE = ['polars', 'duckdb'];
const ALL_PEERS = [...NATIVE, 'parquet-wasm', 'hyparquet'];
const MB = 1e6;
const BESIDE_DOCUMENTS = HEADLINE_WORKLOADS.filter((name) => name !== 'documents');

function wholeProcess(task, factor, workloads) {
  const text = `${factor}× the faster of Polars and DuckDB`;
  return { task, workloads, text, figure: 'processMs', peers: NATIVE, factor };
}

/**
 * The speed, size and memory targets. Each holds for every workload of its task, or for those in `workloads`:
 *
 *     figure of contender <= max(floor, factor * baseline + allowance)
 *
 * The `contender` is herringbone with default options and the `figure` its warm time, unless given. The baseline is the
 * least figure among the `peers`; or it is our `own` result, with another figure or on another workload; or there is none.
 */
export const TARGETS = [
  wholeProcess('read', 0.8, BESIDE_DOCUMENTS),
  wholeProcess('read', 1.2, ['documents']),
  wholeProcess('copy', 0.9, BESIDE_DOCUMENTS),
  wholeProcess('copy', 1.2, ['documents']),
  { task: 'copy', text: "file 1.05× DuckDB's", figure: 'fileBytes', peers: ['duckdb'], factor: 1.05 },
  {
    task: 'copy',
    text: "the lower peer's peak, or 300 MB",
    figure: 'peakBytes',
    peers: NATIVE,
    factor: 1,
    floor: 300 * MB,
  },
  wholeProcess('filter', 0.9),
  {
    task: 'columns',
    text: 'one thread, 1.0× parquet-wasm',
    contender: 'herringbone-1',
    peers: ['parquet-wasm'],
    factor: 1,
  },
  {
    task: 'columns',
    text: 'one thread, 0.15× hyparquet',
    contender: 'herringbone-1',
    peers: ['hyparquet'],
    factor: 0.15,
  },
  { task: 'columns', text: '1.5× the faster of Polars and DuckDB', peers: NATIVE, factor: 1.5 },
  { task: 'rows', text: '0.5× the best peer', peers: ALL_PEERS, factor: 0.5 },
  {
    task: 'write',
    text: 'one thread, 0.7× parquet-wasm',
    contender: 'herringbone-1',
    peers: ['parquet-wasm'],
    factor: 0.7,
  },
  { task: 'write', text: '1.0× the faster of Polars and DuckDB', peers: NATIVE, factor: 1 },
  { task: 'write', text: "file 1.05× DuckDB's", figure: 'fileBytes', peers: ['duckdb'], factor: 1.05 },
  {
    task: 'write-rows',
    text: 'one thread, 0.6× the best peer',
    contender: 'herringbone-1',
    peers: ALL_PEERS,
    factor: 0.6,
  },
  { task: 'write-rows', text: '0.4× the best peer', peers: ALL_PEERS, factor: 0.4 },
  { task: 'write-rows', text: "file 1.05× DuckDB's", figure: 'fileBytes', peers: ['duckdb'], factor: 1.05 },
  {
    task: 'footer',
    text: 'one thread, 0.33× hyparquet',
    contender: 'herringbone-1',
    peers: ['hyparquet'],
    factor: 0.33,
  },
  ...['columns', 'rows', 'write', 'write-rows'].map((task) => ({
    task,
    text: 'first call 2× our warm time',
    figure: 'firstMs',
    own: { figure: 'warmMs' },
    factor: 2,
  })),
  { task: 'stream', workloads: ['10m'], text: 'peak 400 MB', figure: 'peakBytes', allowance: 400 * MB },
  {
    task: 'stream',
    workloads: ['100m'],
    text: 'peak 1.2× that of 10M rows',
    figure: 'peakBytes',
    own: { workload: '10m' },
    factor: 1.2,
  },
  { task: 'selective', text: '1.5× DuckDB', peers: ['duckdb'], factor: 1.5 },
  { task: 'remote', text: '1.0× hyparquet', peers: ['hyparquet'], factor: 1 },
  { task: 'remote', text: "hyparquet's requests", figure: 'requests', peers: ['hyparquet'], factor: 1 },
  { task: 'partitioned', text: '1.5× DuckDB', peers: ['duckdb'], factor: 1.5 },
  {
    task: 'open-many',
    workloads: ['10k-files'],
    text: '12× opening 1,000 files',
    own: { workload: '1k-files' },
    factor: 12,
  },
  {
    task: 'startup',
    text: '1.2× hyparquet with its compressors',
    figure: 'firstMs',
    peers: ['hyparquet'],
    factor: 1.2,
  },
  {
    task: 'memory',
    workloads: ['flights', 'trips', 'logs'],
    text: 'peak 1.5× the decoded size plus 100 MB',
    figure: 'peakBytes',
    own: { figure: 'decodedBytes' },
    factor: 1.5,
    allowance: 100 * MB,
  },
  {
    task: 'memory',
    workloads: ['scan-10x'],
    text: 'flat peak: 1.2× at ten times the rows',
    figure: 'peakBytes',
    own: { workload: 'scan-1x' },
    factor: 1.2,
  },
  {
    task: 'memory',
    workloads: ['scan-10x'],
    text: 'linear time: 12× at ten times the rows',
    own: { workload: 'scan-1x' },
    factor: 12,
  },
  { task: 'large-values', workloads: ['large-last'], text: 'peak 400 MB', figure: 'peakBytes', allowance: 400 * MB },
  ...['jsonl', 'csv', 'rows'].map((name) => ({
    task: 'large-values',
    workloads: [`${name}-5x`],
    text: 'flat peak: 1.2× at five times the rows',
    figure: 'peakBytes',
    own: { workload: `${name}-1x` },
    factor: 1.2,
  })),
  { task: 'large-values', workloads: ['write-stream'], text: 'peak 600 MB', figure: 'peakBytes', allowance: 600 * MB },
  // Scratch buffers may stay for the next call, but no copy of the value of 200 MB.
  {
    task: 'large-values',
    workloads: ['write-one', 'read-one'],
    text: '100 MB still held',
    figure: 'heldBytes',
    allowance: 100 * MB,
  },
  // This is ample if the set is built once, and far too little if it is built for each row group.
  { task: 'large-values', workloads: ['in-list'], text: 'one second', figure: 'firstMs', allowance: 1000 },
  ...[
    ['from-text', 1],
    ['to-text', 1.5],
  ].flatMap(([task, factor]) =>
    ['trips-csv', 'logs-jsonl'].flatMap((workload) => {
      const larger = { task, workloads: [`${workload}-10x`], own: { workload } };
      return [
        { task, workloads: [workload], text: `${factor}× DuckDB`, figure: 'processMs', peers: ['duckdb'], factor },
        // The smaller size is a single row group, and so lacks the overlap of two at which memory levels off.
        {
          ...larger,
          own: undefined,
          text: 'peak 500 MB at ten times the rows',
          figure: 'peakBytes',
          allowance: 500 * MB,
        },
        { ...larger, text: 'linear time: 12× at ten times the rows', figure: 'processMs', factor: 12 },
      ];
    }),
  ),
  {
    task: 'sort',
    workloads: ['trips-10m', 'events-10m'],
    text: '2× DuckDB',
    figure: 'processMs',
    peers: ['duckdb'],
    factor: 2,
  },
  {
    task: 'sort',
    workloads: ['buffer-10x'],
    text: 'flat peak: 1.2× at ten times the rows',
    figure: 'peakBytes',
    own: { workload: 'buffer-1x' },
    factor: 1.2,
  },
  ...['upsert', 'upsert-half'].map((name) => ({
    task: 'change',
    workloads: [`${name}-40x`],
    text: 'flat peak: 1.2× at four times the tree',
    figure: 'peakBytes',
    own: { workload: `${name}-10x` },
    factor: 1.2,
  })),
  { task: 'table', text: '2× Polars', peers: ['polars'], factor: 2 },
  {
    task: 'typed-lists',
    workloads: ['to-rows'],
    text: '1.2× the read alone',
    own: { workload: 'to-table' },
    factor: 1.2,
  },
  { task: 'head', text: '4× an empty Node script', peers: ['empty-node'], factor: 4 },
  { task: 'shapes', text: '1.0× parquet-wasm', peers: ['parquet-wasm'], factor: 1 },
];
