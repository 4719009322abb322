// Embeds the WebAssembly of @bokuweb/zstd-wasm, without its JavaScript, which loads a side file. The builds
// for Node and for browsers each hold it, so it is compressed, to a third.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

/** The C functions that src/codec/zstd-instance.ts calls. */
const FUNCTIONS = [
  '__wasm_call_ctors',
  'malloc',
  'free',
  'ZSTD_createCCtx',
  'ZSTD_createDCtx',
  'ZSTD_compress_usingDict',
  'ZSTD_decompress_usingDict',
];

/** The source of src/generated/zstd-wasm.ts. Emscripten minifies import and export names, which its glue reveals. */
export function embedZstd() {
  const directory = dirname(createRequire(import.meta.url).resolve('@bokuweb/zstd-wasm'));
  const glue = readFileSync(join(directory, 'zstd.js'), 'utf8');
  const binary = readFileSync(join(directory, 'zstd.wasm'));

  const find = (pattern) => {
    const match = new RegExp(pattern).exec(glue);
    if (!match) throw new Error(`The glue of @bokuweb/zstd-wasm no longer matches ${pattern}`);
    return match[1];
  };
  const exported = { memory: find(String.raw`wasmMemory = wasmExports\['(\w+)'\]`) };
  for (const name of FUNCTIONS) exported[name] = find(String.raw`var _${name} = .*wasmExports\['(\w+)'\]`);

  const resizeHeap = find(String.raw`(\w+): _emscripten_resize_heap`);
  const wanted = WebAssembly.Module.imports(new WebAssembly.Module(binary));
  const others = wanted.map(({ name }) => name).filter((name) => name !== resizeHeap);

  return [
    '// Generated from @bokuweb/zstd-wasm. See THIRD-PARTY-NOTICES.md.',
    `export const EXPORTS = ${JSON.stringify(exported)};`,
    `export const IMPORTS = ${JSON.stringify({ module: wanted[0].module, resizeHeap, others })};`,
    `export const WASM_BYTES = ${binary.length};`,
    `export const gzippedWasm: string = '${gzipSync(binary, { level: 9 }).toString('base64')}';\n`,
  ].join('\n');
}
