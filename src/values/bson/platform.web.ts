// A browser cannot use BSON until the package has arrived, so the code around it is loaded at the same time.
import { notLoaded } from '../../base/errors.js';
import type { Limits } from '../../base/limits.js';
import { loadPackage, unloaded } from './package.js';

let loaded: [typeof import('./parse.js'), typeof import('./serialize.js'), unknown] | undefined;

export async function loadBson(): Promise<void> {
  loaded ??= await Promise.all([
    import('./parse.js').catch(notLoaded),
    import('./serialize.js').catch(notLoaded),
    loadPackage(),
  ]);
}

export function parseBson(bytes: Uint8Array, limits: Limits): unknown {
  if (!loaded) throw unloaded();
  return loaded[0].parseBson(bytes, limits);
}

export function serializeBson(value: unknown): Uint8Array | undefined {
  if (!loaded) throw unloaded();
  return loaded[1].serializeBson(value);
}
