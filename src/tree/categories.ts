// Reads the categories of stored files from their dictionary pages.

import { ParquetError } from '../base/errors.js';
import type { Catalog } from '../catalog/catalog.js';
import { DataFile } from '../catalog/file.js';
import { groupsOf, type Selection } from '../catalog/selection.js';
import { decodeDictionary } from '../decode/chunk.js';
import { ARROW_SCHEMA_KEY } from '../interop/arrow/shapes.js';
import { type Categories, categoricalColumns, MAX_CATEGORY_BYTES } from '../interop/footer/categories.js';
import { StoredChunk } from '../scan/stored-chunk.js';
import { type ColumnCategories, categoriesOf } from '../writer/categories.js';

/** The categories that are stored in the first row group with rows of some files. */
export async function storedCategories(
  { context, groups }: Pick<Selection, 'context' | 'groups'>,
  signal?: AbortSignal,
): Promise<ColumnCategories> {
  const found = new Map<string, Categories>();
  const group = groups.find(({ numRows }) => numRows > 0);
  if (!group) return found;
  const { metadata, schema } = group.file.footer;
  const columns = categoricalColumns(metadata);
  for (const { field, leaf } of schema.bindings) {
    const isOrdered = columns.get(field.name);
    if (!leaf || isOrdered === undefined) continue;
    const chunk = new StoredChunk(context, group, leaf, signal);
    const dictionary = await chunk.located(async () => {
      const { offset } = chunk.range;
      const length = chunk.entry.metaData.dataPageOffset - offset;
      if (length <= 0 || length > Math.min(chunk.range.length, 2 * MAX_CATEGORY_BYTES)) return undefined;
      return decodeDictionary(leaf, { offset, bytes: await chunk.read({ offset, length }) }, await chunk.pageContext());
    });
    const categories = categoriesOf(dictionary, isOrdered);
    if (categories) found.set(field.name, categories);
  }
  return found;
}

/** The categories of a tree, whose files have been closed. Nothing is known of those whose key is not at hand. */
export async function treeCategories(tree: Catalog | undefined, signal: AbortSignal): Promise<ColumnCategories> {
  const first = tree?.files.find(({ footer }) => footer.numRows > 0 && ARROW_SCHEMA_KEY in footer.metadata);
  if (!tree || !first || categoricalColumns(first.footer.metadata).size === 0) return new Map();
  const { context } = tree.selection;
  const file = new DataFile({ ...first.found, opened: undefined }, context);
  try {
    await file.load(signal);
    return await storedCategories({ context, groups: groupsOf(file) }, signal);
  } catch (error) {
    if (error instanceof ParquetError && error.code === 'ENCRYPTED') return new Map();
    throw error;
  } finally {
    await file.close();
  }
}
