import { loadGzip } from '#codec-platform';
import { ParquetError } from '../base/errors.js';
import { gzippedWasm, WASM_BYTES } from '../generated/zstd-wasm.js';
import { type Codec, checkExpansion, LEVELS, MAX_ZSTD_RATIO, malformed, tooLarge, wrongSize } from './contract.js';
import { ZstdInstance } from './zstd-instance.js';

/** ZSTD_error_dstSize_tooSmall. */
const OUTPUT_TOO_SMALL = 70;

function fromBase64(text: string): Uint8Array {
  if (typeof Buffer === 'function') return Buffer.from(text, 'base64');
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

async function compile(): Promise<WebAssembly.Module> {
  const wasm = (await loadGzip()).decompress(fromBase64(gzippedWasm), WASM_BYTES);
  try {
    return await WebAssembly.compile(wasm as Uint8Array<ArrayBuffer>);
  } catch (cause) {
    const reason = `zstd at a level other than ${LEVELS.zstd.default} needs WebAssembly, which cannot be compiled here. Leave out \`compressionLevel\`.`;
    throw new ParquetError('UNSUPPORTED', reason, { cause });
  }
}

/** Zstandard, by the embedded build of its reference library. */
export async function loadZstd(): Promise<Codec> {
  const module = await compile();
  let kept: ZstdInstance | undefined;

  /** An instance that threw is not kept, as its state is unknown. An oversized one lives as long as its result. */
  function run(call: (instance: ZstdInstance) => Uint8Array | number): Uint8Array | number {
    const instance = kept ?? new ZstdInstance(module);
    kept = undefined;
    const result = call(instance);
    if (!instance.isOversized) kept = instance;
    return result;
  }

  return {
    decompress(input, size) {
      checkExpansion('zstd', input, size, MAX_ZSTD_RATIO);
      let result: Uint8Array | number;
      try {
        result = run((instance) => instance.decompress(input, size));
      } catch (cause) {
        throw cause instanceof WebAssembly.RuntimeError ? malformed('zstd', size, cause) : cause;
      }
      if (result === OUTPUT_TOO_SMALL) throw wrongSize('zstd', 'more', size);
      if (typeof result === 'number') throw malformed('zstd', size, new Error(`zstd error ${result}`));
      if (result.length !== size) throw wrongSize('zstd', result.length, size);
      return result;
    },

    compress(input, level = LEVELS.zstd.default) {
      const { length } = input;
      const result = run((instance) => instance.compress(input, level));
      // With room for the worst case, only a failed allocation is left.
      if (typeof result === 'number') throw tooLarge('zstd', length, new Error(`zstd error ${result}`));
      return result;
    },
  };
}
