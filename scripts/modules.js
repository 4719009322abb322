import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import { build, transform } from 'esbuild';
import { MINIFIED } from './commonjs.js';

/** Writes a module without its spaces, unless it has the comments that tell a bundler which calls it may drop. */
async function writeModule({ path, text }, target) {
  const options = { ...MINIFIED, target, format: 'esm', minifyIdentifiers: dirname(path).endsWith('generated') };
  const { code } = await transform(text, { ...options, minifyWhitespace: !text.includes('@__PURE__') });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, code);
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
        const chosen = relative(dirname(importer), resolve(platforms[path].default)).replaceAll(sep, posix.sep);
        return { path: `${chosen.startsWith('.') ? '' : './'}${chosen.replace(/\.ts$/, '.js')}`, external: true };
      });
    },
  };
  const modules = Object.keys(metafile.inputs).filter((path) => path.startsWith('src/'));
  const { outputFiles } = await build({ ...common, entryPoints: modules, outbase: 'src', plugins: [keepImports] });
  await Promise.all(outputFiles.map((file) => writeModule(file, settings.target)));
}
