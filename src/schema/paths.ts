// Dotted paths into structs, and the narrowing of fields to some of them.
import { unknownColumn } from '../base/options.js';
import { childrenOf, type DataType, type Field, withField } from './types.js';

/** The fields of a struct. With `throughLists`, also those of a list's structs. */
function membersOf(type: DataType, throughLists: boolean): readonly Field[] {
  if (type.kind === 'struct') return type.fields;
  return type.kind === 'list' && throughLists ? membersOf(type.element.type, true) : [];
}

/** Every dotted path among some fields. */
function allPaths(fields: readonly Field[], throughLists = true): string[] {
  return fields.flatMap(({ name, type }) => [
    name,
    ...allPaths(membersOf(type, throughLists), throughLists).map((path) => `${name}.${path}`),
  ]);
}

/** The fields along a dotted path, or `undefined` if there is no such path. */
export function findPath(fields: readonly Field[], path: string, throughLists: boolean): Field[] | undefined {
  return resolveDotted(fields, path, (field) => membersOf(field.type, throughLists));
}

/** The fields along a dotted path. `where` names the option for the error. */
export function resolvePath(fields: readonly Field[], path: string, throughLists: boolean, where: string): Field[] {
  const found = findPath(fields, path, throughLists);
  if (!found) throw unknownColumn(path, allPaths(fields, throughLists), where);
  return found;
}

/** The position of a path's first field among some fields, and then of each other within its struct. */
export function positionsOf(fields: readonly Field[], path: readonly Field[]): number[] {
  return path.map((field, i) => (i === 0 ? fields : childrenOf(path[i - 1].type)).indexOf(field));
}

/** The fields that some paths begin with, in the order of the paths, each holding only what they name. */
export function narrow(paths: readonly (readonly Field[])[]): Field[] {
  const tails = new Map<Field, (readonly Field[])[]>();
  for (const [head, ...tail] of paths) tails.set(head, [...(tails.get(head) ?? []), tail]);
  const narrowType = (type: DataType, rest: (readonly Field[])[]): DataType =>
    type.kind === 'list'
      ? { kind: 'list', element: withField(type.element, { type: narrowType(type.element.type, rest) }) }
      : { kind: 'struct', fields: narrow(rest) };
  return [...tails].map(([field, rest]) =>
    rest.some((tail) => tail.length === 0) ? field : withField(field, { type: narrowType(field.type, rest) }),
  );
}

/** The nodes along a dotted path. At each level, a name that matches all the rest wins, and then the longest. */
export function resolveDotted<Node extends { readonly name: string }>(
  nodes: readonly Node[],
  path: string,
  children: (node: Node) => readonly Node[],
): Node[] | undefined {
  const exact = nodes.find(({ name }) => name === path);
  if (exact) return [exact];
  const parents = nodes.filter(({ name }) => path.startsWith(`${name}.`)).sort((a, b) => b.name.length - a.name.length);
  for (const parent of parents) {
    const rest = resolveDotted(children(parent), path.slice(parent.name.length + 1), children);
    if (rest) return [parent, ...rest];
  }
  return undefined;
}
