import { bytesOf } from '../base/bytes.js';

/** Room after every region, so that kernels may load and store whole vectors past its end. */
export const SLACK = 64;

const PAGE = 65536;
/** WebAssembly memory never shrinks, so an instance that has grown past this is replaced as soon as the work in hand ends. */
const MAX_KEPT_BYTES = 128 << 20;
/** Addresses stay below 2^31, so that they cross to JavaScript unchanged. */
const MAX_BYTES = 2 ** 31 - PAGE;

/** Kernels are embedded as hexadecimal digits, which gzip packs a third smaller than it does Base64. */
function fromHex(text: string): Uint8Array<ArrayBuffer> {
  if (typeof Buffer === 'function') return Buffer.from(text, 'hex');
  return Uint8Array.from({ length: text.length / 2 }, (_, i) => Number.parseInt(text.slice(2 * i, 2 * i + 2), 16));
}

/**
 * A kernel module with its memory. A call runs `begin`, lays out its regions, copies its input in, and copies its
 * result out. The memory stays warm between calls, so those copies cost far less than fresh memory would.
 */
export class Workspace<Exports> {
  /** Whether any on this thread has grown too large to keep. */
  static hasOutgrown = false;
  exports!: Exports;
  /** The whole memory. `allocate` and `put` may replace it, and then earlier views of it are empty. */
  bytes!: Uint8Array;
  readonly #makeExports: () => object;
  #memory!: WebAssembly.Memory;
  #top = 0;

  /** `makeExports` gives the exports of a new instance of a module, or of its translation to JavaScript. */
  constructor(makeExports: () => object) {
    this.#makeExports = makeExports;
    this.#instantiate();
  }

  /** Compiles a module, or returns `undefined` where WebAssembly or its SIMD is barred or missing. */
  static create<Exports>(hex: string): Workspace<Exports> | undefined {
    try {
      const module = new WebAssembly.Module(fromHex(hex));
      return new Workspace<Exports>(() => new WebAssembly.Instance(module).exports);
    } catch {
      return undefined;
    }
  }

  #instantiate(): void {
    this.exports = this.#makeExports() as Exports;
    this.#memory = (this.exports as { memory: WebAssembly.Memory }).memory;
    this.bytes = new Uint8Array(this.#memory.buffer);
  }

  /** Whether regions of this total size can be laid out at all. */
  static fits(size: number): boolean {
    return size < MAX_BYTES - 16 * PAGE;
  }

  /** Frees every region. The first page is left to the module's own tables. */
  begin(): this {
    if (this.bytes.length > MAX_KEPT_BYTES) this.#instantiate();
    this.#top = PAGE;
    return this;
  }

  /** Reserves a region, aligned to 16 bytes and not cleared, and returns its address. */
  allocate(size: number): number {
    const address = this.#top;
    this.#top += Math.ceil((size + SLACK) / 16) * 16;
    if (this.#top > this.bytes.length) {
      const wanted = Math.max(this.#top, Math.min(this.bytes.length * 2, MAX_KEPT_BYTES));
      this.#memory.grow(Math.ceil((wanted - this.bytes.length) / PAGE));
      this.bytes = new Uint8Array(this.#memory.buffer);
      if (wanted > MAX_KEPT_BYTES) {
        Workspace.hasOutgrown = true;
        queueMicrotask(() => this.begin());
      }
    }
    return address;
  }

  /** Shortens the last region. */
  trim(address: number, size: number): void {
    this.#top = address;
    this.allocate(size);
  }

  /** Copies an array, which must not be a view of this memory, into a new region and returns its address. */
  put(array: ArrayBufferView): number {
    const address = this.allocate(array.byteLength);
    this.write(address, array);
    return address;
  }

  /** Copies an array to an address. */
  write(address: number, array: ArrayBufferView): void {
    this.bytes.set(bytesOf(array), address);
  }

  /** Fills an array from an address. */
  read(address: number, array: ArrayBufferView): void {
    bytesOf(array).set(this.view(address, array.byteLength));
  }

  /** A view of a region, valid until this workspace is next used. */
  view(address: number, size: number): Uint8Array {
    return this.bytes.subarray(address, address + size);
  }
}
