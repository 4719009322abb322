import { readFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import { encodeParquet, openDataset, Schema, t, writeDataset } from '../../src/index.ts';
import { COMPARE } from '../support/comparisons.js';
import { duckdbWrite } from '../support/duckdb.js';
import { Seeded } from '../support/seeded.js';
import { idsIn, newRoot, range } from '../support/trees.js';
import { SCALES } from './scales.js';

/** Raise it for a longer search. */
const ROUNDS = Number(process.env.FILTER_ROUNDS ?? 1);
const ROWS = 90;
const NAN = { rank: Number.NaN, forms: [Number.NaN], storable: true };
const pointsOf = ({ points, hasNaN }) => [
  ...points.map((point, rank) => ({ ...point, rank })),
  ...(hasNaN ? [NAN] : []),
];

/** Points or nulls, in an order that lets statistics tell something: sorted, in runs, or of a few values. */
function drawColumn(random, points) {
  const some = points.filter(() => random.below(3) > 0);
  const choices = [...(some.length > 0 ? some : points), ...(random.below(2) ? [null] : [])];
  const run = random.pick([1, 7, 25]);
  const runs = range(ROWS, () => random.pick(choices));
  const column = range(ROWS, (i) => runs[Math.floor(i / run)]);
  return random.below(2) ? column : column.sort((a, b) => choices.indexOf(a) - choices.indexOf(b));
}

function drawCells(random, points, firstId) {
  const [v, inner] = [drawColumn(random, points), drawColumn(random, points)];
  return range(ROWS, (i) => ({ id: firstId + i, v: v[i], 's.v': inner[i], hasStruct: !!inner[i] || i % 2 === 0 }));
}

// SQL's logic of three values, with `null` for unknown.
const not = (verdict) => (verdict === null ? null : !verdict);
const all = (verdicts) => (verdicts.includes(false) ? false : verdicts.includes(null) ? null : true);
const any = (verdicts) => not(all(verdicts.map(not)));
/** A condition, and what it says of a rank or a null. */
function drawCondition(random, points) {
  const kind = random.pick([
    ...Object.keys(COMPARE),
    '$in',
    '$nin',
    'value',
    'value',
    'null',
    'not null',
    '$not',
    'two',
  ]);
  const known = (ask) => (rank) => (rank === null ? null : ask(rank));
  const point = random.pick(points);
  const operand = random.pick(point.forms);
  if (kind === 'value') return [operand, known((rank) => rank === point.rank)];
  if (kind === 'null') return [null, (rank) => rank === null];
  if (kind === 'not null') return [{ $ne: null }, (rank) => rank !== null];
  if (kind in COMPARE) return [{ [kind]: operand }, known((rank) => COMPARE[kind](rank, point.rank))];
  if (kind === '$not') return [{ $not: { $gte: operand } }, known((rank) => !(rank >= point.rank))];
  const list = range(kind === 'two' ? 1 : random.below(4), () => random.pick(points));
  const operands = list.map(({ forms }) => random.pick(forms));
  if (kind === 'two')
    return [{ $gte: operand, $lt: operands[0] }, known((rank) => rank >= point.rank && rank < list[0].rank)];
  return [{ [kind]: operands }, known((rank) => list.some((each) => each.rank === rank) === (kind === '$in'))];
}

/** A filter, and what it says of a row's cells. */
function drawFilter(random, points, depth = 0) {
  const kind = random.pick([
    'v',
    'v',
    'v',
    's.v',
    ...(depth > 0 ? ['id', 's'] : []),
    ...(depth < 3 ? ['$and', '$or', '$not'] : []),
  ]);
  if (kind === 's') return [{ s: null }, (cells) => !cells.hasStruct];
  if (kind === 'id') {
    const ids = range(3 * ROWS, (id) => ({ rank: id, forms: [id] }));
    const [condition, ask] = drawCondition(random, ids);
    return [{ id: condition }, (cells) => ask(cells.id)];
  }
  if (!kind.startsWith('$')) {
    const [condition, ask] = drawCondition(random, points);
    return [{ [kind]: condition }, (cells) => ask(cells[kind] ? cells[kind].rank : null)];
  }
  const parts = range(kind === '$not' ? 1 : random.pick([0, 1, 2, 2, 2, 3]), () =>
    drawFilter(random, points, depth + 1),
  );
  if (kind === '$not') return [{ $not: parts[0][0] }, (cells) => not(parts[0][1](cells))];
  const joined = kind === '$and' ? all : any;
  return [{ [kind]: parts.map(([filter]) => filter) }, (cells) => joined(parts.map(([, ask]) => ask(cells)))];
}

function toRows(random, cells) {
  const written = (point) => point && (point.written ? random.pick(point.written) : point.forms[0]);
  return cells.map((each) => ({
    id: each.id,
    v: written(each.v),
    s: each.hasStruct ? { v: written(each['s.v']) } : null,
    list: range(each.id % 3, () => each.id),
  }));
}

function schemaOf(type, hasNull) {
  const v = { name: 'v', type: type.type ?? type, nullable: true };
  return Schema.fromFields([
    { name: 'id', type: { kind: 'int32' }, nullable: false },
    { ...v, nullable: hasNull },
    { name: 's', type: { kind: 'struct', fields: [v] }, nullable: true },
    { name: 'list', type: t.list(t.int32()).type, nullable: true },
  ]);
}

const drawOptions = (random) => ({
  rowGroupRows: random.pick([20, 45, ROWS]),
  pages: random.pick([1, 4, 11]),
  pageVersion: random.pick([1, 2]),
  encoding: random.pick(['plain', 'dictionary', 'auto']),
  statistics: random.below(5) > 0,
  pageIndex: random.below(4) > 0,
  bloomFilter: random.below(2) > 0,
});

async function check(random, source, points, cells, count) {
  const dataset = await openDataset(source, { lazyDictionary: random.below(2) > 0, timestamps: 'bigint' });
  const table = await dataset.read();
  const whole = new Map(table.toRows().map((row) => [row.id, row]));
  const order = [...whole.keys()];
  expect(order).toHaveLength(cells.length);
  for (let i = 0; i < count; i++) {
    const [filter, ask] = drawFilter(random, points);
    const ids = order.filter((id) => ask(cells[id]) === true);
    const label = inspect(filter, { depth: 9 });
    expect((await dataset.read({ filter })).toRows(), label).toEqual(ids.map((id) => whole.get(id)));
    expect(table.filter(filter).column('id').toArray(), label).toEqual(ids);
    const [offset, limit] = random.below(3) ? [0, Infinity] : [random.below(20), random.below(40)];
    const unpruned = await dataset.read({ filter, columns: ['id'], prune: false, offset, limit });
    expect(unpruned.column('id').toArray(), label).toEqual(ids.slice(offset, offset + limit));
    expect(await dataset.count(filter), label).toBe(ids.length);
    if (typeof source === 'string') expect(await idsIn(source, { filter }), label).toEqual(ids.sort((a, b) => a - b));
  }
}

const cases = (scales) =>
  range(ROUNDS, (round) => scales.map((scale, i) => ({ ...scale, seed: 100 * round + i }))).flat();
const storable = (points) => points.filter((point) => point.storable);

describe('any filter gives the same rows with pruning, without it, in a table and row by row', () => {
  test.each(cases(SCALES))('in our files of $name (seed $seed)', async ({ seed, ...scale }) => {
    const [random, points] = [new Seeded(seed), pointsOf(scale)];
    const [files, cells] = [[], []];
    for (const { type, holds } of [scale.narrow ?? scale, scale, scale]) {
      const part = drawCells(
        random,
        storable(points).filter(({ forms }) => holds?.(forms[0]) ?? true),
        cells.length,
      );
      const schema = schemaOf(
        type,
        part.some(({ v }) => v === null),
      );
      files.push(await encodeParquet(toRows(random, part), { schema, ...drawOptions(random) }));
      cells.push(...part);
    }
    await check(random, files, points, cells, 16);
  });

  const inSql = SCALES.filter(({ sql }) => sql);
  test.each(cases(inSql))("in DuckDB's files of $name (seed $seed)", async ({ seed, ...scale }) => {
    const [random, points] = [new Seeded(seed), pointsOf(scale)];
    const [files, cells] = [[], []];
    for (const version of ['V1', 'V2', 'V1']) {
      const part = drawCells(random, storable(points), cells.length);
      const [ours, theirs] = [newRoot(), newRoot()];
      const { files: written } = await writeDataset(ours, toRows(random, part), { schema: schemaOf(scale.type, true) });
      await duckdbWrite(theirs, `FROM '${written[0]}'`, `PARQUET_VERSION ${version}`);
      files.push(readFileSync(theirs));
      cells.push(...part);
    }
    await check(random, files, points, cells, 12);
  });

  const keys = SCALES.filter(({ name, narrow }) => !narrow && !/binary|fixed|string|u?int(8|16)/.test(name));
  test.each(cases(keys))('in a tree whose key is $name (seed $seed)', async ({ seed, ...scale }) => {
    const [random, points, root] = [new Seeded(seed), pointsOf(scale), newRoot()];
    const cells = drawCells(random, storable(points), 0);
    await writeDataset(root, toRows(random, cells), { schema: schemaOf(scale.type, true), partitionBy: ['v'] });
    await check(random, root, points, cells, 6);
  });
});
