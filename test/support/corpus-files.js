import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe } from 'vitest';

const root = process.env.PARQUET_TESTING_DIR;

/** A suite that needs apache/parquet-testing, and says so where it is skipped. */
export function describeCorpus(title, body) {
  if (root) describe(title, body);
  else describe.skip(`${title} (skipped: set PARQUET_TESTING_DIR)`, body);
}

/** The unencrypted Parquet files under the corpus's data directory. */
export function corpusNames() {
  return root ? readdirSync(join(root, 'data'), { recursive: true }).filter((name) => name.endsWith('.parquet')) : [];
}

/** A file under the corpus's data directory, in a buffer of its own. */
export function corpusBytes(name) {
  return new Uint8Array(readFileSync(join(root, 'data', name)));
}

/** The Thrift bytes of a file's footer. */
export function footerOf(file) {
  const end = file.length - 8;
  return file.subarray(end - new DataView(file.buffer, file.byteOffset).getUint32(end, true), end);
}

/** The microseconds that parquet-testing publishes for int96_from_spark.parquet. */
export const SPARK_INT96 = [
  1704141296123456n,
  1704070800000000n,
  253402225200000000n,
  1735599600000000n,
  null,
  9089380393200000000n,
];
