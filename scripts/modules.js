import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import { build, transform } from 'esbuild';
import { MINIFIED } from './commonjs.js';

/** The path by which one source file imports another. */
function importPath(importer, source) {
  const path = relative(dirname(importer), source).replaceAll(sep, posix.sep).replace(/\.ts$/, '.js');
  return path.startsWith('.') ? path : `./${path}`;
}

/**
 * A user's esbuild makes a chunk for each set of `import()`s that share a module, and many small chunks compress badly.
 * With each module that loads on demand naming the reader, that is one chunk. A bundle that does not read drops the link.
 */
const linkToReader = (source) => `export{}from"${importPath(source, 'src/dataset/open.ts')}";\n`;

/** Writes a module without its spaces, unless it has the comments that tell a bundler which calls it may drop. */
async function writeModule({ path, text }, target, ending) {
  const options = { ...MINIFIED, target, format: 'esm', minifyIdentifiers: dirname(path).endsWith('generated') };
  const { code } = await transform(text, { ...options, minifyWhitespace: !text.includes('@__PURE__') });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code + ending);
}

/**
 * Builds for browsers with a file for each module, so that a user's bundler leaves out every module that is not needed.
 * `platforms` is the `imports` of package.json, whose default choices are written into the files.
 */
export async function buildModules({ entryPoints, outdir, platforms, ...settings }) {
  const common = { ...settings, bundle: true, format: 'esm', platform: 'browser', outdir, write: false };
  const { metafile } = await build({ ...common, entryPoints, splitting: true, metafile: true });
  const keepImports = {
    name: 'keep-imports',
    setup({ onResolve }) {
      onResolve({ filter: /^[.#]/ }, ({ path, kind, importer }) => {
        // A package that is built in becomes part of the module that imports it.
        if (kind === 'entry-point' || importer.startsWith(resolve('node_modules'))) return undefined;
        if (!path.startsWith('#')) return { path, external: true };
        return { path: importPath(importer, platforms[path].default), external: true };
      });
    },
  };
  const modules = Object.keys(metafile.inputs).filter((path) => path.startsWith('src/'));
  const { outputFiles } = await build({ ...common, entryPoints: modules, outbase: 'src', plugins: [keepImports] });
  const importsOf = (paths) => paths.flatMap((path) => metafile.inputs[path].imports);
  // `herringbone/format` is for bundles without the reader, so what it imports gets no link.
  const ofFormat = importsOf(modules.filter((path) => path.startsWith('src/format/'))).map(({ path }) => path);
  const onDemand = importsOf(modules)
    .filter(({ kind, path }) => kind === 'dynamic-import' && !ofFormat.includes(path))
    .map(({ path }) => resolve(path));
  for (const file of outputFiles) {
    const source = resolve('src', relative(outdir, file.path)).replace(/\.js$/, '.ts');
    await writeModule(file, settings.target, onDemand.includes(source) ? linkToReader(source) : '');
  }
}
