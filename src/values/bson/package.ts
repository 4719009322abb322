// The package `bson`, which is loaded when a column first needs it.

import { importBson, requireNow } from '#require';
import { notLoaded, ParquetError } from '../../base/errors.js';

type Bson = typeof import('bson');
let library: Bson | undefined;

/** Loads the library. */
export async function loadPackage(): Promise<void> {
  library ??= await importBson().catch(notLoaded);
}

/** The error for a synchronous call that needs BSON before it is loaded. */
export function unloaded(cause?: unknown): ParquetError {
  const reason = 'BSON cannot be loaded here by a synchronous call. Pass the rows to a writer instead.';
  return new ParquetError('UNSUPPORTED', reason, { cause });
}

/** The library, which Node can also load on the spot. */
export function bson(): Bson {
  let cause: unknown;
  try {
    library ??= requireNow('bson') as Bson | undefined;
  } catch (error) {
    cause = error;
  }
  if (library) return library;
  throw unloaded(cause);
}
