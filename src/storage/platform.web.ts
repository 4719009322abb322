import { ParquetError } from '../base/errors.js';
import type { LocalFile, Store, TemporaryFile } from './store.js';

function noFileSystem(): ParquetError {
  return new ParquetError('UNSUPPORTED', 'there is no file system here. Use a URL, a File, bytes or a stream.');
}

export function fileSystem(): Store {
  throw noFileSystem();
}

export function readLocal(_file: LocalFile, _position: number, _output: Uint8Array): Uint8Array {
  throw noFileSystem();
}

/** A page has no process that another could ask about. */
export const processTag = (): string | undefined => undefined;
export const hasEnded = (_tag: string): boolean => false;

/** A path is a URL relative to the page. */
export function toLocalPath(path: string): string {
  return globalThis.location ? new URL(path, globalThis.location.href).href : path;
}

/** Lets timers and I/O run. A message is not slowed in a hidden tab, as a timer is. */
export function nextTurn(): Promise<void> {
  // workerd has no ports before the compatibility date 2025-08-15.
  if (typeof MessageChannel !== 'function') return new Promise((resolve) => setTimeout(resolve));
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** There is nowhere to put data aside, so it stays in memory. */
export function temporaryFile(_encrypts: boolean): TemporaryFile | undefined {
  return undefined;
}
