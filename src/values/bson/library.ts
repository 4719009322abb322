import { loadBson } from '#bson-platform';
import { contains, type Field } from '../../schema/types.js';

/** Loads the code for BSON if some fields need it, so that their values can then be converted synchronously. */
export async function loadBsonFor(fields: readonly Field[]): Promise<void> {
  if (fields.some(({ type }) => contains(type, 'bson'))) await loadBson();
}
