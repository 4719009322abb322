// Bytes that are made only to be written. Left to the garbage collector, every 64 MB of them cost a marking of the whole
// heap, and the next ones get fresh pages. Freed at once, their memory is used again while it is warm.

/** Smaller buffers are not worth the call. */
const MIN_BYTES = 64 << 10;

const releasable = new WeakSet<ArrayBufferLike>();
let drain: MessagePort | undefined;
let canTransfer = true;

/** Says that nothing will look at some bytes, or at the rest of their buffer, once they have been written. */
export function markReleasable(bytes: Uint8Array): Uint8Array {
  if (bytes.length >= MIN_BYTES) releasable.add(bytes.buffer);
  return bytes;
}

/** Frees bytes that have been written, if they were marked as releasable. */
export function release({ buffer }: Uint8Array): void {
  if (!releasable.delete(buffer) || !canTransfer) return;
  try {
    if (!drain) {
      drain = new MessageChannel().port1;
      drain.close();
    }
    // A closed port still takes the buffers of a message, and drops them.
    drain.postMessage(null, [buffer as ArrayBuffer]);
  } catch {
    // workerd's ports transfer nothing, and older ones have no ports. The garbage collector frees the bytes there.
    canTransfer = false;
  }
}
