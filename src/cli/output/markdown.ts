// Rows as a table of GitHub Flavored Markdown.
import { escapeControls, fromRow } from '../../base/errors.js';
import { widthOf } from '../../display/text.js';
import { turnTaker } from '../../parallel/turns.js';
import { isNumeric } from '../../schema/types.js';
import { rangesOf } from '../../table/batches.js';
import type { Table } from '../../table/table.js';
import { BLOCK_ROWS, represented, type Vector } from '../../table/vector.js';
import { toText } from '../../text/csv/write.js';

/** Columns are padded to suit the first rows, but no further than this. */
const MAX_PADDED_WIDTH = 40;

/** Marks, underscores that are not within a word, and what makes a link of an address. */
const MARKS = /[\\|`*~[\]$@]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\./giu;
/** Most cells are numbers, dates and plain words, which this finds many times as fast. */
const PLAIN = /^(?!.*www\.)[a-z\d:.+-]*$/i;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Text that is rendered as it is. A control character other than a line break or a tab shows as its escape. */
function escapeMarkdown(text: string): string {
  if (PLAIN.test(text)) return text;
  const escapeLine = (line: string): string =>
    line
      .replace(/[^\t]+/g, escapeControls)
      .replace(MARKS, '\\$&')
      .replace(/[&<>]|\t|^\s|\s$/g, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
  return text.split(/\r?\n/).map(escapeLine).join('<br>');
}

function cellsOf(vector: Vector, start: number, end: number): string[] {
  return vector
    .slice(start, end)
    .toArray()
    .map((value) => {
      if (value === null) return 'null';
      const text = toText(value, vector.type);
      return text === 'null' ? '"null"' : escapeMarkdown(text);
    });
}

export async function* encodeMarkdown(tables: AsyncIterable<Table>): AsyncGenerator<Uint8Array> {
  let widths: number[] | undefined;
  let drawn = 0;
  const takeTurn = turnTaker();
  for await (const table of tables) {
    const right = table.fields.map(({ type }) => isNumeric(type));
    const drawRow = (cells: readonly string[]): string => {
      const padded = cells.map((cell, i) => {
        const padding = ' '.repeat(
          cell.length > 4 * MAX_PADDED_WIDTH ? 0 : Math.max((widths?.[i] ?? 0) - widthOf(cell), 0),
        );
        return right[i] ? padding + cell : cell + padding;
      });
      return `| ${padded.join(' | ')} |\n`;
    };
    // Once for all blocks, which then share the values of a dictionary.
    const vectors = table.vectors.map((vector) => represented(vector));
    const ranges = fromRow(drawn, () => [...rangesOf(table.vectors, table.numRows, BLOCK_ROWS, 'text')]);
    for (const [start, end] of ranges.length > 0 ? ranges : [[0, 0]]) {
      const columns = fromRow(drawn + start, () => vectors.map((vector) => cellsOf(vector, start, end)));
      let text = '';
      if (!widths) {
        const titles = table.columnNames.map(escapeMarkdown);
        const widthFor = (cell: string): number => Math.min(widthOf(cell.slice(0, MAX_PADDED_WIDTH)), MAX_PADDED_WIDTH);
        widths = titles.map((title, i) => Math.max(3, widthFor(title), ...columns[i].map(widthFor)));
        text = drawRow(titles) + drawRow(widths.map((width, i) => (right[i] ? ':' : '').padStart(width, '-')));
      }
      for (let row = 0; row < end - start; row++) text += drawRow(columns.map((cells) => cells[row]));
      yield Buffer.from(text);
      await takeTurn();
    }
    drawn += table.numRows;
  }
}
