/** Rows between samples. A prime, so that samples do not line up with pages or bit-packed groups. */
export const SAMPLE_STRIDE = 101;

const float = new Float64Array(1);
const words = new Int32Array(float.buffer);

function mix(hash, word) {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Libraries differ in representation, so a date, a bigint and a number of one value hash alike. */
function mixValue(hash, value) {
  if (value === null || value === undefined) return mix(hash, -1);
  if (typeof value === 'string') {
    let result = mix(hash, value.length);
    for (let i = 0; i < value.length; i++) result = mix(result, value.charCodeAt(i));
    return result;
  }
  if (typeof value !== 'object' || value instanceof Date) {
    float[0] = Number(value);
    return mix(mix(hash, words[0]), words[1]);
  }
  const items = Array.isArray(value) || ArrayBuffer.isView(value) ? [...value] : Object.entries(value).flat();
  return items.reduce(mixValue, mix(hash, items.length));
}

/** A hash of plain values that depends on their order. */
export function checksum(values) {
  return values.reduce(mixValue, 1) >>> 0;
}

/** The row count and a checksum a column, over every `SAMPLE_STRIDE`th row and the last. */
export function summarize(numRows, names, valueAt) {
  const rows = [];
  for (let row = 0; row < numRows - 1; row += SAMPLE_STRIDE) rows.push(row);
  if (numRows > 0) rows.push(numRows - 1);
  const sums = names.map((name, column) => [`column ${name}`, checksum(rows.map((row) => valueAt(row, column)))]);
  return { rows: numRows, ...Object.fromEntries(sums) };
}

function assertPlain(value) {
  if (value === null || typeof value !== 'object' || value instanceof Date || ArrayBuffer.isView(value)) return;
  if (!Array.isArray(value) && ![Object.prototype, null].includes(Object.getPrototypeOf(value))) {
    throw new Error(`a row holds a ${value.constructor?.name}, not plain values`);
  }
  for (const property of Object.values(Object.getOwnPropertyDescriptors(value))) {
    if (property.get) throw new Error('a row holds a getter, so it is not evaluated');
    assertPlain(property.value);
  }
}

/** Summarizes an array of rows, and refuses rows that are lazy views. */
export function summarizeRows(rows) {
  assertPlain(rows.at(-1));
  const names = Object.keys(rows[0]);
  return summarize(rows.length, names, (row, column) => rows[row][names[column]]);
}

/** A function from a row number to its value, over chunks that have a `length`. */
export function acrossChunks(chunks, valueIn) {
  return (row, column) => {
    let index = row;
    for (const chunk of chunks) {
      if (index < chunk.length) return valueIn(chunk, index, column);
      index -= chunk.length;
    }
    throw new RangeError(`no chunk holds row ${row}`);
  };
}

/** Throws unless a summary has exactly the expected entries. */
export function assertAgrees(actual, expected) {
  const keys = new Set([...Object.keys(expected), ...Object.keys(actual)]);
  const wrong = [...keys].filter((key) => actual[key] !== expected[key]);
  if (wrong.length === 0) return;
  const details = wrong.slice(0, 4).map((key) => `${key}: ${actual[key]}, expected ${expected[key]}`);
  throw new Error(`wrong result in ${wrong.length} of ${keys.size} checks (${details.join('; ')})`);
}
