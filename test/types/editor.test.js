// What an editor offers, by the compiler's language server.
import { spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';

const uri = new URL('unsaved.ts', import.meta.url).href;
const PREAMBLE = `import { openDataset, readParquet, schema, t, writeDataset } from '../../src/index.js';
const Event = schema({ id: t.int64(), day: t.date(), user: t.struct({ name: t.string() }) });
const dataset = await openDataset('a', { schema: Event });
const table = await dataset.read();`;

let server;
let lastId = 0;
const waiting = new Map();

function send(message) {
  const body = JSON.stringify({ jsonrpc: '2.0', ...message });
  server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
}

function ask(method, params) {
  send({ id: ++lastId, method, params });
  return new Promise((resolve) => waiting.set(lastId, resolve));
}

function listen() {
  let unread = '';
  server.stdout.setEncoding('latin1').on('data', (text) => {
    unread += text;
    for (;;) {
      const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(unread) ?? [];
      if (!header || unread.length < header.length + Number(length)) return;
      const { id, method, result } = JSON.parse(unread.slice(header.length, header.length + Number(length)));
      unread = unread.slice(header.length + Number(length));
      if (!method) waiting.get(id)(result);
      else if (id !== undefined) send({ id, result: null });
    }
  });
}

beforeAll(async () => {
  const compiler = fileURLToPath(new URL('../../node_modules/typescript/bin/tsc', import.meta.url));
  server = spawn(process.execPath, [compiler, '--lsp', '--stdio']);
  listen();
  const initializationOptions = { userPreferences: { disableAutomaticTypeAcquisition: true } };
  await ask('initialize', { processId: process.pid, rootUri: null, capabilities: {}, initializationOptions });
  send({ method: 'initialized', params: {} });
  send({
    method: 'textDocument/didOpen',
    params: { textDocument: { uri, languageId: 'typescript', version: 0, text: '' } },
  });
});
afterAll(() => server.stdin.end());

/** The names that are offered at the `|` in a line. */
async function offeredAt(line) {
  const contentChanges = [{ text: `${PREAMBLE}\n${line.replace('|', '')}` }];
  send({ method: 'textDocument/didChange', params: { textDocument: { uri, version: lastId }, contentChanges } });
  const position = { line: PREAMBLE.split('\n').length, character: line.indexOf('|') };
  const { items } = await ask('textDocument/completion', { textDocument: { uri }, position });
  return items.map(({ label }) => label.replace(/["'?]/g, ''));
}

test.each([
  "readParquet('a', { schema: Event, columns: ['|'] });",
  "readParquet('a', { schema: Event, filter: { | } });",
  "readParquet('a', { schema: Event, filter: { $or: [{ | }] } });",
  "openDataset('a', { schema: Event, int64: { | } });",
  "writeDataset('a', [], { schema: Event, partitionBy: ['|'] });",
  "writeDataset('a', [], { schema: Event, codec: { | } });",
  "dataset.scan({ columns: ['|'] });",
  'dataset.read({ filter: { | } });',
])('the columns are offered in %s', async (line) => {
  expect(await offeredAt(line)).toEqual(expect.arrayContaining(['id', 'day', 'user', 'user.name']));
});

test.each(['table.filter({ | });', "table.sortBy('|');", "table.drop('|');", 'table.rename({ | });'])(
  'the columns are offered in %s',
  async (line) => expect(await offeredAt(line)).toEqual(expect.arrayContaining(['id', 'day', 'user'])),
);

test('the options and their values are still offered', async () => {
  const options = await offeredAt("readParquet('a', { schema: Event, | });");
  expect(options).toEqual(expect.arrayContaining(['columns', 'filter', 'limit']));
  expect(options.join()).not.toMatch(/such/i);
  expect(await offeredAt("writeDataset('a', [], { schema: Event, codec: { id: '|' } });")).toContain('zstd');
});
