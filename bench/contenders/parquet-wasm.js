import { openAsBlob, readFileSync, writeFileSync } from 'node:fs';
import { Table, tableFromIPC, tableToIPC, vectorFromArray } from 'apache-arrow';
import { parseTable } from 'arrow-js-ffi';
import * as wasm from 'parquet-wasm/node';
import { plainConverter, summarizeArrow } from '../harness/arrow-values.js';
import { summarizeRows } from '../harness/checksum.js';
import { loadObjects } from '../workloads/objects.js';

// The default of 1,024 rows makes thousands of batches, which is slower.
const BATCH_ROWS = 65_536;

/** Copies the table out of WebAssembly memory through the C data interface, which is faster than IPC. */
function readArrow(path, limit) {
  const stream = wasm.readParquet(readFileSync(path), { batchSize: BATCH_ROWS, limit }).intoFFI();
  const table = parseTable(wasm.wasmMemory().buffer, stream.arrayAddrs(), stream.schemaAddr(), true);
  stream.drop();
  return table;
}

function writeArrow(table, output) {
  const properties = new wasm.WriterPropertiesBuilder().setCompression(wasm.Compression.SNAPPY).build();
  writeFileSync(output, wasm.writeParquet(wasm.Table.fromIPCStream(tableToIPC(table, 'stream')), properties));
}

/** Goes a column at a time, since Arrow's own row objects are lazy proxies and slow to copy. */
function toObjects(table) {
  const { fields } = table.schema;
  const names = fields.map((field) => field.name);
  const values = fields.map((field, column) => Array.from(table.getChildAt(column), plainConverter(field.type)));
  return Array.from({ length: table.numRows }, (_, row) => {
    const object = {};
    for (let column = 0; column < names.length; column++) object[names[column]] = values[column][row];
    return object;
  });
}

export function columns({ path }) {
  return { run: () => readArrow(path), summarize: summarizeArrow };
}

export function rows({ path, limit }) {
  return { run: () => toObjects(readArrow(path, limit)), summarize: summarizeRows };
}

export function write({ arrowPath, output }) {
  const table = tableFromIPC(readFileSync(arrowPath));
  return { run: () => writeArrow(table, output) };
}

export function writeRows({ path, objectsPath, output }) {
  const objects = loadObjects(objectsPath);
  const { fields } = tableFromIPC(wasm.readSchema(readFileSync(path)).intoIPCStream()).schema;
  function toVector({ name, type }) {
    const values = objects.map((object) => object[name]);
    return [name, vectorFromArray(values, type)];
  }
  return { run: () => writeArrow(new Table(Object.fromEntries(fields.map(toVector))), output) };
}

export function footer({ path }) {
  async function run() {
    const file = await wasm.ParquetFile.fromFile(await openAsBlob(path));
    const metadata = file.metadata();
    const parts = [metadata.fileMetadata(), metadata.rowGroup(0)];
    const counts = { rows: parts[0].numRows(), rowGroups: metadata.numRowGroups(), columns: parts[1].numColumns() };
    for (const handle of [...parts, metadata, file]) handle.free();
    return counts;
  }
  return { run, summarize: (counts) => counts };
}
