import { readFileSync } from 'node:fs';
import * as herringbone from 'herringbone';
import { summarizeArrow } from '../harness/arrow-values.js';
import { summarize, summarizeRows } from '../harness/checksum.js';
import { COMMAND } from '../harness/link.js';
import { runScript } from '../harness/process.js';
import { generateEvents } from '../workloads/events.js';
import { loadObjects } from '../workloads/objects.js';
import { rangeFilter } from '../workloads/ranges.js';

const importArrowEntry = () => import('herringbone/arrow');

async function loadArrow(path) {
  const { tableFromIPC } = await import('apache-arrow');
  return tableFromIPC(readFileSync(path));
}

async function withDataset(path, options, use) {
  const dataset = await herringbone.openDataset(path, options);
  try {
    return await use(dataset);
  } finally {
    await dataset.close();
  }
}

function summarizeTable(table) {
  return summarize(table.numRows, table.columnNames, (row, column) => table.column(column).get(row));
}

export async function columns({ path, options }) {
  const { toArrow } = await importArrowEntry();
  return { run: async () => toArrow(await herringbone.readParquet(path, options)), summarize: summarizeArrow };
}

export function rows({ path, limit, options }) {
  const run = async () => (await herringbone.readParquet(path, { ...options, limit })).toRows();
  return { run, summarize: summarizeRows };
}

export function typedLists({ path, toRows, options }) {
  const read = () => herringbone.readParquet(path, { ...options, lists: 'typed' });
  if (!toRows) return { run: read, summarize: summarizeTable };
  return { run: async () => (await read()).toRows(), summarize: summarizeRows };
}

export async function filterTable({ path, conditions, options }) {
  const table = await herringbone.readParquet(path, options);
  const entries = conditions.map(([column, operator, value]) => [column, operator === '>' ? { $gt: value } : value]);
  return { run: () => table.filter(Object.fromEntries(entries)), summarize: summarizeTable };
}

export async function sortTable({ path, keys, options }) {
  const table = await herringbone.readParquet(path, options);
  return { run: () => table.sortBy(keys), summarize: summarizeTable };
}

export async function write({ arrowPath, output, options }) {
  const table = await loadArrow(arrowPath);
  return { run: () => herringbone.writeParquet(output, table, options) };
}

export function writeRows({ objectsPath, output, options }) {
  const objects = loadObjects(objectsPath);
  return { run: () => herringbone.writeParquet(output, objects, options) };
}

export function footer({ path, options }) {
  const count = (dataset) => ({
    rows: dataset.numRows,
    rowGroups: dataset.rowGroups.length,
    columns: dataset.schema.fields.length,
  });
  return { run: () => withDataset(path, options, count), summarize: (counts) => counts };
}

export function stream({ count, output, options }) {
  return { run: () => herringbone.writeParquet(output, generateEvents(count), options) };
}

export function selective({ path, range: { column, from, to }, options }) {
  return columns({ path, options: { ...options, filter: { [column]: { $gte: from, $lt: to } } } });
}

export function remote({ url, columns, range, options }) {
  const scan = { ...options, columns, filter: rangeFilter(range) };
  return { run: async () => (await herringbone.readParquet(url, scan)).toRows(), summarize: summarizeRows };
}

export async function partitioned({ arrowPath, key, output, options }) {
  const table = await loadArrow(arrowPath);
  return { run: () => herringbone.writeDataset(output, table, { ...options, partitionBy: [key] }) };
}

export function openMany({ path, options }) {
  const run = () => withDataset(path, options, (dataset) => ({ rows: dataset.numRows }));
  return { run, summarize: (counts) => counts };
}

export async function scan({ path, options }) {
  const { toArrow } = await importArrowEntry();
  async function consume(dataset) {
    const seen = { rows: 0, lastId: undefined };
    for await (const batch of dataset.scan()) {
      const table = toArrow(batch);
      seen.rows += table.numRows;
      seen.lastId = Number(table.getChild('id').get(table.numRows - 1));
    }
    return seen;
  }
  return { run: () => withDataset(path, options, consume), summarize: (seen) => seen };
}

export function head({ path }) {
  return runScript(COMMAND, ['head', path]);
}
