// Builds dist/node. The library is CommonJS, and every entry, for `import` or for `require`, is a layer over it.
import { execFile } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { build, transform } from 'esbuild';
import { asCommonJs, asModule, split } from './chunks.js';
import { buildProgram, COMMONJS, MINIFIED, SHARED_ZSTD, sharedZstd, toAscii } from './commonjs.js';

/** Stands in for `import.meta`. A module in a user's bundle has no file, and there `url` throws. */
const IMPORT_META =
  'var importMeta={get url(){return process.getBuiltinModule("node:url").pathToFileURL(module.filename).href}};';

/** Builds a file that runs the program `name` from its code cache where it can. Bundlers follow the `require`. */
function buildLauncher(name, outfile, common) {
  const contents = `
    const cached = runCached(module, '${name}');
    module.exports = cached ? cached.exports : require('./${name}.cjs');`;
  return build({
    ...common,
    ...COMMONJS,
    stdin: { contents },
    outfile,
    bundle: true,
    inject: ['scripts/node/code-cache.js'],
    external: [`./${name}.cjs`],
    define: { BUILT_BY: JSON.stringify(`${process.platform} ${process.arch} ${process.versions.v8}`) },
  });
}

async function buildChunks(entryPoints, outdir, settings) {
  const all = { ...entryPoints, import: 'scripts/node/import.js', command: 'src/cli/main.ts' };
  const chunks = await split(entryPoints.index, all, settings);
  const chunkAt = (path) => chunks.find(({ name }) => name === basename(path, '.js'));
  const forRequire = (path) => (chunkAt(path)?.isMain ? './load.cjs' : path.replace(/\.js$/, '.cjs'));
  // A peer such as apache-arrow has other classes for `import` than for `require`, so what uses one is built both ways.
  const forImport = (path) => (chunkAt(path)?.needsPeer ? path : forRequire(path));
  const write = async (file, source, options) => {
    const { code } = await transform(source, { target: settings.target, ...MINIFIED, ...options });
    writeFileSync(join(outdir, file), toAscii(code));
  };
  for (const { name, code, isMain, needsPeer } of chunks) {
    if (name === 'import') {
      await write('index.js', asModule(code, forImport));
      continue;
    }
    const banner = `"use strict";${code.includes('import.meta') ? IMPORT_META : ''}`;
    const options = { ...COMMONJS, banner, define: { 'import.meta': 'importMeta' } };
    await write(`${isMain ? 'library' : name}.cjs`, asCommonJs(code, forRequire), options);
    if (name !== 'index' && (needsPeer || Object.hasOwn(entryPoints, name))) {
      await write(`${name}.js`, `import "./index.js";\n${asModule(code, forImport)}`);
    }
  }
}

/** Builds the library, its entries, the command, and the program of its workers, which the pool finds beside the library. */
export async function buildLibrary({ entryPoints, outdir, peers, ...common }) {
  mkdirSync(outdir, { recursive: true });
  const program = (source, file, settings) =>
    buildProgram({ ...common, entryPoints: [source], outfile: join(outdir, file), ...settings });
  await Promise.all([
    buildChunks(entryPoints, outdir, { ...common, peers }),
    buildLauncher('library', join(outdir, 'load.cjs'), common),
    program('src/parallel/worker.node.ts', 'worker.cjs', { plugins: [sharedZstd] }),
    buildLauncher('worker', join(outdir, 'herringbone-worker.cjs'), common),
    ...SHARED_ZSTD.map((name) => program(`src/generated/${name}.ts`, `${name}.cjs`, { minify: true })),
  ]);
  // Flags in NODE_OPTIONS would make caches that a plain Node refuses.
  const env = { ...process.env, NODE_OPTIONS: '' };
  const { stderr } = await promisify(execFile)(process.execPath, ['scripts/node/write-caches.js', outdir], { env });
  process.stderr.write(stderr);
}
