import { notLoaded, ParquetError } from '../base/errors.js';
import type { Codec } from './contract.js';

/** Loads gzip. */
export async function loadGzip(): Promise<Codec> {
  return (await import('./gzip.web.js').catch(notLoaded)).gzip;
}

/** Refuses Brotli, for which browsers have no synchronous call. */
export async function loadBrotli(): Promise<Codec> {
  throw new ParquetError(
    'UNSUPPORTED',
    'the brotli codec is built in only in Node. Pass your own in the `codecs` option: { brotli: { decompress, compress } }.',
  );
}

/** Browsers have no synchronous zstd. */
export async function loadPlatformZstd(): Promise<Codec['compress'] | undefined> {
  return undefined;
}
