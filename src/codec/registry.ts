import { loadBrotli, loadGzip, loadPlatformZstd } from '#codec-platform';
import { describeValue, notLoaded, ParquetError } from '../base/errors.js';
import type { CodecName, Compress, CustomCodecs, Decompress } from './codec.js';
import { type Codec, LEVELS, wrongSize } from './contract.js';
import { CODEC_NAMES, customCompressor, customDecompressor } from './custom.js';
import { loadSnappyDecoder, loadSnappyEncoder } from './snappy.js';

export { CODEC_NAMES, checkCodecs } from './custom.js';

/** Shares one load among all callers. A failed load, such as that of a script over a network, is tried again. */
function once<Loaded>(load: () => Promise<Loaded>): () => Promise<Loaded> {
  let loading: Promise<Loaded> | undefined;
  return () => {
    loading ??= load().catch((error: unknown) => {
      loading = undefined;
      throw error;
    });
    return loading;
  };
}

const uncompressed: Codec = {
  decompress(input, size) {
    if (input.length !== size) throw wrongSize('uncompressed', input.length, size);
    return input;
  },
  compress: (input) => input,
};

const loadLz4 = once(async () => (await import('./lz4.js').catch(notLoaded)).createLz4());

const loadZstd = /* @__PURE__ */ once(async () => (await import('./zstd.js').catch(notLoaded)).loadZstd());
const loadZstdDecoder = once(async () => (await import('./zstd-decode.js').catch(notLoaded)).loadZstdDecoder());

/** The reference library has every level. The platform's build of it is faster than the embedded one. */
const loadZstdLevels = /* @__PURE__ */ once(async () => (await loadPlatformZstd()) ?? (await loadZstd()).compress);
const loadZstdEncoder = /* @__PURE__ */ once(async () =>
  (await import('./zstd-encode.js').catch(notLoaded)).loadZstdEncoder(),
);

const snappyDecoder = once(loadSnappyDecoder);
const snappyEncoder = /* @__PURE__ */ once(loadSnappyEncoder);

const WRITABLE = new Map<string, () => Promise<Codec>>([
  ['uncompressed', async () => uncompressed],
  ['gzip', once(loadGzip)],
  ['brotli', once(loadBrotli)],
  ['lz4_raw', async () => (await loadLz4()).raw],
]);

function unknownCodec(name: string): ParquetError {
  const known = CODEC_NAMES.join(', ');
  return new ParquetError(
    'UNSUPPORTED',
    `the codec ${describeValue(name)} is unknown. Use one of ${known}; pass those that are not built in as \`codecs\`.`,
  );
}

/** The decompressor for a codec's lower-case name: the user's if there is one, or else the built-in one. */
export async function loadDecompressor(name: string, custom?: CustomCodecs): Promise<Decompress> {
  const supplied = customDecompressor(name, custom);
  if (supplied !== undefined) return supplied;
  if (name === 'snappy') return snappyDecoder();
  if (name === 'zstd') return loadZstdDecoder();
  const load = WRITABLE.get(name);
  if (load !== undefined) return (await load()).decompress;
  if (name === 'lz4') return (await loadLz4()).legacy.decompress;
  if (name !== 'lzo') throw unknownCodec(name);
  throw new ParquetError(
    'UNSUPPORTED',
    'the LZO codec is not built in. Pass your own in the `codecs` option: { lzo: { decompress } }.',
  );
}

/** What a compressor is wanted for. */
export interface Compression {
  readonly codec: CodecName;
  /** `undefined` for the usual one. */
  readonly level: number | undefined;
}

/** The compressor for a codec at a level: the user's if there is one, or else the built-in one. */
export async function loadCompressor({ codec: name, level }: Compression, custom?: CustomCodecs): Promise<Compress> {
  const supplied = customCompressor(name, custom);
  if (supplied !== undefined) return supplied;
  if (name === 'snappy') return snappyEncoder();
  if (name === 'zstd')
    return level === undefined || level === LEVELS.zstd.default ? loadZstdEncoder() : loadZstdLevels();
  const load = WRITABLE.get(name);
  if (load !== undefined) return (await load()).compress;
  if (!CODEC_NAMES.includes(name)) throw unknownCodec(name);
  const choice = name === 'lz4' ? 'lz4_raw, which replaces it' : 'another codec';
  throw new ParquetError(
    'UNSUPPORTED',
    `writing the ${name} codec is not built in. Choose ${choice}, or pass your own in the \`codecs\` option: { ${name}: { compress } }.`,
  );
}

function isLeveled(name: string): name is keyof typeof LEVELS {
  return Object.hasOwn(LEVELS, name);
}

/** Whether a codec takes a `compressionLevel`. A compressor of the user's is given any level. */
export function hasLevels(name: CodecName, custom?: CustomCodecs): boolean {
  return isLeveled(name) || customCompressor(name, custom) !== undefined;
}

/** Refuses a `compressionLevel` that the codec does not have. */
export function checkLevel(name: CodecName, level: number | undefined, custom?: CustomCodecs): void {
  if (level === undefined) return;
  const refuse = (reason: string): ParquetError =>
    new ParquetError('ARGUMENT', `compressionLevel is ${describeValue(level)}, but ${reason}.`);
  if (customCompressor(name, custom) !== undefined) {
    if (!Number.isInteger(level)) throw refuse('it must be an integer');
    return;
  }
  if (!isLeveled(name)) throw refuse(`${name} has no levels. Leave it out, or choose gzip, zstd or brotli`);
  const { min, max } = LEVELS[name];
  if (!Number.isInteger(level) || level < min || level > max)
    throw refuse(`${name} takes an integer from ${min} to ${max}`);
}
