// Translates a WebAssembly module without SIMD into JavaScript, by Binaryen's wasm2js.
import binaryen from 'assemblyscript/binaryen';

/** The source of a module whose `instantiate` gives what the exports of a new instance would be. */
export function translateWasm(binary) {
  const module = binaryen.readBinary(binary);
  const { BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SignExt } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SignExt);
  // wasm2js trusts a load's stated alignment, which WebAssembly itself takes as a mere hint.
  module.runPasses(['dealign']);
  binaryen.setOptimizeLevel(3);
  const [body, instance] = module.emitAsmjs().split('var retasmFunc');
  module.dispose();
  if (!instance) throw new Error('The output of wasm2js has changed its form');
  return `// @ts-nocheck\nexport function instantiate(): object {${body}return asmFunc({});\n}\n`;
}
