// The program of a worker thread.

import { type MessagePort, workerData } from 'node:worker_threads';
import { loadCompressor, loadDecompressor } from '../codec/registry.js';
import { loadDecoders } from '../encoding/registry.js';
import { Workspace } from '../kernels/workspace.js';
import { runDecode } from './decode-task.js';
import { runFlatten } from './flatten-task.js';
import { buffersOf } from './staging.js';
import { type Answer, type Assignment, type Envelope, enclose, type Task } from './threads.js';

const { port, claims } = workerData as { port: MessagePort; claims: Int32Array };

/** Loads the code that a task needs. */
async function prepare(task: Task): Promise<() => unknown> {
  if (task.kind === 'flatten') return () => runFlatten(task);
  if (task.kind === 'decode') {
    const decompress = await loadDecompressor(task.job.codec);
    const decryptor = task.cipher && (await import('../decode/decrypt-chunk.node.js')).chunkDecryptor(task.cipher);
    await loadDecoders(task.job.encodings);
    return () => runDecode(task, decompress, decryptor);
  }
  if (task.kind !== 'encode') {
    const { runTextTask } = await import('../text-blocks/run.js');
    return () => runTextTask(task);
  }
  const [{ encodeChunk, encodePart }, compress] = await Promise.all([
    import('../encode/chunk.js'),
    loadCompressor(task.settings),
  ]);
  const { cipher } = task;
  if (!cipher) return () => (task.isPart ? encodePart : encodeChunk)(task, compress);
  const { encodeEncrypted } = await import('../encode/encrypt-chunk.node.js');
  return () => encodeEncrypted(task, cipher, compress);
}

port.on('message', async ([{ id, slot, task }]: Envelope<Assignment>) => {
  if (Atomics.load(claims, slot) !== id) return;
  const run = await prepare(task).catch(() => undefined);
  if (Atomics.compareExchange(claims, slot, id, 0) !== id) return;
  try {
    const outcome = run && { result: run() };
    port.postMessage(enclose<Answer>({ slot, outcome, isSwollen: Workspace.hasOutgrown }), [...buffersOf(outcome)]);
  } catch {
    // The main thread does the task again, and so meets the error itself, with its cause and stack.
    port.postMessage(enclose<Answer>({ slot }));
  }
});
