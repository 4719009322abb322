// One file of a dataset.

import { decryptorWith } from '#encryption-platform';
import { nextTurn } from '#storage-platform';
import { concatBytes } from '../base/bytes.js';
import { locate, notLoaded, ParquetError } from '../base/errors.js';
import { type Limits, resolveLimits } from '../base/limits.js';
import type { CallOptions } from '../base/options.js';
import { type Warn, warnerFor } from '../base/warnings.js';
import {
  Footer,
  type FooterDecryptor,
  parseFooter,
  readTrailer,
  SchemaCache,
  TRAILER_BYTES,
} from '../decode/footer.js';
import { mapBounded } from '../parallel/ahead.js';
import { withoutEmptyGroups } from '../schema/elements.js';
import { abortable } from '../storage/failure.js';
import { memorySource } from '../storage/known-source.js';
import { closedError, REMOTE_TAIL_BYTES, Source } from '../storage/source.js';
import type { FoundFile } from './found-file.js';
import { OPEN_WIDTH } from './found-file.js';
import type { OpenOptions } from './options.js';

/** A second read costs little where a source is near, and an unwanted byte is still a byte. */
const NEAR_TAIL_BYTES = 8 << 10;

/** What the files of one dataset share. */
export interface ReadContext {
  readonly options: OpenOptions;
  readonly limits: Limits;
  readonly schemas: SchemaCache;
  /** It stands for `options.decryption`, so that no object holds the keys where they could be printed. */
  readonly decrypt: FooterDecryptor | undefined;
  /** Gives the warnings of the call at hand. */
  readonly warn: Warn;
  /** Set where old dates are wanted as they are stored, whatever their calendar. */
  readonly keepsCalendar?: boolean;
}

/** The context for some options, whose keys it copies at once. */
export function readContext({ decryption, ...options }: OpenOptions): ReadContext {
  const limits = resolveLimits(options.limits);
  const schemas = new SchemaCache(limits, options.legacy ?? true);
  return {
    options,
    limits,
    schemas,
    decrypt: decryption && decryptorWith(decryption, schemas),
    warn: warnerFor(options),
  };
}

/** The bytes of a file's footer, as a copy of their own. */
export async function fetchFooter(
  source: Source,
  limits: Limits,
  signal: AbortSignal | undefined,
): Promise<{ bytes: Uint8Array; encrypted: boolean }> {
  const { size } = source;
  const tailBytes = Math.min(size, source.remote ? REMOTE_TAIL_BYTES : NEAR_TAIL_BYTES);
  const tail = await source.read(size - tailBytes, tailBytes, signal);
  const trailer = readTrailer(tail, size, limits);
  if (!trailer) {
    const { notParquet, SNIFF_BYTES } = await import('../decode/sniff.js').catch(notLoaded);
    throw notParquet(size === tailBytes ? tail : await source.read(0, SNIFF_BYTES, signal), size);
  }
  const missing = trailer.length + TRAILER_BYTES - tailBytes;
  const parts = [tail.subarray(Math.max(-missing, 0), -TRAILER_BYTES)];
  if (missing > 0) parts.unshift(await source.read(size - tailBytes - missing, missing, signal));
  return { bytes: concatBytes(parts), encrypted: trailer.encrypted };
}

/** Shares one attempt among callers. After a failure, which may be one caller's abort, the next tries again. */
class Shared<Value> {
  #attempt: { result: Promise<Value>; signal: AbortSignal | undefined } | undefined;

  constructor(private readonly make: (signal: AbortSignal | undefined) => Promise<Value>) {}

  async get(signal: AbortSignal | undefined): Promise<Value> {
    this.#attempt ??= { result: this.make(signal), signal };
    const attempt = this.#attempt;
    try {
      return await attempt.result;
    } catch (error) {
      if (this.#attempt === attempt) this.#attempt = undefined;
      if (attempt.signal?.aborted && !signal?.aborted) return this.get(signal);
      throw error;
    }
  }
}

/** A file, opened when it is first needed. */
export class DataFile {
  /** Its position among the files of its dataset. */
  position = 0;
  #source: Source | undefined;
  #footer: Footer | undefined;
  /** The file's own footer, where `#footer` may be a summary's. */
  #own: Footer | undefined;
  #closed = false;
  readonly #opening = new Shared((signal) => this.#open(signal));

  /** `summarized` is what a summary says of the file. It stands for the footer until the file's data is needed. */
  constructor(
    readonly found: FoundFile,
    private readonly context: ReadContext,
    private readonly summarized?: Footer,
  ) {
    this.#source = found.opened && new Source(found.opened, found.name);
    this.#footer = summarized;
  }

  get name(): string | undefined {
    return this.found.name;
  }

  /** Its path, or what stands for one. */
  get label(): string {
    return this.name ?? `<source ${this.position}>`;
  }

  /** The footer, once `load` has resolved. */
  get footer(): Footer {
    return this.#footer as Footer;
  }

  /** The footer that tells its writer and its calendar: its own once it is open, as a summary has only one of each. */
  get origin(): Pick<Footer, 'writer' | 'calendar'> {
    return this.#own ?? this.footer;
  }

  async load(signal: AbortSignal | undefined): Promise<void> {
    if (!this.#footer || this.context.options.preload) await this.source(signal);
  }

  source(signal: AbortSignal | undefined): Promise<Source> {
    return this.#closed ? Promise.reject(closedError()) : this.#opening.get(signal);
  }

  async #open(signal: AbortSignal | undefined): Promise<Source> {
    const { options, limits, schemas, decrypt } = this.context;
    try {
      this.#source ??= new Source(await this.found.open(signal), this.name);
      let source = this.#source;
      if (this.#closed) {
        await source.close();
        throw closedError();
      }
      if (options.preload) source = new Source(memorySource(await source.read(0, source.size, signal)), this.name);
      const { bytes, encrypted } = await fetchFooter(source, limits, signal);
      const decrypted = decrypt && (await abortable(decrypt(bytes, encrypted), signal));
      if (encrypted && !decrypted)
        throw new ParquetError('ENCRYPTED', 'the footer is encrypted. Pass its key in the `decryption` option.');
      const stored = decrypted?.stored ?? parseFooter(bytes, limits);
      const schema = decrypted?.schema ?? schemas.get(stored.schema);
      const footer = new Footer(stored, schema, source.size, limits, decrypted?.unlock);
      if (this.summarized && !sameRowGroups(this.summarized, footer)) throw staleSummary('this file has changed');
      this.#own = footer;
      this.#footer ??= footer;
      for (const column of withoutEmptyGroups(stored.schema).dropped) {
        this.context.warn('SKIPPED_COLUMN', 'a group without fields stores nothing, so it is left out.', {
          file: this.name,
          column,
        });
      }
      return source;
    } catch (error) {
      throw locate(error, { file: this.name });
    }
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#source?.close();
  }
}

function sameRowGroups(a: Footer, b: Footer): boolean {
  const outline = ({ stored, schema }: Footer): string =>
    JSON.stringify([
      schema.columns,
      stored.rowGroups.map(({ numRows, columns }) => {
        const last = columns.length > 0 ? columns.get(columns.length - 1).metaData : undefined;
        return [numRows, last?.dataPageOffset, last?.totalCompressedSize];
      }),
    ]);
  return outline(a) === outline(b);
}

/** The error for a summary that no longer describes its tree. */
export function staleSummary(evidence: string, file?: string): ParquetError {
  const reason = `the _metadata summary is stale: ${evidence} since it was written. Open the directory instead.`;
  return new ParquetError('IO', reason, { file });
}

/** Local footers are read without waiting, so the event loop gets a turn after this many. */
const FILES_A_TURN = 256;

/** Reads the footers of files, side by side. */
export async function loadAll(files: readonly DataFile[], { signal, onProgress }: CallOptions): Promise<void> {
  let [count, rows, bytes] = [0, 0, 0];
  await mapBounded(files, OPEN_WIDTH, async (file) => {
    signal?.throwIfAborted();
    if (++count % FILES_A_TURN < OPEN_WIDTH && count >= FILES_A_TURN) await nextTurn();
    await file.load(signal);
    rows += file.footer.numRows;
    if (Number.isFinite(file.footer.size)) bytes += file.footer.size;
    onProgress?.({ rows, bytes });
  });
}
