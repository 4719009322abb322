// The package as users get it: packed from the built dist/, and installed outside the checkout.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installPacked, SCRIPTS } from './install.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const directory = mkdtempSync(join(tmpdir(), 'herringbone-package-'));
const run = (program, ...args) => promisify(execFile)(program, args, { cwd: directory });
const tool = (name, ...args) => run(join(ROOT, 'node_modules/.bin', name), ...args);

let tarball;
let packed;

beforeAll(async () => {
  ({ tarball, packed } = await installPacked(directory));
});
afterAll(() => rmSync(directory, { recursive: true, force: true }));

describe('the packed package', () => {
  test('holds the build and its notices, and no native binary', () => {
    const others = packed.filter((path) => !/^dist\/.*\.(c?js|d\.m?ts)$/.test(path) && path !== 'README.md');
    expect(others.sort()).toEqual([
      'LICENSE',
      'THIRD-PARTY-NOTICES.md',
      'dist/node/library.cache',
      'dist/node/worker.cache',
      'dist/types/package.json',
      'package.json',
    ]);
  });

  test('is under 8 MB with its required dependencies', () => {
    const modules = join(directory, 'node_modules');
    const files = readdirSync(modules, { recursive: true }).map((path) => statSync(join(modules, path)));
    expect(files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0)).toBeLessThan(8_000_000);
  });

  test('passes publint', async () => {
    expect((await tool('publint', 'run', tarball, '--strict')).stdout).toContain('All good');
  });

  test('has types that resolve for every entry', async () => {
    const checking = tool('attw', tarball, '--no-definitely-typed');
    expect((await checking).stdout).toContain('herringbone/testing');
  });

  test('has declarations that compile without skipLibCheck', async () => {
    const imports = ['', '/format', '/testing'].map((path) => `import 'herringbone${path}';`);
    writeFileSync(join(directory, 'typed.mts'), imports.join('\n'));
    const settings = '--noEmit --strict --module nodenext --lib es2022 --types node --typeRoots'.split(' ');
    const checking = tool('tsc', ...settings, join(ROOT, 'node_modules/@types'), 'typed.mts');
    expect(await checking.catch(({ stdout }) => stdout)).toEqual({ stdout: '', stderr: '' });
  });

  test('has one type for a class in CommonJS and in ES modules', async () => {
    const making = "import { Table } from 'herringbone'; export const table = Table.fromRows([{ id: 1 }]);";
    const taking = `import type { Table } from 'herringbone'; import { table } from './making.cjs';
      export const taken: Table = table;`;
    writeFileSync(join(directory, 'making.cts'), making);
    writeFileSync(join(directory, 'taking.mts'), taking);
    const settings = '--noEmit --strict --module node16 --lib es2022 --types node --typeRoots'.split(' ');
    const checking = tool('tsc', ...settings, join(ROOT, 'node_modules/@types'), 'taking.mts');
    expect(await checking.catch(({ stdout }) => stdout)).toEqual({ stdout: '', stderr: '' });
  });

  test("has types that a user's own declarations can name", async () => {
    const code = `import { readParquet, schema, t } from 'herringbone';
      export const Event = schema({ id: t.int64(), tags: t.list(t.uuid()) });
      export const table = (await readParquet('a', { schema: Event })).withColumns({ x: Float32Array.of(1) });`;
    writeFileSync(join(directory, 'exporting.mts'), code);
    const settings = '--declaration --noEmit --strict --module nodenext --skipLibCheck'.split(' ');
    expect(await tool('tsc', ...settings, 'exporting.mts').catch(({ stdout }) => stdout)).toEqual({
      stdout: '',
      stderr: '',
    });
  });

  test('works under Jest, with CommonJS and no settings', async () => {
    // The peers go in a project of its own, so that the other tests run without them.
    const project = mkdtempSync(join(tmpdir(), 'herringbone-jest-'));
    onTestFinished(() => rmSync(project, { recursive: true }));
    cpSync(join(directory, 'node_modules'), join(project, 'node_modules'), { recursive: true });
    mkdirSync(join(project, 'node_modules/@aws-sdk'));
    for (const peer of Object.keys(manifest.peerDependencies))
      symlinkSync(join(ROOT, 'node_modules', peer), join(project, 'node_modules', peer), 'junction');
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    cpSync(new URL('jest-suite.cjs', import.meta.url), join(project, 'suite.test.js'));
    const jest = join(ROOT, 'node_modules/jest/bin/jest.js');
    const { stderr } = await promisify(execFile)(process.execPath, [jest], { cwd: project });
    expect(stderr).toMatch(/Tests: +(\d+) passed, \1 total/);
  });

  test('installs the command', async () => {
    writeFileSync(join(directory, 'in.csv'), 'city\nOslo\n');
    const command = join(directory, 'node_modules/.bin/herringbone');
    await run(command, 'convert', 'in.csv', 'out.parquet', '--codec', 'zstd');
    expect((await run(command, 'cat', 'out.parquet', '--format', 'jsonl')).stdout).toBe('{"city":"Oslo"}\n');
  });

  describe.each([
    { name: 'this Node', node: process.execPath },
    { name: 'the newest LTS (skipped without NODE_LTS_PATH)', node: process.env.NODE_LTS_PATH },
  ])('on $name', ({ node }) => {
    test.skipIf(!node).each(Object.keys(SCRIPTS))('does its main job through %s', async (script) => {
      expect(await run(node, script)).toEqual({ stdout: 'done\n', stderr: '' });
    });

    test.skipIf(!node)('runs the command', async () => {
      const command = join('node_modules/herringbone', manifest.bin.herringbone);
      const { stdout } = await run(node, command, 'cat', join(ROOT, 'testdata/0.1.0/codecs-v2.parquet'), '-f', 'json');
      expect(JSON.parse(stdout)[49].zstd).toBe('zstd, row 9');
    });
  });
});
