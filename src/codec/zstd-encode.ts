import { notLoaded } from '../base/errors.js';
import { wasm } from '../generated/zstd-encode-wasm.js';
import { Workspace } from '../kernels/workspace.js';
import type { Compress } from './codec.js';
import { layOut } from './contract.js';

interface ZstdKernel {
  scratchBytes(): number;
  encode(input: number, length: number, output: number): number;
}

/** What the kernel may write of a block before it finds that the block is better stored as it is. */
const OVERRUN_BYTES = 3 * (128 << 10);

/** Zstandard at its usual level, by the kernel, or by its translation where that cannot be compiled. */
export async function loadZstdEncoder(): Promise<Compress> {
  const workspace =
    Workspace.create<ZstdKernel>(wasm) ??
    new Workspace<ZstdKernel>((await import('../generated/zstd-encode-plain.js').catch(notLoaded)).instantiate);
  const scratch = workspace.exports.scratchBytes();
  return (input) => {
    const { length } = input;
    const { from, to } = layOut('zstd', workspace, input, scratch + length + Math.ceil(length / 4096) + OVERRUN_BYTES);
    return workspace.view(to + scratch, workspace.exports.encode(from, length, to + scratch));
  };
}
