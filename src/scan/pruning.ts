import { decodeDictionary } from '../decode/chunk.js';
import { usesOnlyDictionary } from '../decode/consistency/statistics.js';
import { addRows, countRows, intersect, markedRows, type RowRanges, rowRange, unite } from '../decode/row-ranges.js';
import { isHashable } from '../filter/bloom.js';
import { anyPasses, evaluate } from '../filter/evaluate.js';
import { type Predicate, simplify, type Test, testedField, testsOf } from '../filter/predicate.js';
import { judge } from '../filter/prune.js';
import { withoutLegacyBounds } from '../interop/spark-calendar.js';
import { isNested, sameLayout, withField } from '../schema/types.js';
import { conform } from '../values/conform.js';
import type { Summary } from '../vector/summary.js';
import { holdsKnownMember, mayHold, openBloomFilter } from './bloom-filter.js';
import type { ChunkReader } from './chunk-reader.js';
import { numbersSummary, summaryAs } from './column-source.js';
import type { GroupReader } from './group-reader.js';
import { readColumnIndex } from './page-index.js';
import type { Query } from './query.js';
import type { StoredChunk } from './stored-chunk.js';

/** The kinds of evidence, in the order in which they are tried. */
export type Evidence = 'partition' | 'statistics' | 'bloomFilter' | 'pageIndex' | 'dictionary';

/** What is left of a row group: the rows that may match, and what must still be asked of them. */
export interface Pruned {
  readonly predicate: Predicate;
  readonly rows: RowRanges;
  /** What ruled out all the rows, if something did. */
  readonly skipped?: Evidence;
}

const skip = (skipped: Evidence): Pruned => ({ predicate: false, rows: [], skipped });

/** The one column chunk that holds exactly the values of a test, if there is one. */
function readerOf(reader: GroupReader, query: Query, test: Test): ChunkReader | undefined {
  if (isNested(testedField(test).type)) return undefined;
  const [only] = reader.readers(query.fieldOf(test));
  const path = only?.chunk.leaf.path;
  return path?.length === test.path.length && test.path.every(({ name }, i) => name === path[i]) ? only : undefined;
}

function judgeChunk(test: Test, chunk: StoredChunk, summary: Summary, rows: number): boolean | undefined {
  const known = chunk.leaf.maxDefinitionLevel === 0 ? { ...summary, nullCount: 0 } : summary;
  return judge(test, summaryAs(known, chunk.leaf, testedField(test)), rows);
}

/** How many rows pass a test, where that depends only on which are null and the footer says how many are. */
function countPassing(reader: GroupReader, query: Query, test: Test): number | undefined {
  const chunk = readerOf(reader, query, test)?.chunk;
  const summary = chunk?.summary;
  if (!chunk || summary?.nullCount === undefined) return undefined;
  const present = reader.group.numRows - summary.nullCount;
  if (test.asks.kind === 'null') return test.negated ? present : summary.nullCount;
  return judgeChunk(test, chunk, { ...summary, nullCount: 0 }, present) ? present : undefined;
}

/** Prunes by the file's path and footer, which takes no reading. */
export function pruneByFooter(reader: GroupReader, query: Query): Pruned {
  const { numRows } = reader.group;
  let predicate = simplify(query.predicate, (test) => {
    const source = reader.source(query.fieldOf(test));
    return source.kind === 'constant' ? anyPasses(test, query.testedData(test, source.data)) : undefined;
  });
  if (predicate === false) return skip('partition');
  predicate = simplify(predicate, (test) => {
    if (reader.source(query.fieldOf(test)).kind === 'numbered')
      return judge(test, numbersSummary(reader.group), numRows);
    const chunk = query.prune ? readerOf(reader, query, test)?.chunk : undefined;
    return chunk && judgeChunk(test, chunk, chunk.summary, numRows);
  });
  if (predicate === false) return skip('statistics');
  // Without columns, any rows of the right number stand for those that match.
  if (query.fields.length === 0 && query.prune && predicate !== true && predicate.op === 'test') {
    const count = countPassing(reader, query, predicate);
    if (count !== undefined) return { predicate: true, rows: rowRange(0, count) };
  }
  return { predicate, rows: rowRange(0, numRows) };
}

/** Hashing is slow, and with many keys some false positive is likely anyway. */
const MAX_BLOOM_KEYS = 256;
/** Below this size, a remote chunk costs no more to fetch than its dictionary or bloom filter does. */
const WORTH_A_TRIP_BYTES = 1 << 20;

async function isWorthAsking(chunk: StoredChunk): Promise<boolean> {
  return !(await chunk.source()).remote || chunk.range.length >= WORTH_A_TRIP_BYTES;
}

async function bloomRulesOut(test: Test, { chunk }: ChunkReader): Promise<boolean> {
  const { asks, negated } = test;
  const { leaf } = chunk;
  if (!chunk.entry.metaData.bloomFilterOffset || asks.kind !== 'set' || negated || asks.keys.length > MAX_BLOOM_KEYS)
    return false;
  if (!isHashable(leaf) || !sameLayout(leaf.type, testedField(test).type)) return false;
  // Old dates are hashed as they are stored, and only a chunk without any keeps its minimum.
  if (chunk.faults.includes('bloom filter') || (chunk.calendar && !chunk.summary.min)) return false;
  const filter = await openBloomFilter(chunk);
  return !!filter && !(await mayHold(chunk, filter, asks.keys)) && holdsKnownMember(chunk, filter);
}

/** `share` is the part of the chunk's rows that may still match. */
async function dictionaryRulesOut(test: Test, { chunk }: ChunkReader, share: number): Promise<boolean> {
  const { range, entry } = chunk;
  const length = entry.metaData.dataPageOffset - range.offset;
  // The bounds have already told what the dictionary would of an order.
  if (
    test.asks.kind === 'bound' ||
    test.asks.kind === 'null' ||
    !usesOnlyDictionary(chunk.leaf, entry.metaData) ||
    length <= 0 ||
    length > range.length
  )
    return false;
  // A match has the dictionary read again, which is not worth it to spare the few pages that an index has left.
  if (share < 1 && length > share * (range.length - length)) return false;
  if (!(await isWorthAsking(chunk))) return false;
  const [bytes, context] = await Promise.all([chunk.read({ offset: range.offset, length }), chunk.pageContext()]);
  const entries = decodeDictionary(chunk.leaf, { offset: range.offset, bytes }, context);
  if (!entries) return false;
  const field = testedField(test);
  const stored = withField(field, { type: chunk.leaf.type });
  return !anyPasses(test, conform(chunk.inGregorian(entries), stored, field, 0, true));
}

/** The rows of the pages that may pass a test, or `undefined` if the chunk has no usable page index. */
async function pagesPassing(test: Test, { chunk, locator }: ChunkReader): Promise<RowRanges | undefined> {
  const pages = chunk.entry.columnIndexOffset ? await readColumnIndex(chunk, locator.indexed()) : undefined;
  if (!pages) return undefined;
  const { faults, calendar, leaf } = chunk;
  const doubted = {
    ...(faults.includes('page maxima') && { max: undefined }),
    ...(faults.includes('null count') && { nullCount: undefined }),
  };
  const rows: number[] = [];
  for (const { summary, startRow, endRow } of pages) {
    const trusted = { ...(calendar ? withoutLegacyBounds(leaf.type, summary) : summary), ...doubted };
    if (judgeChunk(test, chunk, trusted, endRow - startRow) !== false) addRows(rows, startRow, endRow);
  }
  return rows;
}

/** Prunes further by bloom filters, page indexes and dictionaries. */
export async function pruneByIndexes(reader: GroupReader, query: Query, pruned: Pruned): Promise<Pruned> {
  let { predicate } = pruned;
  if (typeof predicate === 'boolean' || !query.prune) return pruned;
  const askEach = async <Answer>(
    ask: (test: Test, reader: ChunkReader) => Promise<Answer>,
  ): Promise<Map<Test, Answer | undefined>> => {
    const answers = testsOf(predicate).map(async (test) => {
      const only = readerOf(reader, query, test);
      return [test, await only?.chunk.located(() => ask(test, only))] as const;
    });
    return new Map(await Promise.all(answers));
  };
  const rulesOutAll = async (rulesOut: (test: Test, reader: ChunkReader) => Promise<boolean>): Promise<boolean> => {
    const ruledOut = await askEach(rulesOut);
    predicate = simplify(predicate, (test) => (ruledOut.get(test) ? false : undefined));
    return predicate === false;
  };
  if (await rulesOutAll(bloomRulesOut)) return skip('bloomFilter');
  const passing = await askEach(pagesPassing);
  const rowsOf = (part: Predicate): RowRanges => {
    if (typeof part === 'boolean') return pruned.rows;
    return part.op === 'test'
      ? (passing.get(part) ?? pruned.rows)
      : part.terms.map(rowsOf).reduce(part.op === 'and' ? intersect : unite);
  };
  const share = countRows(rowsOf(predicate)) / reader.group.numRows;
  if (share === 0) return skip('pageIndex');
  if (await rulesOutAll((test, only) => dictionaryRulesOut(test, only, share))) return skip('dictionary');
  const rows = rowsOf(predicate);
  return rows.length === 0 ? skip('pageIndex') : { predicate, rows };
}

/** Those of some rows that match a predicate, by their values. */
export async function matchingRows(
  query: Query,
  reader: GroupReader,
  predicate: Predicate,
  rows: RowRanges,
): Promise<RowRanges> {
  if (predicate === true || rows.length === 0) return rows;
  const fields = query.fieldsOf(predicate);
  const columns = await reader.read(fields, rows);
  const bits = evaluate(predicate, countRows(rows), (test) =>
    query.testedData(test, columns[fields.indexOf(query.fieldOf(test))]),
  );
  return markedRows(rows, bits);
}
