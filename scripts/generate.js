// Writes src/generated/: each AssemblyScript module as embedded WebAssembly, zstd likewise, and the package's version.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { embedZstd } from './embed-zstd.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const output = `${root}src/generated`;

/** The entry files in each folder's assembly/. Each becomes a module with a memory of its own. */
const MODULES = {
  kernels: ['decode', 'encode', 'offsets', 'snappy-decode', 'snappy-encode', 'lz4', 'zstd-decode', 'zstd-encode'],
  'text-blocks': ['text-read', 'text-write'],
};

/** These have no twin in the sources for where WebAssembly is barred, and so are also translated to JavaScript. */
const TRANSLATED = ['zstd-decode', 'zstd-encode'];

function digest(paths) {
  const hash = createHash('sha256');
  for (const path of paths.sort()) hash.update(readFileSync(path));
  return hash.digest('hex');
}

function sourcesIn(directory) {
  const names = readdirSync(directory, { recursive: true });
  return names.filter((name) => name.endsWith('.ts') && !name.startsWith('generated')).map((n) => `${directory}/${n}`);
}

async function compile(assembly, name, ...features) {
  const { default: asc } = await import('assemblyscript/asc');
  const flags = ['-O3', '--runtime', 'stub', '--noAssert', '--use', 'abort=', '--initialMemory', '1', ...features];
  let binary;
  const { error, stderr } = await asc.main([`${name}.ts`, '--baseDir', assembly, '-o', 'out.wasm', ...flags], {
    writeFile: (_, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(`${name}: ${stderr}`);
  return binary;
}

async function embed(assembly, name) {
  const binary = await compile(assembly, name, '--enable', 'simd');
  return `export const wasm: string = '${Buffer.from(binary).toString('hex')}';\n`;
}

async function translate(assembly, name) {
  const { translateWasm } = await import('./translate-wasm.js');
  return translateWasm(await compile(assembly, name, '--disable', 'simd'));
}

/** Writes a file, unless it was made from the same sources by the same scripts. */
async function renew(file, assembly, make) {
  const target = `${output}/${file}.ts`;
  const scripts = ['generate.js', 'translate-wasm.js'].map((name) => `${root}scripts/${name}`);
  const stamp = `// Generated from sources ${digest([...sourcesIn(assembly), ...scripts])}\n`;
  if (!existsSync(target) || !readFileSync(target, 'utf8').startsWith(stamp))
    writeFileSync(target, stamp + (await make()));
}

function writeVersion() {
  const { version } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const build = digest(sourcesIn(`${root}src`)).slice(0, 12);
  const text = `export const VERSION: string = '${version}';\nexport const BUILD: string = '${build}';\n`;
  writeFileSync(`${output}/version.ts`, text);
}

export async function generate() {
  mkdirSync(output, { recursive: true });
  writeVersion();
  writeFileSync(`${output}/zstd-wasm.ts`, embedZstd());
  for (const [folder, names] of Object.entries(MODULES)) {
    const assembly = `${root}src/${folder}/assembly`;
    for (const name of names) {
      await renew(`${name}-wasm`, assembly, () => embed(assembly, name));
      if (TRANSLATED.includes(name)) await renew(`${name}-plain`, assembly, () => translate(assembly, name));
    }
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await generate();
