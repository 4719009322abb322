import { installDisplay } from '#display-platform';

export type { TypedArray } from './base/bytes.js';
export { type ErrorCode, ParquetError } from './base/errors.js';
export type { Limits } from './base/limits.js';
export type { CallOptions, Progress } from './base/options.js';
export type { ParquetWarning, WarningCode } from './base/warnings.js';
export type { DatasetSource } from './catalog/discover.js';
export type { PartitionNode } from './catalog/hive/partition-tree.js';
export type { FileSelector } from './catalog/hive/selector.js';
export type { OpenOptions, ScanOptions } from './catalog/options.js';
export type { CodecName, CustomCodec, CustomCodecs } from './codec/codec.js';
export type { DecryptionOptions, KeyRetriever } from './crypto/decryption-options.js';
export type { EncryptionOptions } from './crypto/encryption-options.js';
export type { EncryptionAlgorithmName } from './crypto/keys.js';
export { ColumnChunk, Page } from './dataset/column-chunk.js';
export { Dataset } from './dataset/dataset.js';
export { type DeleteOptions, type DeleteResult, deleteRows } from './dataset/delete.js';
export {
  type CompactOptions,
  type CompactResult,
  compactDataset,
  type RecoverOptions,
  recoverDataset,
} from './dataset/maintain.js';
export { openDataset, type ReadOptions, readParquet } from './dataset/open.js';
export { RowGroup } from './dataset/row-group.js';
export { createWriter, encodeParquet, writeDataset, writeParquet } from './dataset/write.js';
export type { GeospatialSummary } from './decode/geospatial-statistics.js';
export type { EncodingName } from './encode/settings.js';
export type { Comparisons, Condition, Filter, Operand } from './filter/filter.js';
export type { EngineName } from './interop/engines/engines.js';
export type { ColumnPlan, RowGroupPlan, ScanPlan, SkipReason } from './scan/explain.js';
export { schema, t } from './schema/builder.js';
export { type ColumnChoices, type ColumnOption, type PerColumn, perColumn } from './schema/column-option.js';
export type { ColumnType, ColumnTypes } from './schema/column-type.js';
export { fromJsonSchema, type JsonSchemaOptions } from './schema/json-schema/convert.js';
export { SchemaNode } from './schema/node.js';
export { Schema } from './schema/schema.js';
export type { Infer, InferInput, Interval, Row, TypeTag } from './schema/shapes.js';
export type { DataType, EdgeAlgorithm, Field, TimeUnit, TypeKind } from './schema/types.js';
export type { ByteSink, ByteSource, Store, StoreCallOptions, StoredFile } from './storage/store.js';
export type { WriteTarget } from './storage/targets.js';
export { Table, type TableOptions } from './table/table.js';
export { type Statistics, Vector } from './table/vector.js';
export type { BoundingBox } from './thrift/footer-structs.js';
export type { Encoding, PageHeader } from './thrift/page-structs.js';
export type { PhysicalType, Repetition } from './thrift/schema-structs.js';
export type { RecoverResult } from './tree/commit/recovery.js';
export type { DatasetWriteResult } from './tree/write.js';
export type { Data } from './vector/data.js';
export type { WriteResult } from './writer/file-job.js';
export { FileWriter } from './writer/file-writer.js';
export type { WriteData, WriteItem } from './writer/input.js';
export type { OnBadRow } from './writer/leniency.js';
export type { DatasetWriteOptions, WriteMode, WriteOptions } from './writer/write-options.js';

installDisplay();

export type { SortKey } from './sort/keys.js';
