let zlib: typeof import('node:zlib') | undefined;

/** CRC-32, unsigned. */
export function platformCrc32(bytes: Uint8Array): number {
  zlib ??= process.getBuiltinModule('node:zlib');
  return zlib.crc32(bytes);
}
