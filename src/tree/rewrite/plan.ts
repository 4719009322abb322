// How a file's replacement is written: as nearly as possible like the file.

import { loadEncryption } from '#encryption-platform';
import type { DataFile } from '../../catalog/file.js';
import { Partitioning } from '../../catalog/hive/partitioning.js';
import { type Selection, select } from '../../catalog/selection.js';
import type { CodecName, CustomCodecs } from '../../codec/codec.js';
import { customCompressor } from '../../codec/custom.js';
import { loadCompressor } from '../../codec/registry.js';
import type { DecryptionOptions } from '../../crypto/decryption-options.js';
import { type Footer, toRecord } from '../../decode/footer.js';
import type { FileKeyValues } from '../../encode/layout.js';
import { type ChunkSettings, resolveSettings } from '../../encode/settings.js';
import { findEncoding } from '../../encoding/registry.js';
import { withoutTraces } from '../../interop/footer/revise.js';
import { StoredChunk } from '../../scan/stored-chunk.js';
import type { Binding, Leaf } from '../../schema/binding.js';
import { Schema } from '../../schema/schema.js';
import type { Field } from '../../schema/types.js';
import type { ColumnMetaData, SortingColumn } from '../../thrift/footer-structs.js';
import type { Encoding } from '../../thrift/page-structs.js';
import { withCategories } from '../../writer/categories.js';
import type { FilePlan } from '../../writer/group-encoder.js';
import { keptPairs, sharedKeyValues } from '../compact/plan.js';
import { encryptionOf } from './encryption.js';
import { cannotRewrite, obstacleInSchema } from './obstacles.js';

/** All that is needed to write a file's replacement. */
export interface RewritePlan {
  /** The file by itself, without its partition keys, and with its dates as they are stored. */
  readonly source: Selection;
  readonly output: FilePlan;
  readonly keyValues: FileKeyValues;
}

/** The file's own schema, unless it nests in a legacy way that the writer does not produce. */
function schemaFor({ schema }: Footer): Schema {
  const standard = Schema.fromFields(schema.columns);
  const [ours, theirs] = [standard, schema].map(({ leafColumns }) =>
    JSON.stringify(leafColumns.map(({ physicalType, width, nesting }) => [physicalType, width, nesting])),
  );
  return ours === theirs ? schema : standard;
}

/** For each leaf of some columns, the leaf that holds the same field among others, if one does. */
function sourceLeaves(ours: readonly Binding[], theirs: readonly Binding[], byName = true): (Leaf | undefined)[] {
  return ours.flatMap(({ field, leaf, children }, i) => {
    const isInPlace = !byName || theirs[i]?.field.name === field.name;
    const source = isInPlace ? theirs[i] : theirs.find((each) => each.field.name === field.name);
    return leaf ? [source?.leaf] : sourceLeaves(children, source?.children ?? [], field.type.kind === 'struct');
  });
}

/** What stands in for the codecs that are read but not written, unless `codecs` has them. */
const SUBSTITUTES: Partial<Record<CodecName, CodecName>> = { lz4: 'lz4_raw', lzo: 'snappy' };

/** A writer uses these only where it is asked to, so they are kept. */
const CHOSEN_ENCODINGS: readonly Encoding[] = [
  'DELTA_BINARY_PACKED',
  'DELTA_BYTE_ARRAY',
  'DELTA_LENGTH_BYTE_ARRAY',
  'BYTE_STREAM_SPLIT',
];

/** A leaf's settings, going by its chunks. `usual` has the defaults, with a bloom filter. */
function settingsLike(
  chunks: readonly ColumnMetaData[],
  usual: ChunkSettings,
  codecs: CustomCodecs | undefined,
): ChunkSettings {
  if (chunks.length === 0) return { ...usual, bloomRate: 0 };
  const [first] = chunks;
  const codec = first.codec.toLowerCase() as CodecName;
  const chosen = CHOSEN_ENCODINGS.find((each) => first.encodings.includes(each) && findEncoding(each, first.type));
  const hasDictionary = first.encodings.some((each) => each.endsWith('_DICTIONARY'));
  return {
    ...usual,
    codec: (customCompressor(codec, codecs) ? undefined : SUBSTITUTES[codec]) ?? codec,
    ...(chosen && { encoding: chosen, dictionary: hasDictionary ? usual.dictionary : 'never' }),
    statistics: chunks.some(({ statistics, geospatialStatistics }) => statistics ?? geospatialStatistics),
    // The file may have been written for engines that skip NaN by such bounds.
    boundsBesideNaN: false,
    distinctCount: chunks.some(({ statistics }) => statistics?.distinctCount !== undefined),
    bloomRate: chunks.some(({ bloomFilterOffset }) => bloomFilterOffset) ? usual.bloomRate : 0,
  };
}

/** The order that all of a file's row groups state, in terms of the new leaves. Removing rows does not disturb it. */
function sortingOf({ stored }: Footer, sources: readonly (Leaf | undefined)[]): SortingColumn[] | undefined {
  const [first = [], ...others] = stored.rowGroups
    .filter(({ numRows }) => numRows > 0)
    .map((group) => group.sortingColumns ?? []);
  const kept: SortingColumn[] = [];
  for (const [i, column] of first.entries()) {
    const columnIdx = sources.findIndex((leaf) => leaf?.index === column.columnIdx);
    if (columnIdx < 0 || others.some((other) => JSON.stringify(other[i]) !== JSON.stringify(column))) break;
    kept.push({ ...column, columnIdx });
  }
  return kept.length > 0 ? kept : undefined;
}

/**
 * Plans the replacement of one of a tree's files, or refuses to. `widerColumns` is for a replacement without rows, which
 * is to have the columns of other files too.
 */
export async function planRewrite(
  tree: Selection,
  file: DataFile,
  { decryption, signal }: { decryption?: DecryptionOptions; signal?: AbortSignal },
  widerColumns?: readonly Field[],
): Promise<RewritePlan> {
  const { footer } = file;
  const obstacle = obstacleInSchema(footer);
  if (obstacle) throw cannotRewrite(file, obstacle);
  const context = { ...tree.context, keepsCalendar: true };
  const { codecs } = context.options;
  const source = select(context, new Partitioning([], {}, undefined), [file], undefined);
  const schema = widerColumns ? Schema.fromFields(widerColumns) : schemaFor(footer);
  const sources = sourceLeaves(schema.bindings, footer.schema.bindings);
  const encryption = await encryptionOf(source, schema, sources, decryption, signal);
  const groups = source.groups.filter(({ numRows }) => numRows > 0);
  const chunks = sources.map((leaf) =>
    leaf ? groups.map((group) => new StoredChunk(context, group, leaf, signal).entry.metaData) : [],
  );
  const settings = resolveSettings(schema, { bloomFilter: true }).map((usual, i) =>
    settingsLike(chunks[i], usual, codecs),
  );
  const byGroup = groups.map((_, i) => ({ file: {}, leaves: chunks.map((all) => toRecord(all[i]?.keyValueMetadata)) }));
  const output = {
    schema,
    settings,
    compressors: await Promise.all(settings.map((each) => loadCompressor(each, codecs))),
    shareable: !codecs,
    newEncryptor: encryption && (await loadEncryption(schema, encryption)),
    sortingColumns: sortingOf(footer, sources),
  };
  return {
    source,
    // Categories would tell of the deleted rows, so none are stored but an Enum's, which are part of its type.
    output: withCategories(output, new Map(), [footer.metadata]),
    keyValues: {
      // One file's metadata may describe its own columns, and would then be false of more.
      file: widerColumns ? {} : withoutTraces(keptPairs(footer)),
      leaves: sharedKeyValues(byGroup).leaves,
    },
  };
}
