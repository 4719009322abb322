// Packs the built package and installs it, as a user would.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The scripts that do the main job, by their file names. */
export const SCRIPTS = {
  'import.mjs': "import * as library from 'herringbone'; import { job } from './job.mjs'; await job(library);",
  'require.cjs': "const library = require('herringbone'); import('./job.mjs').then(({ job }) => job(library));",
};

/** A copy of a package without `prepare`, which npm 10 runs on packing even with --ignore-scripts. */
function stage(directory, source, names) {
  const copy = mkdtempSync(join(directory, 'source-'));
  for (const name of names) cpSync(join(source, name), join(copy, name), { recursive: true });
  const { scripts, ...rest } = JSON.parse(readFileSync(join(copy, 'package.json'), 'utf8'));
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...rest, scripts: { ...scripts, prepare: undefined } }));
  return copy;
}

/** Installs the package in an empty directory, beside `SCRIPTS`. It gives the name of the `tarball` and the paths `packed` in it. */
export async function installPacked(directory) {
  const npm = (...args) => promisify(execFile)('npm', args, { cwd: directory });
  const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  // The dependencies are packed from node_modules too, so that the install needs no registry.
  const dependencies = Object.keys(manifest.dependencies).map((name) => join(ROOT, 'node_modules', name));
  const sources = [stage(directory, ROOT, [...manifest.files, 'package.json', 'README.md', 'LICENSE'])];
  sources.push(...dependencies.map((path) => stage(directory, path, readdirSync(path))));
  const results = JSON.parse((await npm('pack', '--ignore-scripts', '--json', ...sources)).stdout);
  writeFileSync(join(directory, 'package.json'), '{ "private": true }');
  await npm('install', '--offline', '--no-audit', '--no-fund', ...results.map(({ filename }) => `./${filename}`));
  cpSync(new URL('job.js', import.meta.url), join(directory, 'job.mjs'));
  for (const [name, code] of Object.entries(SCRIPTS)) writeFileSync(join(directory, name), code);
  return { tarball: results[0].filename, packed: results[0].files.map(({ path }) => path) };
}
