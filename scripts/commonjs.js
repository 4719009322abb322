// What the CommonJS files in dist/node have in common.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/** Parsing is most of a program's start where there is no code cache. Names stay, for stack traces. */
export const MINIFIED = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };

/** Jest has no `import()`, and neither has a script that starts from a code cache. */
export const COMMONJS = { format: 'cjs', platform: 'node', supported: { 'dynamic-import': false } };

/** These generated modules are large and seldom used, so the library and its workers load one copy, on demand. */
export const SHARED_ZSTD = ['zstd-wasm', 'zstd-decode-plain', 'zstd-encode-plain'];

export const sharedZstd = {
  name: 'shared-zstd',
  setup({ onResolve }) {
    const filter = new RegExp(`generated/(${SHARED_ZSTD.join('|')})\\.js$`);
    onResolve({ filter }, ({ path }) => ({ path: `./${filter.exec(path)[1]}.cjs`, external: true }));
  },
};

/** esbuild leaves other characters in patterns and comments. ASCII alone is read without decoding. */
export function toAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Builds one CommonJS file, in which a module that is imported on demand runs only then. */
export async function buildProgram(settings) {
  await build({ ...MINIFIED, ...COMMONJS, bundle: true, ...settings });
  writeFileSync(settings.outfile, toAscii(readFileSync(settings.outfile, 'utf8')));
}
