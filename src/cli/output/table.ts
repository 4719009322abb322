// Any number of rows as a grid.

import { fromRow } from '../../base/errors.js';
import { drawBody, drawHeading, drawHidden, fitColumns, type GridColumn } from '../../display/grid.js';
import type { Style } from '../../display/style.js';
import { columnsOf } from '../../display/tables.js';
import { showText } from '../../display/text.js';
import { turnTaker } from '../../parallel/turns.js';
import { rangesOf } from '../../table/batches.js';
import type { Table } from '../../table/table.js';

/** Widths are chosen for this many rows at a time. Where they have to change, the heading is drawn again. */
const PAGE_ROWS = 1000;

/** Where cells are not shortened, a page ends once it has this much text. */
const PAGE_CHARACTERS = 8 << 20;

/** The cells of a page's parts, and the names of all the columns. */
type Page = [parts: GridColumn[][], names: readonly string[]];

/** Joins and cuts tables into pages, and keeps only their cells. The last may be empty only if it is the first. */
async function* pagesOf(tables: AsyncIterable<Table>, width: number): AsyncGenerator<Page> {
  let [parts, names]: Page = [[], []];
  let [drawn, rows, characters] = [0, 0, 0];
  const takeTurn = turnTaker();
  for await (const table of tables) {
    names = table.columnNames;
    let start = 0;
    do {
      const part = fromRow(drawn, () => firstBlock(table.slice(start, start + PAGE_ROWS - rows), width));
      const columns = fromRow(drawn, () => columnsOf(part, width, true));
      parts.push(columns);
      for (const { cells } of columns) for (const [text] of cells) characters += text.length;
      start += part.numRows;
      drawn += part.numRows;
      rows += part.numRows;
      await takeTurn();
      if (rows < PAGE_ROWS && characters < PAGE_CHARACTERS) continue;
      yield [parts, names];
      [parts, rows, characters] = [[], 0, 0];
    } while (start < table.numRows);
  }
  if (parts.length > 0) yield [parts, names];
}

/** As many of a table's first rows as have cells that take little memory. */
function firstBlock(table: Table, width: number): Table {
  const [range] = width === Infinity ? rangesOf(table.vectors, table.numRows, PAGE_ROWS, 'text') : [];
  return range ? table.slice(0, range[1]) : table;
}

export async function* encodeTable(tables: AsyncIterable<Table>, style: Style): AsyncGenerator<string> {
  let widths: number[] | undefined;
  let hidden: string[] = [];
  for await (const [parts, names] of pagesOf(tables, style.width)) {
    const columns = parts[0].map((column, i) => ({
      ...column,
      cells: parts.flatMap((part) => part[i].cells),
      whole: parts.some((part) => part[i].whole),
    }));
    const fitted = fitColumns(columns, style.width, widths);
    const heading =
      String(fitted) === String(widths) ? [] : [...(widths ? [''] : []), ...drawHeading(columns, fitted, style)];
    widths = fitted;
    const left = names.slice(fitted.length);
    if (left.length > hidden.length) hidden = left;
    yield [...heading, ...drawBody(columns, fitted, style), ''].join('\n');
  }
  yield [...drawHidden(hidden.map(showText), style), ''].join('\n');
}
