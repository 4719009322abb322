import type { Codec } from './contract.js';

/** Loads gzip. */
export async function loadGzip(): Promise<Codec> {
  return (await import('./zlib.node.js')).gzip;
}

/** Loads Brotli. */
export async function loadBrotli(): Promise<Codec> {
  return (await import('./zlib.node.js')).brotli;
}

/** Loads Node's own zstd compressor, which it has from 22.15 on. */
export async function loadPlatformZstd(): Promise<Codec['compress'] | undefined> {
  return (await import('./zlib.node.js')).compressZstd;
}
