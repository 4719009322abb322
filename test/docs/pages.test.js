// The manual's programs run, and its links lead somewhere.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, describe, expect, test } from 'vitest';
import { createApplication } from '../support/application.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FENCE = /^( *)```(\w*).*\n([\s\S]*?)^\1```$/gm;
const pages = [...readdirSync(ROOT), ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith('.md'),
);
const proseOf = (path) => readFileSync(path, 'utf8').replace(FENCE, '');

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path) {
  const headings = [...proseOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) => heading.toLowerCase());
  return headings.map((heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-'));
}

/** In these pages each `console.log` is called once, and a comment after it has all that it prints. */
const WITH_OUTPUT = ['docs/libraries.md', 'docs/tables.md'];
const statedOutput = (code) =>
  Array.from(code.matchAll(/console\.log\(.*\); \/\/ (.*)/g), ([, text]) => text).join(' ');

const LIBRARIES = ['@duckdb/node-api', '@uwdata/flechette', 'arquero', 'nodejs-polars', 'zod'];
const application = createApplication(['apache-arrow', '@aws-sdk/client-s3', ...LIBRARIES]);
afterAll(() => application.remove());

describe.each(pages)('%s', (page) => {
  const path = join(ROOT, page);
  const text = readFileSync(path, 'utf8');
  const programs = [...text.matchAll(FENCE)]
    .filter(([, , language]) => language === 'js')
    .map((match) => ({ line: text.slice(0, match.index).split('\n').length, code: match[3] }));
  // A page's programs share a directory, so one may read what an earlier one wrote.
  const cwd = mkdtempSync(join(application.directory, 'page-'));

  test.each(programs)('the program at line $line runs without a warning', async ({ code }) => {
    const script = `${cwd}.mjs`;
    writeFileSync(script, code);
    const env = { AWS_EC2_METADATA_DISABLED: 'true' };
    const { stdout, stderr } = await promisify(execFile)(process.execPath, [script], { cwd, env, timeout: 60_000 });
    expect(stderr).toBe('');
    if (WITH_OUTPUT.includes(page)) expect(stdout.replace(/\s+/g, ' ').trim()).toBe(statedOutput(code));
  });

  test('its relative links lead to files and headings', () => {
    const prose = proseOf(path).replace(/(`+).*?\1/g, '');
    const links = [...prose.matchAll(/(?:\]\(|\b(?:src|href)=")(?![a-z]+:)([^)"\s]+)/g)].map(([, link]) => link);
    const broken = links.filter((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(path), file) : path;
      return !existsSync(target) || (anchor && target.endsWith('.md') && !anchorsOf(target).includes(anchor));
    });
    expect(broken).toEqual([]);
  });
});
