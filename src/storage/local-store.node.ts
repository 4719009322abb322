// The file system as a store.
import { bytesOf } from '../bytes.js';
import { errnoOf } from './failure.js';
import { memorySource, trusted } from './known-source.js';
import { identify, readLocal } from './local-read.node.js';
import type { Store, StoredFile } from './store.js';

const fs = process.getBuiltinModule('node:fs');
const paths = process.getBuiltinModule('node:path');

/** Whether a link, such as `latest`, is another name for something that the listing reaches anyway. */
function isAlias(link: string, root: string): boolean {
  const parts = paths.relative(root, fs.realpathSync(link)).split(paths.sep);
  return !paths.basename(link).includes('=') && !parts.some((part) => /^\.|^_[^=]*$/.test(part));
}

/** `above` has the real paths of the directories on the way here, so that a link back to one is not followed. */
async function* walk(
  root: string,
  prefix: string,
  above: readonly string[],
  options: Parameters<Store['list']>[1],
): AsyncGenerator<StoredFile> {
  options.signal?.throwIfAborted();
  const directory = paths.join(root, prefix);
  const entries = await fs.promises.readdir(directory, { withFileTypes: true }).catch((error: unknown) => {
    // Another process may remove a directory between its parent's listing and its own.
    if (prefix !== '' && errnoOf(error) === 'ENOENT') return [];
    throw error;
  });
  for (const entry of entries) {
    const link = entry.isSymbolicLink() ? paths.join(directory, entry.name) : undefined;
    const target = link ? fs.statSync(link, { throwIfNoEntry: false }) : entry;
    if (link && target && isAlias(link, above[0])) continue;
    if (!target || target.isFile()) yield { path: prefix + entry.name };
    if (!target?.isDirectory() || options.skip?.(entry.name)) continue;
    const real = link ? fs.realpathSync(link) : paths.join(above[above.length - 1], entry.name);
    if (!above.includes(real)) yield* walk(root, `${prefix + entry.name}/`, [...above, real], options);
  }
}

export const localStore: Store = {
  async open(path) {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats || stats.isDirectory()) return undefined;
    // A pipe, such as /dev/stdin, has no positions.
    if (!stats.isFile()) return memorySource(bytesOf(await fs.promises.readFile(path)));
    const local = identify(paths.resolve(path), stats);
    return trusted({
      size: local.size,
      local,
      read: (offset, length) => readLocal(local, offset, new Uint8Array(length)),
    });
  },

  async *list(directory, options) {
    const root = paths.resolve(directory);
    yield* walk(root, '', [fs.realpathSync(root)], options);
  },

  create: async (path, { root }) => (await import('./local-write.node.js')).createLocal(path, root),

  delete: async (directory, files) => (await import('./local-write.node.js')).deleteLocal(directory, files),
};
