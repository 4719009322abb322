import { platformCrc32 } from '#crc-platform';

/** The CRC-32 of page checksums, which is gzip's, unsigned. */
export function crc32(bytes: Uint8Array): number {
  return platformCrc32(bytes);
}
