// Holds a column chunk's statistics and page index against its values.
import type { StoredChunk } from '../dataset/scan/stored-chunk.js';
import { cellsOf } from '../display/values.js';
import { ParquetError } from '../errors.js';
import { summarizePages } from '../read/page-statistics.js';
import { type Data, sliceData } from '../vector/data.js';
import { compareKeys, isOrdered, keysOf } from '../vector/keys.js';
import { extreme, type Summary } from '../vector/summary.js';
import { Vector } from '../vector/vector.js';

/** What is stated of the rows [start, end), and the nulls that have been found there. */
interface Claim {
  readonly source: string;
  readonly summary: Summary;
  readonly start: number;
  readonly end: number;
  nulls: number;
}

const SHOWN_WIDTH = 20;

export class ChunkAudit {
  #row = 0;

  private constructor(
    private readonly chunk: StoredChunk,
    private readonly claims: readonly Claim[],
  ) {}

  /** Reads what is stated of a chunk, and checks that its offset index points at its pages. */
  static async of(chunk: StoredChunk): Promise<ChunkAudit> {
    const { leaf, group } = chunk;
    const claims: Claim[] = [{ source: 'the statistics', summary: chunk.summary, start: 0, end: Infinity, nulls: 0 }];
    const runs = await chunk.indexedRuns();
    if (runs) {
      const starts = new Set<number>();
      for await (const { offset } of chunk.walk()) starts.add(offset);
      const stray = runs.find(({ offset }) => !starts.has(offset));
      if (stray) throw misstated(`the offset index lists a page at byte ${stray.offset}, where none starts`);
    }
    const index = runs && leaf.maxRepetitionLevel === 0 ? await chunk.columnIndex() : undefined;
    if (runs && index) {
      const lengths = runs.map(({ startRow, endRow }) => endRow - startRow);
      for (const [i, summary] of (summarizePages(group.file.footer, leaf, index, lengths) ?? []).entries()) {
        claims.push({
          source: `page ${i} of the column index`,
          summary,
          start: runs[i].startRow,
          end: runs[i].endRow,
          nulls: 0,
        });
      }
    }
    return new ChunkAudit(chunk, claims);
  }

  #show(value: Data): string {
    const field = { name: '', type: this.chunk.leaf.type, nullable: true };
    return cellsOf(new Vector(field, [value]), SHOWN_WIDTH)[0][0];
  }

  #checkBounds({ source, summary }: Claim, data: Data): void {
    const { type } = this.chunk.leaf;
    for (const [bound, sign] of [
      [summary.min, -1],
      [summary.max, 1],
    ] as const) {
      const found = bound && isOrdered(type) && extreme(type, [data], sign);
      if (!found || !(compareKeys(keysOf(type, found)(0), keysOf(type, bound)(0)) * sign > 0)) continue;
      const side = sign < 0 ? 'below the minimum' : 'above the maximum';
      throw misstated(`the value ${this.#show(found)} is ${side} of ${this.#show(bound)} in ${source}`);
    }
  }

  /** Checks the leaf's next values. */
  add(data: Data): void {
    for (const claim of this.claims) {
      const [start, end] = [Math.max(claim.start - this.#row, 0), Math.min(claim.end - this.#row, data.length)];
      if (start >= end) continue;
      const part = sliceData(this.chunk.leaf.type, data, start, end);
      claim.nulls += part.nullCount;
      this.#checkBounds(claim, part);
    }
    this.#row += data.length;
  }

  /** Checks the null counts, once all the values have come. Within lists, writers disagree on what counts. */
  finish(): void {
    for (const { source, summary, nulls } of this.chunk.leaf.maxRepetitionLevel === 0 ? this.claims : []) {
      if (summary.nullCount === undefined || summary.nullCount === nulls) continue;
      throw misstated(`the null count is ${nulls}, but ${summary.nullCount} in ${source}`);
    }
  }
}

function misstated(finding: string): ParquetError {
  return new ParquetError('CORRUPT', `${finding}, so filters may miss rows. Rewrite the file with convert.`);
}
