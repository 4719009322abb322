// Shows the first rows of a file, and its schema, row groups and metadata. `npm run viewer` bundles and serves it.
// Text from the file reaches the page only through textContent, so none of it can become markup.
import { openDataset } from 'herringbone';

const MAX_ROWS = 50;
const MAX_ROW_GROUPS = 200;
const MAX_CELL_LENGTH = 200;

const element = (id) => document.getElementById(id);
const count = (number) => number.toLocaleString('en-US');
const shown = ({ length }, total) => count(total) + (length < total ? `, the first ${length} shown` : '');

function addCell(row, tag, value) {
  const cell = row.appendChild(document.createElement(tag));
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  // A value of many lines would push the other rows off the screen.
  const start = text.slice(0, MAX_CELL_LENGTH).replace(/\r\n?|\n/g, '↵');
  cell.textContent = text.length > MAX_CELL_LENGTH ? `${start}…` : start;
  cell.classList.toggle('null', value === null);
}

function fillTable(table, titles, rows) {
  table.replaceChildren();
  const head = table.createTHead().insertRow();
  for (const title of titles) addCell(head, 'th', title);
  const body = table.createTBody();
  for (const values of rows) {
    const row = body.insertRow();
    for (const value of values) addCell(row, 'td', value);
  }
}

function describeRowGroup({ numRows, columns }, index) {
  const bytes = columns.reduce((sum, { compressedSize }) => sum + compressedSize, 0);
  return [index, count(numRows), count(bytes), [...new Set(columns.map(({ codec }) => codec))].join(', ')];
}

function setStatus(text, failed = false) {
  element('status').textContent = text;
  element('status').classList.toggle('failed', failed);
}

async function show(file, signal) {
  const dataset = await openDataset(file, { signal, timestamps: 'string', dates: 'string' });
  try {
    const { rowGroups, numRows, schema } = dataset;
    const groups = rowGroups.slice(0, MAX_ROW_GROUPS).map(describeRowGroup);
    element('schema').textContent = schema.toString();
    fillTable(element('groups'), ['row group', 'rows', 'bytes', 'codecs'], groups);
    fillTable(element('metadata'), ['key', 'value'], Object.entries(dataset.metadata));
    element('rows').replaceChildren();
    element('result').hidden = false;

    const table = await dataset.read({ limit: MAX_ROWS, signal });
    const names = table.columnNames;
    const rows = table.toJSON().map((row) => names.map((name) => row[name]));
    fillTable(element('rows'), names, rows);
    setStatus(`${file.name}. Rows: ${shown(rows, numRows)}. Row groups: ${shown(groups, rowGroups.length)}.`);
  } finally {
    await dataset.close();
  }
}

let current;

function choose(file) {
  if (!file) return;
  current?.abort();
  current = new AbortController();
  const { signal } = current;
  element('result').hidden = true;
  setStatus(`Reading ${file.name}…`);
  show(file, signal).catch((error) => signal.aborted || setStatus(error.message, true));
}

element('file').addEventListener('change', ({ target }) => choose(target.files[0]));
document.addEventListener('dragover', (event) => event.preventDefault());
document.addEventListener('drop', (event) => {
  event.preventDefault();
  const { files } = event.dataTransfer;
  if (files.length > 0) element('file').files = files;
  choose(files[0]);
});
