// What of a column index can be trusted.
import type { Leaf } from '../schema/binding.js';
import type { ColumnIndex } from '../thrift/page-structs.js';
import type { Summary } from '../vector/summary.js';
import type { Footer } from './footer.js';
import { boundsOf, countWithin, hasKnownOrder, hasKnownType } from './statistics.js';

/** What a column index says of each page of a column that is not repeated, or `undefined` if it does not add up. */
export function summarizePages(
  footer: Footer,
  leaf: Leaf,
  { nullPages, minValues, maxValues, nullCounts, nanCounts }: ColumnIndex,
  pageRows: readonly number[],
): Summary[] | undefined {
  const lists = [nullPages, minValues, maxValues, nullCounts ?? nullPages, nanCounts ?? nullPages];
  if (lists.some((list) => list.length !== pageRows.length)) return undefined;
  // parquet-mr marks a page without statistics as null, with a null count of -1.
  const contradicts = (rows: number, i: number): boolean =>
    nullPages[i] && (leaf.maxDefinitionLevel === 0 || (nullCounts !== undefined && nullCounts[i] !== rows));
  if (pageRows.some(contradicts)) return undefined;
  const ordered = hasKnownType(footer, leaf) && hasKnownOrder(footer, leaf);
  return pageRows.map((rows, i) => {
    if (nullPages[i]) return { nullCount: rows };
    return {
      ...(ordered && boundsOf(leaf, minValues[i], maxValues[i])),
      nullCount: countWithin(nullCounts?.[i], rows - 1),
      nanCount: countWithin(nanCounts?.[i], rows),
    };
  });
}
