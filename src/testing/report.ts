// Differences in words.

import { escapeControls } from '../base/errors.js';
import { isPlainObject } from '../base/options.js';
import { counted, formatCount } from '../base/wording.js';
import { drawLine, type Span, type Style } from '../display/style.js';
import { clip, clipStart, quoted, widthOf } from '../display/text.js';
import { formatValue, showName, typeOfKey } from '../display/values.js';
import type { DataType } from '../schema/types.js';
import type { Comparison } from './comparison.js';
import type { Finding, RowPlace } from './differences.js';
import { type Near, sameValue } from './signature.js';

/** What the two tables are called. */
export type Names = Readonly<Record<'actual' | 'expected', string>>;

interface Pair {
  readonly path: string;
  readonly actual: unknown;
  readonly expected: unknown;
  readonly type: DataType | undefined;
}

function partsOf({ path, actual, expected, type }: Pair): Pair[] {
  if (Array.isArray(actual) && Array.isArray(expected) && actual.length === expected.length) {
    const inner = type?.kind === 'list' ? type.element.type : undefined;
    return actual.map((item, i) => ({ path: `${path}[${i}]`, actual: item, expected: expected[i], type: inner }));
  }
  if (!isPlainObject(actual) || !isPlainObject(expected)) return [];
  return Object.keys(actual)
    .filter((key) => Object.hasOwn(expected, key))
    .map((key) => ({
      path: `${path}.${showName(key)}`,
      actual: actual[key],
      expected: expected[key],
      type: typeOfKey(type, key),
    }));
}

/** The innermost part of two lists or objects in which they first differ. */
function narrowed(pair: Pair, near: Near): Pair {
  const part = partsOf(pair).find(({ actual, expected, type }) => !sameValue(actual, expected, type, near));
  return part ? narrowed(part, near) : pair;
}

/** Two texts, each cut to the stretch around where they differ, and a line of marks below that part. */
function marked(texts: readonly [string, string], width: number): { lines: Span[][]; marks: string } {
  const [a, b] = texts.map((text) => [...text]);
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (end < shorter - start && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  const fits = Math.max(a.length, b.length) * 2 <= width;
  const lead = a.slice(Math.max(start - width, 0), start).join('');
  const before = fits ? lead : clipStart(lead, Math.floor(width / 2));
  const room = width - widthOf(before);
  const middles = [a, b].map((text) => text.slice(start, Math.min(text.length - end, start + width)).join(''));
  const after = a.slice(a.length - end, a.length - end + width).join('');
  const span = Math.min(Math.max(1, ...middles.map((middle) => widthOf(clip(middle, room)))), room);
  return {
    lines: middles.map((middle, i): Span[] => [[before], [middle, i === 0 ? 'bad' : 'good'], [after]]),
    marks: ' '.repeat(widthOf(before)) + '^'.repeat(span),
  };
}

/** Text that looks the same, as composed and decomposed accents do, has its other characters spelt out. */
function distinguishable(texts: [string, string]): [string, string] {
  const [a, b] = texts.map((text) => text.normalize('NFKC').replace(/\p{Cf}/gu, ''));
  const spell = (text: string): string =>
    text.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return a === b ? [spell(texts[0]), spell(texts[1])] : texts;
}

const MAX_WIDTH = 200;

function drawPair(texts: [string, string], mark: boolean, names: Names, style: Style): string[] {
  const indent = Math.max(widthOf(names.actual), widthOf(names.expected)) + 6;
  const labels = [names.actual, names.expected].map((name): Span => [`    ${name}:`.padEnd(indent), 'faint']);
  if (!mark) return texts.map((text, i) => drawLine(style, labels[i], [text, i === 0 ? 'bad' : 'good']));
  const width = Math.min(style.width, MAX_WIDTH);
  const { lines, marks } = marked(distinguishable(texts), Math.max(width - indent, 8));
  return [...lines.map((spans, i) => drawLine({ ...style, width }, labels[i], ...spans)), ' '.repeat(indent) + marks];
}

/** Some columns' values in one line. */
export function formatEntries(
  values: Record<string, unknown>,
  typeOf: (column: string) => DataType | undefined,
): string {
  const entries = Object.entries(values).map(
    ([name, value]) => `${showName(name)}: ${formatValue(value, typeOf(name), MAX_WIDTH)}`,
  );
  return `{${entries.join(', ')}}`;
}

function drawDifference(difference: Finding, comparison: Comparison, names: Names, style: Style): string[] {
  const line = (text: string): string => drawLine(style, [`  ${text}`]);
  const entries = (values: Record<string, unknown>): string => formatEntries(values, (name) => comparison.typeOf(name));
  const rowAt = (place: RowPlace): string => `row ${'key' in place ? entries(place.key) : place.row}`;
  switch (difference.kind) {
    case 'column': {
      const { column, actual, expected } = difference;
      const subject = `column ${quoted(column)}`;
      if (actual && expected) {
        const types = drawPair([escapeControls(actual), escapeControls(expected)], false, names, style);
        return [line(`${subject} has another type`), ...types];
      }
      return [
        line(escapeControls(`${subject} is only in ${actual ? names.actual : names.expected}: ${actual ?? expected}`)),
      ];
    }
    case 'columnOrder': {
      const [actual, expected] = [difference.actual, difference.expected].map((list) => list.map(showName).join(', '));
      return [line('the columns are in another order'), ...drawPair([actual, expected], true, names, style)];
    }
    case 'rowCount': {
      const { actual, expected } = difference;
      return [
        line(`row count: ${formatCount(actual)} in ${names.actual}, ${formatCount(expected)} in ${names.expected}`),
      ];
    }
    case 'row': {
      const role = difference.only === 'actual' ? 'bad' : 'good';
      const title = line(`${rowAt(difference)} is only in ${names[difference.only]}`);
      return [title, drawLine(style, [`    ${entries(difference.values)}`, role])];
    }
    case 'cell': {
      const whole = { ...difference, path: '', type: comparison.typeOf(difference.column) };
      const { path, actual, expected, type } = narrowed(whole, comparison.near);
      const mark =
        typeof actual === typeof expected && typeof actual !== 'boolean' && actual !== null && expected !== null;
      const texts: [string, string] = [formatValue(actual, type, Infinity), formatValue(expected, type, Infinity)];
      const long = typeof actual !== 'number' && typeof actual !== 'bigint';
      const title = `${rowAt(difference)}, column ${quoted(difference.column)}${path && `, at ${path}`}`;
      return [line(title), ...drawPair(texts, mark && long, names, style)];
    }
  }
}

/** Says how two tables differ. */
export function drawReport(comparison: Comparison, names: Names, style: Style): string[] {
  if (comparison.equal) return ['The tables are equal.'];
  const { differences, counts } = comparison;
  const unlisted = (['cell', 'row'] as const).flatMap((kind) => {
    const rest = counts[kind] - differences.filter((difference) => difference.kind === kind).length;
    return rest > 0 ? [drawLine(style, [`  … and ${counted(rest, `more differing ${kind}`)}`, 'faint'])] : [];
  });
  return [
    'The tables differ:',
    ...differences.flatMap((difference) => drawDifference(difference, comparison, names, style)),
    ...unlisted,
  ];
}
