import { type Encoding, encoding, type PageType, pageType, type StoredStatistics, statistics } from './page-structs.js';
import {
  binary,
  bool,
  type DeferredList,
  deferredListOf,
  double,
  enumOf,
  i16,
  i32,
  i64,
  listOf,
  metadataText,
  string,
  structOf,
  type ThriftType,
} from './protocol.js';
import {
  type Marker,
  marker,
  type PhysicalType,
  physicalType,
  type SchemaElement,
  schemaElement,
} from './schema-structs.js';

const CODECS = ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'LZO', 'BROTLI', 'LZ4', 'ZSTD', 'LZ4_RAW'] as const;

/** One entry of key-value metadata. */
export interface KeyValue {
  key: string;
  value?: string;
}

/** The extent of a column chunk's geometries. `xmin` is above `xmax` where it crosses the antimeridian. */
export interface BoundingBox {
  xmin: number;
  xmax: number;
  ymin: number;
  ymax: number;
  zmin?: number;
  zmax?: number;
  mmin?: number;
  mmax?: number;
}

/** The statistics of a geometry or geography column chunk. */
export interface GeospatialStatistics {
  bbox?: BoundingBox;
  /** The WKB type codes that occur; empty where they are not known. */
  geospatialTypes?: number[];
}

/** How many pages of one type use one encoding. */
export interface PageEncodingStats {
  pageType: PageType;
  encoding: Encoding;
  count: number;
}

/** What the footer says of one column chunk's pages. */
export interface ColumnMetaData {
  type: PhysicalType;
  encodings: Encoding[];
  pathInSchema: string[];
  codec: (typeof CODECS)[number];
  numValues: number;
  totalUncompressedSize: number;
  totalCompressedSize: number;
  keyValueMetadata?: KeyValue[];
  dataPageOffset: number;
  indexPageOffset?: number;
  dictionaryPageOffset?: number;
  statistics?: StoredStatistics;
  encodingStats?: PageEncodingStats[];
  bloomFilterOffset?: number;
  bloomFilterLength?: number;
  /** The bytes in all the byte arrays, and how many of the levels have each value, from 0 up. */
  sizeStatistics?: { unencodedByteArrayDataBytes?: number; definitionLevelHistogram?: number[] };
  geospatialStatistics?: GeospatialStatistics;
}

/** Which key encrypts a column chunk. */
export interface ColumnCryptoMetaData {
  ENCRYPTION_WITH_FOOTER_KEY?: Marker;
  ENCRYPTION_WITH_COLUMN_KEY?: { pathInSchema: string[]; keyMetadata?: Uint8Array };
}

/** The footer's entry for one column chunk. */
export interface ColumnChunkMetaData {
  filePath?: string;
  fileOffset?: number;
  metaData?: ColumnMetaData;
  offsetIndexOffset?: number;
  offsetIndexLength?: number;
  columnIndexOffset?: number;
  columnIndexLength?: number;
  cryptoMetadata?: ColumnCryptoMetaData;
  encryptedColumnMetadata?: Uint8Array;
}

/** One of the leaf columns by which a row group is sorted. */
export interface SortingColumn {
  columnIdx: number;
  descending: boolean;
  nullsFirst: boolean;
}

/** The footer's entry for one row group. */
export interface RowGroupMetaData<Columns = ColumnChunkMetaData[]> {
  columns: Columns;
  totalByteSize: number;
  numRows: number;
  sortingColumns?: SortingColumn[];
  fileOffset?: number;
  totalCompressedSize?: number;
  ordinal?: number;
}

/** The order of a leaf column's bounds: a union, which is empty if its member is unknown. */
export interface ColumnOrder {
  TYPE_ORDER?: Marker;
  IEEE_754_TOTAL_ORDER?: Marker;
  INT96_TIMESTAMP_ORDER?: Marker;
}

/** What identifies an encrypted file to its ciphers. */
export interface AesParameters {
  aadPrefix?: Uint8Array;
  aadFileUnique?: Uint8Array;
  supplyAadPrefix?: boolean;
}

/** How a file is encrypted. */
export interface EncryptionAlgorithm {
  AES_GCM_V1?: AesParameters;
  AES_GCM_CTR_V1?: AesParameters;
}

/** A file's footer. */
export interface FileMetaData<Columns = ColumnChunkMetaData[]> {
  version: number;
  schema: SchemaElement[];
  numRows: number;
  rowGroups: RowGroupMetaData<Columns>[];
  keyValueMetadata?: KeyValue[];
  createdBy?: string;
  columnOrders?: ColumnOrder[];
  encryptionAlgorithm?: EncryptionAlgorithm;
  footerSigningKeyMetadata?: Uint8Array;
}

/** A footer whose column chunks, the bulk of it, are parsed on demand. */
export type LazyFileMetaData = FileMetaData<DeferredList<ColumnChunkMetaData>>;

/** What stands before an encrypted footer. */
export interface FileCryptoMetaData {
  encryptionAlgorithm: EncryptionAlgorithm;
  keyMetadata?: Uint8Array;
}

const keyValues = listOf(
  structOf<KeyValue>('KeyValue', { key: [1, metadataText, 'required'], value: [2, metadataText] }),
);

const boundingBox = structOf<BoundingBox>('BoundingBox', {
  xmin: [1, double, 'required'],
  xmax: [2, double, 'required'],
  ymin: [3, double, 'required'],
  ymax: [4, double, 'required'],
  zmin: [5, double],
  zmax: [6, double],
  mmin: [7, double],
  mmax: [8, double],
});

const geospatialStatistics = structOf<GeospatialStatistics>('GeospatialStatistics', {
  bbox: [1, boundingBox],
  geospatialTypes: [2, listOf(i32)],
});

const pageEncodingStats = structOf<PageEncodingStats>('PageEncodingStats', {
  pageType: [1, pageType, 'required'],
  encoding: [2, encoding, 'required'],
  count: [3, i32, 'required'],
});

export const columnMetaData: ThriftType<ColumnMetaData> = structOf<ColumnMetaData>('ColumnMetaData', {
  type: [1, physicalType, 'required'],
  encodings: [2, listOf(encoding), 'required'],
  pathInSchema: [3, listOf(string), 'required'],
  codec: [4, enumOf(CODECS), 'required'],
  numValues: [5, i64, 'required'],
  totalUncompressedSize: [6, i64, 'required'],
  totalCompressedSize: [7, i64, 'required'],
  keyValueMetadata: [8, keyValues],
  dataPageOffset: [9, i64, 'required'],
  indexPageOffset: [10, i64],
  dictionaryPageOffset: [11, i64],
  statistics: [12, statistics],
  encodingStats: [13, listOf(pageEncodingStats)],
  bloomFilterOffset: [14, i64],
  bloomFilterLength: [15, i32],
  sizeStatistics: [
    16,
    structOf<NonNullable<ColumnMetaData['sizeStatistics']>>('SizeStatistics', {
      unencodedByteArrayDataBytes: [1, i64],
      definitionLevelHistogram: [3, listOf(i64)],
    }),
  ],
  geospatialStatistics: [17, geospatialStatistics],
});

const columnKey = structOf<NonNullable<ColumnCryptoMetaData['ENCRYPTION_WITH_COLUMN_KEY']>>('EncryptionWithColumnKey', {
  pathInSchema: [1, listOf(string), 'required'],
  keyMetadata: [2, binary],
});

const columnCryptoMetaData = structOf<ColumnCryptoMetaData>('ColumnCryptoMetaData', {
  ENCRYPTION_WITH_FOOTER_KEY: [1, marker],
  ENCRYPTION_WITH_COLUMN_KEY: [2, columnKey],
});

const columnChunk = structOf<ColumnChunkMetaData>('ColumnChunk', {
  filePath: [1, string],
  fileOffset: [2, i64],
  metaData: [3, columnMetaData],
  offsetIndexOffset: [4, i64],
  offsetIndexLength: [5, i32],
  columnIndexOffset: [6, i64],
  columnIndexLength: [7, i32],
  cryptoMetadata: [8, columnCryptoMetaData],
  encryptedColumnMetadata: [9, binary],
});

const sortingColumn = structOf<SortingColumn>('SortingColumn', {
  columnIdx: [1, i32, 'required'],
  descending: [2, bool, 'required'],
  nullsFirst: [3, bool, 'required'],
});

const columnOrder = structOf<ColumnOrder>('ColumnOrder', {
  TYPE_ORDER: [1, marker],
  IEEE_754_TOTAL_ORDER: [2, marker],
  INT96_TIMESTAMP_ORDER: [3, marker],
});

const aesParameters = structOf<AesParameters>('AesGcmV1', {
  aadPrefix: [1, binary],
  aadFileUnique: [2, binary],
  supplyAadPrefix: [3, bool],
});

const encryptionAlgorithm = structOf<EncryptionAlgorithm>('EncryptionAlgorithm', {
  AES_GCM_V1: [1, aesParameters],
  AES_GCM_CTR_V1: [2, aesParameters],
});

function footerWith<Columns extends object>(columns: ThriftType<Columns>): ThriftType<FileMetaData<Columns>> {
  const rowGroup = structOf<RowGroupMetaData<object>>('RowGroup', {
    columns: [1, columns, 'required'],
    totalByteSize: [2, i64, 'required'],
    numRows: [3, i64, 'required'],
    sortingColumns: [4, listOf(sortingColumn)],
    fileOffset: [5, i64],
    totalCompressedSize: [6, i64],
    ordinal: [7, i16],
  });
  return structOf<FileMetaData<object>>('FileMetaData', {
    version: [1, i32, 'required'],
    schema: [2, listOf(schemaElement), 'required'],
    numRows: [3, i64, 'required'],
    rowGroups: [4, listOf(rowGroup), 'required'],
    keyValueMetadata: [5, keyValues],
    createdBy: [6, string],
    columnOrders: [7, listOf(columnOrder)],
    encryptionAlgorithm: [8, encryptionAlgorithm],
    footerSigningKeyMetadata: [9, binary],
  }) as ThriftType<FileMetaData<Columns>>;
}

export const fileMetaData: ThriftType<FileMetaData> = /* @__PURE__ */ footerWith(/* @__PURE__ */ listOf(columnChunk));
export const lazyFileMetaData: ThriftType<LazyFileMetaData> = footerWith(deferredListOf(columnChunk));

export const fileCryptoMetaData: ThriftType<FileCryptoMetaData> = /* @__PURE__ */ structOf<FileCryptoMetaData>(
  'FileCryptoMetaData',
  {
    encryptionAlgorithm: [1, encryptionAlgorithm, 'required'],
    keyMetadata: [2, binary],
  },
);
