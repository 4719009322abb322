// Draws filters, offsets and limits, and works out from a file's whole rows what each must give.
import { inspect } from 'node:util';
import { expect } from 'vitest';
import { COMPARE } from './comparisons.js';
import { draws } from './seeded.js';

/** Representations in which every stored value can be made, and compares as the format orders it. */
export const STORED = { timestamps: 'bigint', dates: 'number', decimals: 'bigint', strings: 'binary', json: 'string' };

const UNORDERED = ['list', 'map', 'struct', 'null', 'json', 'bson', 'variant', 'interval', 'geometry', 'geography'];

const holds = (operator, a, b) =>
  a instanceof Uint8Array ? COMPARE[operator](Buffer.compare(a, b), 0) : COMPARE[operator](a, b);

/** The fields that a filter can name: columns, and the fields of structs. */
function pathsOf(fields, above = []) {
  return fields.flatMap(({ name, type }) => [
    { path: [...above, name], type },
    ...(type.kind === 'struct' ? pathsOf(type.fields, [...above, name]) : []),
  ]);
}

function drawTest(random, paths, rows) {
  const { path, type } = random.pick(paths);
  const valueIn = (row) => path.reduce((outer, name) => outer?.[name] ?? null, row);
  const [operand, other] = [valueIn(random.pick(rows)), valueIn(random.pick(rows))];
  const ask = (condition, matches) => ({
    filter: { [path.join('.')]: condition },
    matches: (row) => matches(valueIn(row)),
  });
  if (operand === null || UNORDERED.includes(type.kind) || random.below(8) === 0) {
    return random.below(2) ? ask(null, (value) => value === null) : ask({ $ne: null }, (value) => value !== null);
  }
  if (other !== null && random.below(6) === 0) {
    return ask(
      { $in: [operand, other] },
      (value) => value !== null && [operand, other].some((each) => holds('$eq', value, each)),
    );
  }
  const operator = random.pick(['$eq', ...Object.keys(COMPARE)]);
  return ask({ [operator]: operand }, (value) => value !== null && holds(operator, value, operand));
}

function drawFilter(random, paths, rows) {
  const [a, b] = [drawTest(random, paths, rows), drawTest(random, paths, rows)];
  return random.pick([
    a,
    a,
    a,
    { filter: { $and: [a.filter, b.filter] }, matches: (row) => a.matches(row) && b.matches(row) },
    { filter: { $or: [a.filter, b.filter] }, matches: (row) => a.matches(row) || b.matches(row) },
    { filter: undefined, matches: () => true },
  ]);
}

/** Holds some random partial reads of a dataset, which is opened with {@link STORED}, equal to that part of `rows`. */
export async function expectPartsOf(rows, dataset, random, count, { columns, label = '' } = {}) {
  const paths = pathsOf(dataset.schema.fields.filter(({ name }) => columns?.includes(name) ?? true));
  for (let i = 0; i < draws(count) && rows.length > 0; i++) {
    const { filter, matches } = drawFilter(random, paths, rows);
    const matching = rows.filter(matches);
    const offset = random.pick([0, random.below(matching.length + 1)]);
    // Long results take long to compare, and the count below covers them.
    const limit = random.pick([1, 40, 1 + random.below(300)]);
    const scan = { filter, offset, limit };
    const message = `${label} ${inspect(scan, { depth: 5, breakLength: Infinity })}`;
    expect((await dataset.read(scan)).toRows(), message).toEqual(matching.slice(offset, offset + limit));
    expect(await dataset.count(filter), message).toBe(matching.length);
  }
}
