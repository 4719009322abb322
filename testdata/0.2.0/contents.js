// What a release's files hold: the values that the writer was given, which a reader must give back.
// Each release's folder in testdata/ has its own copy of this file, which never changes.

const bytes = (hex) => Uint8Array.from(Buffer.from(hex, 'hex'));
const range = (length, value) => Array.from({ length }, (_, index) => value(index));
const POINT = bytes('0101000000000000000000f03f0000000000000040'); // POINT (1 2)
const OTHER_POINT = bytes('010100000000000000000008c00000000000001040'); // POINT (-3 4)

/** The open options under which the values below keep every digit. */
export const representations = { timestamps: 'string', dates: 'string' };

/** For each column: the arguments of its `t` function, which the column's name starts with, and its values. */
const TYPES = {
  boolean: [[], true, false],
  int8: [[], -128, 127],
  int16: [[], -32768, 32767],
  int32: [[], -2147483648, 2147483647],
  int64: [[], -(2n ** 63n), 2n ** 63n - 1n],
  uint8: [[], 0, 255],
  uint16: [[], 0, 65535],
  uint32: [[], 0, 4294967295],
  uint64: [[], 0n, 2n ** 64n - 1n],
  float16: [[], -1.5, 65504],
  float32: [[], -0, Infinity],
  float64: [[], NaN, 5e-324],
  decimal_9: [[9, 2], '-9999999.99', '0.01'],
  decimal_18: [[18, 4], '-0.0001', '99999999999999.9999'],
  decimal_38: [[38, 10], '-0.0000000001', '9999999999999999999999999999.9999999999'],
  string: [[], '', '\ufeffé😀'],
  enum: [[], 'hearts', 'spades'],
  binary: [[], bytes(''), bytes('00ff80')],
  fixed: [[3], bytes('000000'), bytes('fffe01')],
  uuid: [[], '00112233-4455-6677-8899-aabbccddeeff', 'ffffffff-ffff-ffff-ffff-ffffffffffff'],
  date: [[], '1969-12-31', '9999-12-31'],
  time_ms: [['ms'], '00:00:00.000', '23:59:59.999'],
  time_us: [['us'], '00:00:00.000001', '23:59:59.999999'],
  time_ns: [['ns'], '00:00:00.000000001', '23:59:59.999999999'],
  timestamp_ms: [['ms'], '1969-12-31T23:59:59.999Z', '9999-12-31T23:59:59.999Z'],
  timestamp_us: [['us'], '1969-12-31T23:59:59.999999Z', '2026-01-31T12:00:00.123456Z'],
  timestamp_ns: [['ns'], '1969-12-31T23:59:59.999999999Z', '2026-01-31T12:00:00.123456789Z'],
  timestamp_local: [['us', { utc: false }], '1900-01-01T00:00:00.000000', '2026-01-31T12:00:00.123456'],
  interval: [[], { months: 0, days: 0, milliseconds: 0 }, { months: 14, days: 3, milliseconds: 4005 }],
  json: [[], { a: [1, 'two', null] }, 'text'],
  bson: [[], { a: 1.5, b: { c: 'd' } }, {}],
  variant: [[], { user: 7n, tags: ['a', 1.5, null], on: true }, 'ping'],
  geometry: [[], POINT, OTHER_POINT],
  geography: [[], POINT, OTHER_POINT],
};

const typed = Object.entries(TYPES);
const typeRows = range(3, (row) =>
  Object.fromEntries(typed.map(([name, [, ...values]]) => [name, values[row] ?? null])),
);
const typesOf = (t) =>
  Object.fromEntries(typed.map(([name, [settings]]) => [name, t[name.split('_')[0]](...settings).optional()]));

const nestedRows = [
  { list: [['a', null], [], null], map: new Map([['k', 1]]).set('none', null), struct: { x: 1, inner: { y: [2] } } },
  { list: [], map: new Map(), struct: { x: 2, inner: null } },
  { list: null, map: null, struct: null },
];
const nestedTypes = (t) => ({
  list: t.list(t.list(t.string().optional()).optional()).optional(),
  map: t.map(t.string(), t.int32().optional()).optional(),
  struct: t.struct({ x: t.int32(), inner: t.struct({ y: t.list(t.int32()) }).optional() }).optional(),
});

const CODECS = ['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw'];
const codecRows = range(50, (row) => Object.fromEntries(CODECS.map((codec) => [codec, `${codec}, row ${row % 20}`])));

const ENCODINGS = {
  plain: (row) => row / 4,
  dictionary: (row) => `kind ${row % 3}`,
  rle: (row) => row < 100,
  delta_binary_packed: (row) => BigInt(row) ** 3n - 1000n,
  delta_length_byte_array: (row) => 'x'.repeat(row % 5),
  delta_byte_array: (row) => `prefix/${row}`,
  byte_stream_split: (row) => row * 1.1,
};
const encoded = Object.entries(ENCODINGS);
const encodingRows = range(300, (row) =>
  Object.fromEntries(encoded.map(([name, value]) => [name, row % 11 === 0 ? null : value(row)])),
);

const named = (names) => Object.fromEntries(names.map((name) => [name, name]));
const people = range(20, (row) => ({ name: `person ${row}`, salary: row * 100 }));
const footerKey = bytes('000102030405060708090a0b0c0d0e0f');
const columnKeys = { salary: bytes('101112131415161718191a1b1c1d1e1f') };

/** Each file's rows, its write options, and `types`, which makes its columns' types from `t`. */
export const files = [
  ...[1, 2].flatMap((pageVersion) => [
    { name: `types-v${pageVersion}`, rows: typeRows, types: typesOf, options: { pageVersion } },
    { name: `nested-v${pageVersion}`, rows: nestedRows, types: nestedTypes, options: { pageVersion } },
    {
      name: `codecs-v${pageVersion}`,
      rows: codecRows,
      options: { pageVersion, codec: named(CODECS), encoding: 'plain' },
    },
    {
      name: `encodings-v${pageVersion}`,
      rows: encodingRows,
      options: { pageVersion, pages: 2, encoding: named(Object.keys(ENCODINGS)) },
    },
  ]),
  {
    name: 'indexes',
    rows: range(400, (row) => ({ id: BigInt(row * 2), label: `label ${row}` })),
    options: {
      rowGroupRows: 200,
      pages: 4,
      bloomFilter: true,
      distinctCount: true,
      metadata: { origin: 'tést', empty: '' },
      columnMetadata: { id: { unit: 'count' } },
    },
  },
  { name: 'sorted', rows: people.toReversed(), options: { sortBy: { column: 'salary', descending: true } } },
  { name: 'empty', rows: [], types: nestedTypes, options: {} },
  { name: 'encrypted', rows: people, options: { encryption: { footerKey } }, decryption: { footerKey } },
  {
    name: 'encrypted-column',
    rows: people,
    options: { encryption: { footerKey, columnKeys, plaintextFooter: true, algorithm: 'aes_gcm_ctr_v1' } },
    decryption: { footerKey, columnKeys },
  },
];

/** A hive tree. From the paths alone, `zip` would be an integer and `rate` text: only the files record their types. */
export const tree = {
  rows: [
    { id: 1n, zip: '1000', rate: '0.50', place: 'a/b' },
    { id: 2n, zip: '1000', rate: '0.50', place: 'a/b' },
    { id: 3n, zip: '1000', rate: '1.25', place: null },
    { id: 4n, zip: '2000', rate: '1.25', place: '50%' },
  ],
  types: (t) => ({ rate: t.decimal(4, 2) }),
  options: { partitionBy: ['zip', 'rate', 'place'], summary: true, metadata: { origin: 'tree' } },
};

const user = (id, plan, country) => ({ id, plan, country });

/**
 * Jobs on a tree of users. `changed-tree` has had them all. The others have had `load`, and then `upsert` was killed:
 * before its outcome in `undecided-tree`, and after it in `committed-tree`. In `undone-tree` a recovery has undone it, and
 * a file of the stalled job has appeared since.
 */
export const jobs = {
  load: {
    rows: [user(1n, 'free', 'NO'), user(2n, 'free', 'NO'), user(3n, 'free', 'PE')],
    options: { partitionBy: ['country'], mode: 'append', jobId: 'load 2026/01/31 é' },
  },
  upsert: {
    rows: [user(1n, 'paid', 'SE'), user(4n, 'paid', 'NO')],
    options: { partitionBy: ['country'], mode: 'upsert', key: ['id'], jobId: 'upsert-1' },
    result: [user(1n, 'paid', 'SE'), user(2n, 'free', 'NO'), user(3n, 'free', 'PE'), user(4n, 'paid', 'NO')],
  },
  delete: {
    filter: { id: 3n },
    options: { jobId: 'delete-1' },
    result: [user(1n, 'paid', 'SE'), user(2n, 'free', 'NO'), user(4n, 'paid', 'NO')],
  },
};
