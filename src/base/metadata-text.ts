// Key-value metadata is meant to be UTF-8, but pyarrow lets it hold any bytes, such as a pickle. A byte that is not
// UTF-8 becomes a lone surrogate from U+DC80 to U+DCFF, as with Python's `surrogateescape`, and is written back as it was.
import { concatBytes } from './bytes.js';

const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();
const ESCAPE_BASE = 0xdc00;

/** The length of the valid UTF-8 sequence at a position, or 0 if there is none. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return 1;
  if (lead < 0xc2 || lead > 0xf4) return 0;
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range leaves out overlong forms, surrogates, and what lies past U+10FFFF.
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  for (let i = 2; i < length; i++) if ((bytes[at + i] & 0xc0) !== 0x80) return 0;
  return bytes[at + 1] >= least && bytes[at + 1] <= most ? length : 0;
}

/** Any bytes as text from which {@link encodeMetadataText} gets them back. */
export function decodeMetadataText(bytes: Uint8Array): string {
  try {
    return strict.decode(bytes);
  } catch {
    let [text, start] = ['', 0];
    for (let at = 0; at < bytes.length; ) {
      const length = sequenceAt(bytes, at);
      if (length === 0) {
        text +=
          (at > start ? strict.decode(bytes.subarray(start, at)) : '') + String.fromCharCode(ESCAPE_BASE + bytes[at]);
        start = at + 1;
      }
      at += length || 1;
    }
    return text + strict.decode(bytes.subarray(start));
  }
}

export function encodeMetadataText(text: string): Uint8Array {
  if (text.isWellFormed()) return encoder.encode(text);
  const parts = text.split(/([\udc80-\udcff]+)/u);
  const unescaped = (run: string): Uint8Array => Uint8Array.from(run, (unit) => unit.charCodeAt(0) - ESCAPE_BASE);
  return concatBytes(parts.map((part, i) => (i % 2 === 0 ? encoder.encode(part) : unescaped(part))));
}

/** Whether some text reads back as it is written. */
export function isMetadataText(text: string): boolean {
  return text.isWellFormed() || decodeMetadataText(encodeMetadataText(text)) === text;
}

/** Key-value metadata without a key. */
export const NO_METADATA: Readonly<Record<string, string>> = /* @__PURE__ */ Object.freeze({});
