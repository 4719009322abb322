import { notLoaded } from '../base/errors.js';
import { wasm } from '../generated/zstd-decode-wasm.js';
import { Workspace } from '../kernels/workspace.js';
import type { Decompress } from './codec.js';
import { checkExpansion, layOut, MAX_ZSTD_RATIO, malformed, wrongSize } from './contract.js';

interface ZstdKernel {
  decode(input: number, length: number, output: number, capacity: number, literals: number): number;
}

const TOO_LONG = -2;
const MAX_LITERAL_BYTES = 128 << 10;

/**
 * Zstandard by our kernel, or by its translation where that cannot be compiled. It reads 64 bits at a time where the
 * reference library, built for a 32-bit machine, reads 32; and a reader need not load that library at all.
 */
export async function loadZstdDecoder(): Promise<Decompress> {
  const workspace =
    Workspace.create<ZstdKernel>(wasm) ??
    new Workspace<ZstdKernel>((await import('../generated/zstd-decode-plain.js').catch(notLoaded)).instantiate);
  return (input, size) => {
    checkExpansion('zstd', input, size, MAX_ZSTD_RATIO);
    const { length } = input;
    const { from, to } = layOut('zstd', workspace, input, size);
    const literals = workspace.allocate(MAX_LITERAL_BYTES);
    const written = workspace.exports.decode(from, length, to, size, literals);
    if (written === TOO_LONG) throw wrongSize('zstd', 'more', size);
    if (written < 0) throw malformed('zstd', size);
    if (written !== size) throw wrongSize('zstd', written, size);
    return workspace.view(to, size);
  };
}
