import { toHex } from '../base/bytes.js';

/** The text of the UUID in 16 bytes. */
export function formatUuid(bytes: Uint8Array): string {
  return `${toHex(bytes, 0, 4)}-${toHex(bytes, 4, 6)}-${toHex(bytes, 6, 8)}-${toHex(bytes, 8, 10)}-${toHex(bytes, 10, 16)}`;
}
