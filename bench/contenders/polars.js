// A Polars frame is Arrow memory on the native side, so it stands for the Arrow table: no copy to or from JS is timed.
import { readFileSync } from 'node:fs';
import pl from 'nodejs-polars';
import { summarize, summarizeRows } from '../harness/checksum.js';
import { loadObjects } from '../workloads/objects.js';

const SNAPPY = { compression: 'snappy' };

/** Polars cannot hand a struct to JavaScript, but it can hand over the struct's fields. */
function firstRecord(frame) {
  const cellOf = (name) => {
    const column = frame.select(name);
    const isStruct = String(column.dtypes[0]).includes('Struct');
    return isStruct ? column.unnest(name).toRecords()[0] : column.toRecords()[0][name];
  };
  return Object.fromEntries(frame.columns.map((name) => [name, cellOf(name)]));
}

function summarizeFrame(frame) {
  const names = frame.columns;
  const records = new Map();
  return summarize(frame.height, names, (row, column) => {
    if (!records.has(row)) records.set(row, firstRecord(frame.slice(row, 1)));
    return records.get(row)[names[column]];
  });
}

export function columns({ path }) {
  return { run: () => pl.readParquet(path), summarize: summarizeFrame };
}

export function rows({ path, limit }) {
  return { run: () => pl.readParquet(path, { nRows: limit }).toRecords(), summarize: summarizeRows };
}

export function filterTable({ path, conditions }) {
  const frame = pl.readParquet(path);
  const tests = conditions.map(([column, operator, value]) =>
    pl.col(column)[operator === '>' ? 'gt' : 'eq'](pl.lit(value)),
  );
  return { run: () => frame.filter(tests.reduce((all, test) => all.and(test))), summarize: summarizeFrame };
}

export function sortTable({ path, keys }) {
  const frame = pl.readParquet(path);
  return { run: () => frame.sort({ by: keys, nullsLast: true, maintainOrder: true }), summarize: summarizeFrame };
}

export function write({ arrowPath, output }) {
  const frame = pl.readIPCStream(readFileSync(arrowPath));
  return { run: () => frame.writeParquet(output, SNAPPY) };
}

export function writeRows({ objectsPath, output }) {
  const objects = loadObjects(objectsPath);
  return { run: () => pl.readRecords(objects).writeParquet(output, SNAPPY) };
}
