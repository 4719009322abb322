import { formatCount } from '../../base/wording.js';
import { countSelectedRows, type GroupPlace, type Selection } from '../../catalog/selection.js';
import { drawGrid, textColumn } from '../../display/grid.js';
import type { Span } from '../../display/style.js';
import { showText } from '../../display/text.js';
import { showType } from '../../display/trees.js';
import { cellOf } from '../../display/values.js';
import { summaryAs } from '../../scan/column-source.js';
import { Query } from '../../scan/query.js';
import { scanTables } from '../../scan/results.js';
import { StoredChunk } from '../../scan/stored-chunk.js';
import { type Leaf, leavesOf } from '../../schema/binding.js';
import { formatType } from '../../schema/types.js';
import { toStatistics } from '../../table/vector.js';
import { toJson } from '../../text/json/to-json.js';
import { EXACT_TEXT, representationOf } from '../../values/representation.js';
import type { Data } from '../../vector/data.js';
import { isOrdered } from '../../vector/keys.js';
import { leafData } from '../../vector/leaf-data.js';
import { extreme, joinSummaries, type Summary } from '../../vector/summary.js';
import { copyData } from '../../vector/take.js';
import type { Call } from '../call.js';
import { leafChooser } from '../leaves.js';
import { openCatalog } from '../sources.js';

const fieldOf = ({ path, type }: Leaf) => ({ name: path.join('.'), type, nullable: true });

/** What one row group states of a leaf, and of how many values. */
function stated(selection: Selection, group: GroupPlace, leaf: Leaf): [Summary, number] {
  const { file, numRows } = group;
  const key = selection.partitioning.valueOf(file, leaf.path[0])?.data;
  if (key)
    return [
      key.nullCount ? { nullCount: numRows } : { min: key, max: key, minExact: true, maxExact: true, nullCount: 0 },
      numRows,
    ];
  const { schema } = file.footer;
  const own =
    schema === selection.schema ? leaf : schema.leafColumns.find(({ path }) => String(path) === String(leaf.path));
  if (!own) return [schema.columns.some(({ name }) => name === leaf.path[0]) ? {} : { nullCount: numRows }, numRows];
  const chunk = new StoredChunk(selection.context, group, own, undefined, true);
  const summary = own === leaf ? chunk.summary : summaryAs(chunk.summary, own, fieldOf(leaf));
  return [summary, chunk.entry.metaData.numValues];
}

function fromFooters(selection: Selection, leaf: Leaf): Summary {
  const parts = selection.groups.filter(({ numRows }) => numRows > 0).map((group) => stated(selection, group, leaf));
  if (parts.length === 0) return { nullCount: 0 };
  return joinSummaries(
    leaf.type,
    parts.map(([summary]) => summary),
    parts.map(([, length]) => length),
  );
}

async function fromValues(selection: Selection, leaves: readonly Leaf[], call: Call): Promise<Summary[]> {
  const found = new Map(
    leaves.map((leaf): [Leaf, Summary] => [leaf, { nullCount: 0, minExact: true, maxExact: true }]),
  );
  const bindings = selection.schema.bindings.filter((binding) => leavesOf(binding).some((leaf) => found.has(leaf)));
  const onProgress = call.terminal.progress.bind(call.terminal, 'Reading');
  const query = new Query(
    selection,
    { onProgress },
    bindings.map(({ field }) => field),
  );
  const add = (leaf: Leaf, data: Data): void => {
    const before = found.get(leaf);
    if (!before) return;
    const bound = (earlier: Data | undefined, sign: 1 | -1): Data | undefined => {
      const best = isOrdered(leaf.type) ? extreme(leaf.type, earlier ? [earlier, data] : [data], sign) : undefined;
      return best && copyData(leaf.type, best);
    };
    const nullCount = (before.nullCount ?? 0) + data.nullCount;
    found.set(leaf, { ...before, min: bound(before.min, -1), max: bound(before.max, 1), nullCount });
  };
  for await (const table of scanTables(query)) {
    for (const [i, { chunks }] of table.vectors.entries()) {
      for (const chunk of chunks) for (const [leaf, data] of leafData(bindings[i], chunk)) add(leaf, data);
    }
  }
  return [...found.values()];
}

export async function run(call: Call): Promise<void> {
  const { flags, terminal } = call;
  const { selection } = await openCatalog(call);
  const chosen = leafChooser(flags, selection);
  const leaves = selection.schema.leafColumns.filter(({ path }) => chosen(path));
  const summaries = flags.scan
    ? await fromValues(selection, leaves, call)
    : leaves.map((leaf) => fromFooters(selection, leaf));
  const columns = leaves.map(fieldOf).map((field, i) => ({
    ...field,
    ...toStatistics(summaries[i], representationOf(field, EXACT_TEXT)),
  }));
  if (flags.json) {
    const numRows = countSelectedRows(selection);
    const lines = columns.map(({ name, type, nullCount, distinctCount, min, max }, i) => {
      const facts = toJson({ name, type: formatType(type), nullCount, distinctCount }).slice(0, -1);
      return `    ${facts},"min":${toJson(min, type)},"max":${toJson(max, type)}}${i < columns.length - 1 ? ',' : ''}`;
    });
    return terminal.print(['{', `  "numRows": ${numRows},`, '  "columns": [', ...lines, '  ]', '}']);
  }
  const count = (value: number | undefined): string => (value === undefined ? '-' : formatCount(value));
  const bound = (title: 'min' | 'max') => {
    const cells = columns.map(
      ({ [title]: value, type }): Span =>
        value === undefined ? ['-', 'faint'] : cellOf(value, type, terminal.style.width),
    );
    return { title, cells, whole: cells.every(([text]) => text.length <= 20) };
  };
  const anyDistinct = columns.some(({ distinctCount }) => distinctCount !== undefined);
  const grid = [
    textColumn('column', columns, ({ name }) => showText(name)),
    textColumn('nulls', columns, ({ nullCount }) => count(nullCount), true),
    bound('min'),
    bound('max'),
    ...(anyDistinct ? [textColumn('distinct', columns, ({ distinctCount }) => count(distinctCount), true)] : []),
    textColumn('type', columns, ({ type }) => showType(type)),
  ];
  await terminal.print(drawGrid(grid, terminal.style));
  if (!flags.scan && columns.some(({ type, min }) => min === undefined && isOrdered(type))) {
    terminal.note('a - marks what the footers do not state, or not reliably. --scan reads the values.');
  }
}
